package sat

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"cleck/internal/base/limit"
	"cleck/internal/testkit/testenv"
)

// pigeons says that each pigeon has a hole to itself. One pigeon too many for 14 holes keeps any solver busy for hours.
func pigeons(count, holes int32) CNF {
	f := CNF{Variables: int(count * holes)}
	for pigeon := range count {
		for hole := range holes {
			f.Literals = append(f.Literals, pigeon*holes+hole+1)
		}
		f.Literals = append(f.Literals, 0)
		for other := range pigeon {
			for hole := range holes {
				f.Literals = append(f.Literals, -(pigeon*holes + hole + 1), -(other*holes + hole + 1), 0)
			}
		}
	}
	return f
}

func eachSolver(t *testing.T, test func(t *testing.T, name string)) {
	t.Run("gophersat", func(t *testing.T) { test(t, "gophersat") })
	t.Run("cadical", func(t *testing.T) {
		testenv.Need(t, "cadical")
		test(t, "cadical")
	})
}

func open(t *testing.T, name string, memory int64) *Solver {
	t.Helper()
	s, err := NewSolver(name, memory)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func TestSolverGoesOnAfterAQueryIsCancelled(t *testing.T) {
	eachSolver(t, func(t *testing.T, name string) {
		s, cause := open(t, name, 1<<30), errors.New("time is up")
		ctx, cancel := context.WithTimeoutCause(t.Context(), 100*time.Millisecond, cause)
		defer cancel()
		if model, err := s.Solve(ctx, pigeons(15, 14)); model != nil || err != cause {
			t.Errorf("a cancelled query gives %v, %v", model, err)
		}
		for _, c := range []struct {
			formula     CNF
			satisfiable bool
		}{{pigeons(5, 5), true}, {pigeons(6, 5), false}, {CNF{}, true}, {CNF{Variables: 3}, true}, {CNF{1, []int32{1, 0, 0}}, false}} {
			if model, err := s.Solve(t.Context(), c.formula); err != nil || (model != nil) != c.satisfiable {
				t.Errorf("%v gives %v, %v", c.formula, model, err)
			}
		}
	})
}

func TestSolverStopsAtItsMemory(t *testing.T) {
	eachSolver(t, func(t *testing.T, name string) {
		if name == "cadical" && runtime.GOOS != "linux" {
			t.Skip("only Linux can cap an outside solver")
		}
		large := pigeons(15, 14)
		large.Variables = 400_000
		if model, err := open(t, name, 4<<20).Solve(t.Context(), large); model != nil || !errors.Is(err, limit.ErrMemory) {
			t.Errorf("got %v, %v", model != nil, err)
		}
	})
}

func TestAnOutsideSolverIsNotBelieved(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the fake solver is a shell script")
	}
	for script, want := range map[string]string{
		"echo 's SATISFIABLE'; echo 'v -1 0'; exit 10": "does not satisfy",
		"exit 20":                       "no answer",
		"echo 'no licence' >&2; exit 1": "no licence",
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "cadical"), []byte("#!/bin/sh\n"+script), 0o755); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", dir)
		if _, err := open(t, "cadical", 1<<30).Solve(t.Context(), pigeons(2, 2)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", script, err, want)
		}
	}
}
