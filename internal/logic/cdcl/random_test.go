package cdcl

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"testing"

	"cleck/internal/testkit/testenv"
)

var seedFactor = flag.Int("seedfactor", 1, "multiplies the number of seeds of the random tests")

func forSeeds(t *testing.T, count int, test func(*rand.Rand)) {
	seed := 0
	defer func() {
		if seed < count**seedFactor {
			t.Logf("the seed is %d", seed)
		}
	}()
	for ; seed < count**seedFactor; seed++ {
		test(seeded(seed))
	}
}

func bruteForce(f formula, variables int) Result {
	for bits := range 1 << variables {
		value := func(lit int32) bool {
			bit := bits >> (max(lit, -lit) - 1) & 1
			return (bit == 1) == (lit > 0)
		}
		if f.satisfiedBy(value) {
			return Satisfiable
		}
	}
	return Unsatisfiable
}

func askCaDiCaL(t *testing.T, f formula, variables int) Result {
	var text bytes.Buffer
	fmt.Fprintf(&text, "p cnf %d %d\n", variables, len(f))
	for _, clause := range f {
		for _, lit := range clause {
			fmt.Fprintf(&text, "%d ", lit)
		}
		text.WriteString("0\n")
	}
	command := exec.CommandContext(t.Context(), testenv.Need(t, "cadical"), "-q", "-n")
	command.Stdin = &text
	output, err := command.CombinedOutput()
	switch command.ProcessState.ExitCode() {
	case 10:
		return Satisfiable
	case 20:
		return Unsatisfiable
	}
	t.Fatalf("cadical: %v: %s", err, output)
	return Unknown
}

// agree checks an answer, and that the failed assumptions suffice, against another solver.
func (c *checkedSolver) agree(other func(formula) Result, assumptions []int32) {
	c.t.Helper()
	got := c.solve(assumptions...)
	if got == Unsatisfiable {
		assumptions = c.solver.Failed()
	}
	if want := other(c.clauses.with(assumptions)); got != want {
		c.t.Fatalf("under %v: got %v, want %v", assumptions, got, want)
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	forSeeds(t, 500, func(random *rand.Rand) {
		variables := 1 + random.IntN(10)
		other := func(f formula) Result { return bruteForce(f, variables) }
		c := newCheckedSolver(t, random)
		for range 8 {
			c.add(randomClauses(random, variables, random.IntN(2*variables)))
			if random.IntN(2) == 0 {
				c.solver.elimination.lastConflicts = -1 << 20 // so that it is due without any conflict
			}
			c.agree(other, randomLiterals(random, variables, random.IntN(4)))
		}
	})
}

func TestAgreesWithCaDiCaL(t *testing.T) {
	forSeeds(t, 12, func(random *rand.Rand) {
		variables := 60 + random.IntN(100)
		other := func(f formula) Result { return askCaDiCaL(t, f, variables) }
		c := newCheckedSolver(t, random)
		c.add(randomClauses(random, variables, 3*variables))
		for range 4 {
			c.add(randomClauses(random, variables, variables/3))
			c.agree(other, randomLiterals(random, variables, random.IntN(4)))
		}
	})
}

// These formulas take thousands of conflicts, so that the techniques meet at their usual intervals.
func TestHarderFormulas(t *testing.T) {
	forSeeds(t, 4, func(random *rand.Rand) {
		const inputs = 190
		c := newCheckedSolver(t, nil)
		for range 4 * inputs {
			c.add(formula{randomLiterals(random, inputs, 3)})
		}
		for out := int32(inputs + 1); out <= 2*inputs; out++ {
			c.add(randomGate(random, out))
			if out%20 == 0 {
				c.solve(out, 1-out)
			}
		}
	})
}

// queryCircuit grows a circuit and asks about it, as a model checker does.
func queryCircuit(c *checkedSolver, random *rand.Rand) {
	variables := 10 + random.IntN(30)
	var assumptions []int32
	for range 10 {
		for range random.IntN(60) {
			variables++
			c.add(randomGate(random, int32(variables)))
		}
		c.add(randomClauses(random, variables, random.IntN(12)))
		if random.IntN(4) == 0 {
			c.solver.Freeze(1 + random.Int32N(int32(variables)))
		}
		if random.IntN(4) == 0 {
			c.add(formula{randomLiterals(random, variables, 1)})
		}
		for range 4 {
			assumptions = assumptions[:random.IntN(len(assumptions)+1)]
			assumptions = append(assumptions, randomLiterals(random, variables, random.IntN(6))...)
			c.solve(assumptions...)
		}
	}
}

func TestIncrementalCircuits(t *testing.T) {
	var total Stats
	forSeeds(t, 150, func(random *rand.Rand) {
		c := newCheckedSolver(t, random)
		queryCircuit(c, random)
		stats := c.solver.Stats()
		total.Eliminated += stats.Eliminated
		total.Restored += stats.Restored
		total.Subsumed += stats.Subsumed
		total.Strengthened += stats.Strengthened
		total.Vivified += stats.Vivified
		total.Reductions += stats.Reductions
	})
	if min(total.Eliminated, total.Restored, total.Subsumed, total.Strengthened, total.Vivified, total.Reductions) == 0 {
		t.Errorf("a technique never ran: %+v", total)
	}
}
