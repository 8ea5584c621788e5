package sat

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/testkit/testenv"
)

const ampleMemory = 1 << 30

func eachSolver(t *testing.T, test func(t *testing.T, name string)) {
	t.Run(Embedded, func(t *testing.T) { test(t, Embedded) })
	t.Run(CaDiCaL, func(t *testing.T) {
		testenv.Need(t, "cadical")
		test(t, CaDiCaL)
	})
}

// open returns a certifying solver.
func open(t *testing.T, name string, g *aig.Graph, memory int64) *Solver {
	t.Helper()
	backend, err := NewBackend(name, true)
	if err != nil {
		t.Fatal(err)
	}
	s := backend.Open(g, limit.NewBudget(memory))
	t.Cleanup(s.Close)
	return s
}

// pigeonhole asks for a hole for each pigeon. One pigeon too many for 14 holes keeps any solver busy for hours.
func pigeonhole(t *testing.T, name string, pigeons, holes int, memory int64) *Solver {
	t.Helper()
	g := aig.New(t.Context(), ampleMemory)
	s := open(t, name, g, memory)
	taken := make([]aig.Lit, holes)
	for range pigeons {
		sits := g.Inputs(holes)
		s.Assert(g.Any(sits...))
		for hole := range holes {
			s.Assert(g.And(taken[hole], sits[hole]).Not())
			taken[hole] = g.Or(taken[hole], sits[hole])
		}
	}
	return s
}

// function is a literal over six inputs, with its truth table.
type function struct {
	lit   aig.Lit
	table uint64
}

// randomCircuit is a graph that grows, and the functions that it has so far.
type randomCircuit struct {
	graph     *aig.Graph
	random    *rand.Rand
	functions []function
}

func newRandomCircuit(t *testing.T, seed uint64) *randomCircuit {
	c := &randomCircuit{graph: aig.New(t.Context(), ampleMemory), random: rand.New(rand.NewPCG(seed, 0))}
	c.functions = []function{{aig.False, 0}}
	for i, input := range c.graph.Inputs(6) {
		var table uint64
		for row := range 64 {
			table |= uint64(row>>i&1) << row
		}
		c.functions = append(c.functions, function{input, table})
	}
	return c
}

// pick favours the newer functions.
func (c *randomCircuit) pick() function {
	count := len(c.functions)
	f := c.functions[max(c.random.IntN(count), c.random.IntN(count))]
	if c.random.IntN(2) == 0 {
		return function{f.lit.Not(), ^f.table}
	}
	return f
}

func (c *randomCircuit) grow(gates int) {
	for range gates {
		x := c.pick()
		y := c.pick()
		z := c.pick()
		var f function
		switch c.random.IntN(4) {
		case 0:
			f = function{c.graph.Xor(x.lit, y.lit), x.table ^ y.table}
		case 1:
			f = function{c.graph.Ite(x.lit, y.lit, z.lit), x.table&y.table | ^x.table&z.table}
		case 2:
			twoOrMore := x.table&y.table | x.table&z.table | y.table&z.table
			f = function{c.graph.AtMost(1, []aig.Lit{x.lit, y.lit, z.lit}), ^twoOrMore}
		default:
			f = function{c.graph.And(x.lit, y.lit), x.table & y.table}
		}
		c.functions = append(c.functions, f)
	}
}

// row returns the assumptions that fix the inputs to one row of the truth tables.
func (c *randomCircuit) row(row int) []aig.Lit {
	var lits []aig.Lit
	for i, input := range c.functions[1:7] {
		lits = append(lits, input.lit.NotIf(row>>i&1 == 0))
	}
	return lits
}

func satisfiable(t *testing.T, s *Solver, assumptions ...aig.Lit) bool {
	t.Helper()
	result, err := s.Solve(t.Context(), assumptions...)
	if err != nil {
		t.Fatal(err)
	}
	return result == Satisfiable
}

func TestQueriesHaveExactlyTheModelsOfAGrowingCircuit(t *testing.T) {
	for seed := range uint64(300) {
		c := newRandomCircuit(t, seed)
		s := open(t, Embedded, c.graph, ampleMemory)
		facts := ^uint64(0)
		for range 5 {
			c.grow(1 + c.random.IntN(20))
			if fact := c.pick(); c.random.IntN(2) == 0 {
				s.Assert(fact.lit)
				facts &= fact.table
			}
			s.Expect(c.pick().lit)
			goal := c.pick()
			for row := range 64 {
				want := (facts&goal.table)>>row&1 == 1
				if satisfiable(t, s, append(c.row(row), goal.lit)...) != want {
					t.Fatalf("seed %d: row %06b should be a model: %v", seed, row, want)
				}
			}
		}
	}
}

func TestCaDiCaLAnswersAsTheTruthTableDoes(t *testing.T) {
	testenv.Need(t, "cadical")
	for seed := range uint64(40) {
		c := newRandomCircuit(t, seed)
		c.grow(40)
		s := open(t, CaDiCaL, c.graph, ampleMemory)
		fact := c.pick()
		goal := c.pick()
		s.Assert(fact.lit)
		if want := fact.table&goal.table != 0; satisfiable(t, s, goal.lit) != want {
			t.Fatalf("seed %d should have a model: %v", seed, want)
		}
	}
}

func TestPigeonholeProofsCheck(t *testing.T) {
	eachSolver(t, func(t *testing.T, name string) {
		if !satisfiable(t, pigeonhole(t, name, 7, 7, ampleMemory)) {
			t.Error("7 pigeons do not fit 7 holes")
		}
		if satisfiable(t, pigeonhole(t, name, 7, 6, ampleMemory)) {
			t.Error("7 pigeons fit 6 holes")
		}
	})
}

func TestSolverStopsWithItsContext(t *testing.T) {
	eachSolver(t, func(t *testing.T, name string) {
		cause := errors.New("time is up")
		ctx, cancel := context.WithTimeoutCause(t.Context(), 100*time.Millisecond, cause)
		defer cancel()
		result, err := pigeonhole(t, name, 15, 14, ampleMemory).Solve(ctx)
		if result != Unknown || !errors.Is(err, cause) || !limit.Reached(err) {
			t.Errorf("a cancelled query gives %v, %v", result, err)
		}
	})
}

func TestSolverStopsAtItsMemory(t *testing.T) {
	eachSolver(t, func(t *testing.T, name string) {
		if name == CaDiCaL && runtime.GOOS != "linux" {
			t.Skip("only Linux can cap an outside solver")
		}
		result, err := pigeonhole(t, name, 101, 100, 4<<20).Solve(t.Context())
		if result != Unknown || !errors.Is(err, limit.ErrMemory) {
			t.Errorf("got %v, %v", result, err)
		}
	})
}

func TestAnOutsideSolverIsNotBelieved(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the fake solver is a shell script")
	}
	for script, want := range map[string]string{
		"echo 's SATISFIABLE'; echo 'v -1 0'; exit 10": "does not satisfy",
		"echo 's UNSATISFIABLE'; exit 20":              "its proof does not check",
		"exit 20":                                      "no answer",
		"echo 'no licence' >&2; exit 1":                "no licence",
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "cadical"), []byte("#!/bin/sh\n"+script), 0o755); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", dir)
		_, err := pigeonhole(t, CaDiCaL, 2, 2, ampleMemory).Solve(t.Context())
		if err == nil || limit.Reached(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", script, err, want)
		}
	}
}
