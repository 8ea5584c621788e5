package drup

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cleck/internal/base/limit"
	"cleck/internal/testkit/testenv"
)

// allSigns has every clause over three variables.
var allSigns = [][]int32{
	{1, 2, 3}, {1, 2, -3}, {1, -2, 3}, {1, -2, -3}, {-1, 2, 3}, {-1, 2, -3}, {-1, -2, 3}, {-1, -2, -3},
}

// refutation refutes allSigns, and needs each of its steps.
var refutation = []string{"1 2 0", "1 0", "2 0"}

func assuming(formula [][]int32) *Checker {
	c := New(nil)
	for _, clause := range formula {
		c.Assume(clause)
	}
	return c
}

// verify returns what Refutes says after a proof, which must include any error of ReadProof.
func verify(t *testing.T, formula [][]int32, steps ...string) error {
	c := assuming(formula)
	readErr := c.ReadProof(t.Context(), strings.NewReader(strings.Join(steps, "\n")))
	err := c.Refutes()
	if readErr != nil && !errors.Is(err, readErr) {
		t.Errorf("ReadProof says %v, but Refutes says %v", readErr, err)
	}
	return err
}

func TestAcceptsARefutation(t *testing.T) {
	if err := verify(t, allSigns, refutation...); err != nil {
		t.Error(err)
	}
	if err := verify(t, allSigns, "2 1 1 0", "d 3 2 1 0", "d 7 8 0", "4 -4 0", "1 0", "2 0", "0"); err != nil {
		t.Error(err)
	}
}

func TestRejectsAStepLeftOut(t *testing.T) {
	for i := range refutation {
		steps := slices.Delete(slices.Clone(refutation), i, i+1)
		if verify(t, allSigns, steps...) == nil {
			t.Errorf("%q is accepted", steps)
		}
	}
	for i := range allSigns {
		if verify(t, slices.Delete(slices.Clone(allSigns), i, i+1), refutation...) == nil {
			t.Errorf("the proof is accepted without %v", allSigns[i])
		}
	}
}

func TestRejectsAStepAltered(t *testing.T) {
	for _, steps := range [][]string{
		{"2 0", "1 0", "2 0"},
		{"-1 2 0", "1 0", "2 0"},
		{"1 2 0", "-1 0", "2 0"},
		{"1 2 0", "1 0", "4 0"},
		{"d 1 2 3 0", "1 2 0", "1 0", "2 0"},
		{"4 0", "1 2 0", "1 0", "2 0"}, // the steps after the wrong one are a refutation
	} {
		if err := verify(t, allSigns, steps...); err == nil || limit.Reached(err) {
			t.Errorf("%q: got %v", steps, err)
		}
	}
}

func TestRejectsMalformedText(t *testing.T) {
	for _, last := range []string{"1", "d", "x 0", "1 d 0", "d d 0", "99999999999 0", "-2147483648 0"} {
		if err := verify(t, allSigns, append(slices.Clone(refutation), last)...); err == nil || limit.Reached(err) {
			t.Errorf("%q: got %v", last, err)
		}
	}
}

func TestDeletesOneCopy(t *testing.T) {
	c := assuming([][]int32{{1, 2}, {2, 1}})
	c.Delete([]int32{1, 2})
	if err := c.Refutes(-1, -2); err != nil {
		t.Error(err)
	}
	c.Delete([]int32{1, 2})
	if c.Refutes(-1, -2) == nil {
		t.Error("both copies are deleted, but still used")
	}
}

func TestAssumptionsLeaveNoTrace(t *testing.T) {
	c := assuming([][]int32{{-1, 2}, {-2, 3}})
	for _, refuted := range [][]int32{{1, -3}, {9, -9}} {
		if err := c.Refutes(refuted...); err != nil {
			t.Errorf("%v: %v", refuted, err)
		}
	}
	for _, possible := range [][]int32{{1}, {-3}, {9}, {}} {
		if c.Refutes(possible...) == nil {
			t.Errorf("%v is refuted", possible)
		}
	}
}

func randomClause(random *rand.Rand, variables int32, size int) []int32 {
	clause := make([]int32, size)
	for i := range clause {
		clause[i] = (1 + random.Int32N(variables)) * (1 - 2*random.Int32N(2))
	}
	return clause
}

// naiveRefutes is unit propagation without watches.
func naiveRefutes(formula [][]int32, assumptions []int32) bool {
	units := slices.Clone(assumptions)
	isFalse := func(lit int32) bool { return slices.Contains(units, -lit) }
	for count := -1; count < len(units); {
		count = len(units)
		for _, clause := range formula {
			open := slices.Compact(slices.DeleteFunc(slices.Clone(clause), isFalse))
			if len(open) == 0 {
				return true
			}
			if len(open) == 1 && !slices.Contains(units, open[0]) {
				units = append(units, open[0])
			}
		}
	}
	return slices.ContainsFunc(units, isFalse)
}

func TestAgreesWithNaivePropagation(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		c := New(nil)
		var formula [][]int32
		for range 40 {
			clause := randomClause(random, 12, 2+random.IntN(3))
			formula = append(formula, clause)
			c.Assume(clause)
			assumptions := randomClause(random, 12, random.IntN(5))
			if err := c.Refutes(assumptions...); (err == nil) != naiveRefutes(formula, assumptions) {
				t.Fatalf("%v under %v: got %v", formula, assumptions, err)
			}
		}
	}
}

// proofByCaDiCaL returns the lines of a refutation.
func proofByCaDiCaL(t *testing.T, formula [][]int32, variables int) []string {
	var text strings.Builder
	fmt.Fprintf(&text, "p cnf %d %d\n", variables, len(formula))
	for _, clause := range formula {
		fmt.Fprintln(&text, strings.Trim(fmt.Sprint(clause), "[]"), 0)
	}
	path := filepath.Join(t.TempDir(), "proof")
	command := exec.CommandContext(t.Context(), testenv.Need(t, "cadical"), "-q", "--no-binary", "-", path)
	command.Stdin = strings.NewReader(text.String())
	if output, err := command.CombinedOutput(); command.ProcessState.ExitCode() != 20 {
		t.Fatalf("cadical: %v: %s", err, output)
	}
	proof, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(string(proof), "\n")
}

func TestChecksCaDiCaL(t *testing.T) {
	const variables = 180
	random := rand.New(rand.NewPCG(1, 1))
	var formula [][]int32
	for range variables * 48 / 10 {
		formula = append(formula, randomClause(random, variables, 3))
	}
	steps := proofByCaDiCaL(t, formula, variables)
	if err := verify(t, formula, steps...); err != nil {
		t.Error(err)
	}
	if verify(t, formula, steps[:len(steps)/2]...) == nil {
		t.Error("half of the proof is accepted")
	}
	steps[len(steps)/4] = "1 0"
	if verify(t, formula, steps...) == nil {
		t.Error("an altered proof is accepted")
	}
}

func TestMemoryIsALimit(t *testing.T) {
	many := New(limit.NewBudget(10_000).Open())
	for range 1000 {
		many.Assume([]int32{1, 2})
	}
	wide := New(limit.NewBudget(10_000).Open())
	wide.Assume([]int32{math.MaxInt32})
	for _, c := range []*Checker{many, wide} {
		if err := c.Refutes(-1, -2); !errors.Is(err, limit.ErrMemory) {
			t.Errorf("got %v", err)
		}
	}
}

func TestCancellationIsALimit(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := assuming(allSigns).ReadProof(ctx, strings.NewReader(strings.Repeat("1 2 0\n", 100)))
	if !limit.Reached(err) {
		t.Errorf("got %v", err)
	}
}
