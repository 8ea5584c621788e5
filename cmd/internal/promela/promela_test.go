package promela

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

func needSpin(t *testing.T) {
	t.Helper()
	testenv.Need(t, "spin")
	testenv.Need(t, "gcc")
	t.Parallel()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func systemOf(model *protocol.Model, n int, scope string, settings map[string]string) protocol.System {
	system := must(model.On(protocol.NewRing(n), settings)).System()
	system.Scope = must(protocol.ParseScope(scope))
	return system
}

// agree compares SPIN with the naive checker, on the number of states and on the verdicts of some claims.
func agree(t *testing.T, system protocol.System, claims ...*protocol.Claim) {
	t.Helper()
	quick := spin{optimization: "-O0"} // compiling takes far longer than these searches
	graph, modelError := naive.Explore(system)
	if modelError == nil {
		_, modelError = graph.Check(claims[0])
	}
	states, err := quick.count(t.Context(), system, claims[0])
	if modelError != nil {
		if !errors.Is(err, ErrModelError) {
			t.Errorf("SPIN gives %v for the model error %v", err, modelError)
		}
		return
	}
	if err != nil || states != len(graph.Configs) {
		t.Fatalf("SPIN counts %d states (%v), want %d", states, err, len(graph.Configs))
	}
	for _, claim := range claims {
		want, modelError := graph.Check(claim)
		if modelError != nil {
			continue // pan stops at whichever it meets first, this or a violation
		}
		if got, err := quick.decide(t.Context(), system, claim, states); err != nil || got.Verdict != want.Verdict {
			t.Errorf("%s: SPIN says %s (%v), want %s", claim.Statement, got.Verdict, err, want.Verdict)
		}
	}
}

func TestBundledModels(t *testing.T) {
	for _, c := range []struct {
		model, scope string
		n            int
		settings     map[string]string
		slow         bool
	}{
		{"kstate", "all", 4, nil, false},
		{"kstate", "all", 4, map[string]string{"K": "3"}, true},
		{"cle-paper", "reset", 4, nil, true},
		{"cle", "start", 4, nil, true},
	} {
		t.Run(fmt.Sprint(c.model, c.settings), func(t *testing.T) {
			if c.slow {
				testenv.Slow(t)
			}
			needSpin(t)
			model := must(protocol.Load(c.model))
			agree(t, systemOf(model, c.n, c.scope, c.settings), model.Claims...)
		})
	}
}

// These seeds cover every scheduler, fairness, scope and verdict.
func TestRandomSystems(t *testing.T) {
	for seed := uint64(13); seed < 27; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if seed != 20 {
				testenv.Slow(t)
			}
			needSpin(t)
			system, text := randmodel.Small(seed)
			claims := system.Model.Claims
			if agree(t, system, claims[seed%7], claims[(seed+3)%7]); t.Failed() {
				t.Log(system.Scope, system.Scheduler, system.Fairness, "\n", text)
			}
		})
	}
}

// Node 0 may spin for ever on one rule while its other rule, and the other nodes, wait.
const starving = `ring oriented
var x : 0..1
var done : bool
rule Spin when v.index == 0 and not v.done { x := 1 - v.x }
rule Finish when not v.done { done := true }
start fresh { x := 0; done := false }
claim others: true leadsto forall(v in V: v.done or v.index == 0)
claim everyone: eventually always forall(v in V: v.done)
claim one_round: true leadsto forall(v in V: v.done or v.index == 0) within 1 rounds
claim no_round: true leadsto forall(v in V: v.done or v.index == 0) within 0 rounds
`

func TestEachFairnessChangesAVerdict(t *testing.T) {
	testenv.Slow(t)
	model := must(protocol.Parse("starving", starving))
	for fairness, want := range map[protocol.Fairness][]protocol.Verdict{
		protocol.NoFairness:   {protocol.Fails, protocol.Fails, protocol.Fails},
		protocol.NodeFairness: {protocol.Holds, protocol.Fails, protocol.Holds, protocol.Fails},
		protocol.RuleFairness: {protocol.Holds, protocol.Holds},
	} {
		t.Run(string(fairness), func(t *testing.T) {
			needSpin(t)
			system := systemOf(model, 3, "fresh", nil)
			system.Fairness = fairness
			for i, verdict := range want {
				if got, err := (spin{"-O0"}).decide(t.Context(), system, model.Claims[i], 0); err != nil || got.Verdict != verdict {
					t.Errorf("%s: SPIN says %s (%v), want %s", model.Claims[i].Name, got.Verdict, err, verdict)
				}
			}
		})
	}
}

// The worst case of the K-state ring at n=4 is 13 steps and 5 rounds.
func TestBoundsAreExact(t *testing.T) {
	testenv.Slow(t)
	needSpin(t)
	model := must(protocol.Parse("bounds", `extends "kstate"
claim closure: true leadsto Legit within 12 steps
claim convergence: true leadsto Legit within 13 steps
claim four: true leadsto Legit within 4 rounds
claim five: true leadsto Legit within 5 rounds`))
	for i, want := range []protocol.Verdict{protocol.Fails, protocol.Holds, protocol.Fails, protocol.Holds} {
		if got, err := (spin{"-O0"}).decide(t.Context(), systemOf(model, 4, "all", nil), model.Claims[i], 0); err != nil || got.Verdict != want {
			t.Errorf("%s: SPIN says %s (%v), want %s", model.Claims[i].Statement, got.Verdict, err, want)
		}
	}
}

// The names are reserved in Promela or C, or are not ASCII, and the file's name tries to end its comment.
func TestHeaderCommandsWorkWithAwkwardNames(t *testing.T) {
	needSpin(t)
	testenv.Need(t, "sh")
	model := must(protocol.FromSources([]protocol.Source{{Name: "a\n#error <\"%_\\.ring", Text: `
var int : -2..1
var état : bool
rule timeout when v.int < 1 { int := v.int + 1; état := v.int div -2 == v.int mod -2 }
start init { int := -2; état := false }
claim never: always forall(v in V: v.état == (v.int == 1 or v.int == 5))`}}))
	model.Name += "*/ /*/ **//"
	var text bytes.Buffer
	if err := Write(&text, systemOf(model, 3, "init", nil), model.Claims[0]); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "model.pml"), text.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	commands := regexp.MustCompile(`(?m)^ \*   (spin .*)`).FindAllStringSubmatch(text.String(), -1)
	for i, want := range []string{"errors: 0", " 65 states, stored"} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.Replace(commands[i][1], "-O2", "-O0", 1))
		cmd.Dir = dir
		if output, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(output), want) {
			t.Errorf("%s: %v; want %q in\n%s", commands[i][1], err, want, output)
		}
	}
}

func TestModelErrorsAreFound(t *testing.T) {
	testenv.Slow(t)
	needSpin(t)
	for _, text := range []string{
		"rule Up when true { x := v.x + 1 } claim c: always true",
		"rule Up when v.x < 2 { x := v.x + 1 } claim c: always forall(v in V: 4 div (2 - v.x) > 0)",
	} {
		model := must(protocol.Parse("faulty", "var x : 0..2 start zero { x := 0 } "+text))
		if _, err := (spin{"-O0"}).count(t.Context(), systemOf(model, 3, "zero", nil), model.Claims[0]); !errors.Is(err, ErrModelError) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestRun(t *testing.T) {
	testenv.Slow(t)
	needSpin(t)
	model := must(protocol.Load("kstate"))
	got, err := Run(t.Context(), systemOf(model, 5, "all", nil), must(model.Claim("convergence")), 3125)
	if err != nil || got.Verdict != protocol.Holds || got.PanTime <= 0 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestWideIntegersAreRefused(t *testing.T) {
	model := must(protocol.Parse("wide", "var x : 0..99999\nrule R when v.x * v.x > 5 { x := 0 }\nclaim c: always true"))
	var text bytes.Buffer
	if err := Write(&text, systemOf(model, 3, "all", nil), model.Claims[0]); err == nil || !strings.Contains(err.Error(), "32 bits") || text.Len() > 0 {
		t.Errorf("got %v, and %d bytes", err, text.Len())
	}
}

func TestAnUnfinishedSearchIsNoAnswer(t *testing.T) {
	for _, output := range []string{
		"",
		"pan: out of memory\nWarning: Search not completed\nerrors: 0\n   12 states, stored\n",
		"pan:1: depth limit reached (at depth 9)\nerrors: 1\n   12 states, stored\n",
		"pan:1: assertion violated - invalid array index (at depth 3)\nerrors: 1\n   2 states, stored\n",
	} {
		if found, err := readReport(output, 0); err == nil {
			t.Errorf("%q gives %+v", output, found)
		}
	}
}

// count returns the number of configurations in scope.
func (s spin) count(ctx context.Context, system protocol.System, claim *protocol.Claim) (int, error) {
	found, err := s.search(ctx, system, claim, 0, "-DCOUNT")
	if err != nil || system.Scope.Faults == 0 {
		return found.stored - 1, err
	}
	system.Scope.Faults = 0
	unharmed, err := s.count(ctx, system, claim)
	return found.stored - 1 - unharmed, err
}
