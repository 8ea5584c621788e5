package cdcl

import (
	"math/rand/v2"
	"slices"
	"testing"

	"cleck/internal/logic/drup"
)

type formula [][]int32

func seeded(seed int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(seed), 1))
}

// randomLiterals may repeat a variable.
func randomLiterals(random *rand.Rand, variables, count int) []int32 {
	lits := make([]int32, count)
	for i := range lits {
		lits[i] = 1 + random.Int32N(int32(variables))
		if random.IntN(2) == 0 {
			lits[i] = -lits[i]
		}
	}
	return lits
}

// randomClauses are mostly of three literals.
func randomClauses(random *rand.Rand, variables, count int) formula {
	sizes := []int{2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 5}
	var f formula
	for range count {
		f = append(f, randomLiterals(random, variables, sizes[random.IntN(len(sizes))]))
	}
	return f
}

// randomGate defines a variable as a function of lower ones.
func randomGate(random *rand.Rand, out int32) formula {
	in := randomLiterals(random, int(out)-1, 3)
	a, b, c := in[0], in[1], in[2]
	switch random.IntN(8) {
	case 0:
		return formula{{-out, a}, {out, -a}}
	case 1, 2, 3:
		return formula{{-out, a, b}, {-out, -a, -b}, {out, -a, b}, {out, a, -b}}
	case 4, 5:
		return formula{{-out, -c, a}, {out, -c, -a}, {-out, c, b}, {out, c, -b}}
	case 6:
		return formula{{-out, a}, {-out, b}, {-out, c}, {out, -a, -b, -c}}
	default:
		return formula{{-out, a}, {-out, b}, {out, -a, -b}}
	}
}

// pigeonhole puts each pigeon in a hole of its own. It is hard to refute if there is one pigeon too many.
func pigeonhole(pigeons, holes int32) formula {
	var f formula
	for pigeon := range pigeons {
		var somewhere []int32
		for hole := range holes {
			here := 1 + pigeon*holes + hole
			somewhere = append(somewhere, here)
			for other := range pigeon {
				f = append(f, []int32{-here, -(1 + other*holes + hole)})
			}
		}
		f = append(f, somewhere)
	}
	return f
}

func (f formula) with(units []int32) formula {
	f = slices.Clone(f)
	for _, unit := range units {
		f = append(f, []int32{unit})
	}
	return f
}

func (f formula) satisfiedBy(value func(int32) bool) bool {
	for _, clause := range f {
		if !slices.ContainsFunc(clause, value) {
			return false
		}
	}
	return true
}

func (f formula) addTo(s *Solver) *Solver {
	for _, clause := range f {
		s.AddClause(clause...)
	}
	return s
}

// checkedSolver is a solver each of whose answers is checked: a model against the clauses, and a refutation by drup.
type checkedSolver struct {
	t       *testing.T
	solver  *Solver
	checker *drup.Checker
	clauses formula
}

// newCheckedSolver makes every periodic task run after a few conflicts, if it is given a source of intervals.
func newCheckedSolver(t *testing.T, random *rand.Rand) *checkedSolver {
	checker := drup.New(nil)
	solver := New(Options{Proof: checker})
	if random != nil {
		solver.intervals = shortIntervals(random)
	}
	return &checkedSolver{t: t, solver: solver, checker: checker}
}

func (c *checkedSolver) add(f formula) {
	c.clauses = append(c.clauses, f...)
	f.addTo(c.solver)
}

func (c *checkedSolver) solve(assumptions ...int32) Result {
	c.t.Helper()
	result, err := c.solver.Solve(c.t.Context(), assumptions...)
	if err != nil || result == Unknown {
		c.t.Fatalf("got %v, %v", result, err)
	}
	if result == Satisfiable {
		if !c.clauses.with(assumptions).satisfiedBy(c.solver.Value) {
			c.t.Fatal("the model is wrong")
		}
		return result
	}
	for _, failed := range c.solver.Failed() {
		if !slices.Contains(assumptions, failed) {
			c.t.Fatalf("%d failed, but the assumptions are %v", failed, assumptions)
		}
	}
	if err := c.checker.Refutes(c.solver.Failed()...); err != nil {
		c.t.Fatal(err)
	}
	return result
}

func shortIntervals(random *rand.Rand) intervals {
	return intervals{
		reduce:     1 + random.Int64N(10),
		rephase:    1 + random.Int64N(10),
		switchMode: 1 + random.Int64N(10),
		vivify:     1 + random.Int64N(10),
		eliminate:  1 + random.Int64N(3),
		checkTicks: 1000,
	}
}
