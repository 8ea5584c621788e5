package symbolic

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

func TestAgreesWithTheNaiveChecker(t *testing.T) {
	eachSystem(t, 0, 40, func(system protocol.System) {
		if want, feasible := naiveAnswers(system, 800); feasible {
			agree(t, system, want)
		}
	})
}

func TestAgreesWithTheExplicitEngine(t *testing.T) {
	eachSystem(t, 1000, 40, func(system protocol.System) {
		agree(t, system, explicitAnswers(t, system))
	})
}

// An outside solver gets other formulas for a closure: one for each group of conjuncts, in which few nodes move.
func TestClosuresByCaDiCaLAgreeWithTheExplicitEngine(t *testing.T) {
	testenv.Need(t, "cadical")
	eachSystem(t, 0, 25, func(system protocol.System) {
		system.Scope = protocol.Scope{}
		want := explicitAnswers(t, system)
		if want == nil {
			return
		}
		closures := slices.DeleteFunc(slices.Clone(system.Model.Claims), func(claim *protocol.Claim) bool {
			return claim.Form != protocol.Closed
		})
		got, err := checkAll(t, t.Context(), system, closures, Options{Solver: "cadical"})
		if err != nil {
			t.Fatal(err)
		}
		for _, claim := range closures {
			expect(t, claim, got[claim], want[claim])
		}
	})
}

// Wide nodes get the other layout of BDD variables, and with an odd seed the BDDs are large enough to be sifted.
func TestAgreesWithTheNaiveCheckerOnWideNodes(t *testing.T) {
	seeds := []uint64{1}
	for even := uint64(0); even < 40; even += 2 {
		seeds = append(seeds, even)
	}
	if os.Getenv("CLECK_SLOW") != "" {
		seeds = append(seeds, 3, 5, 7, 9)
	}
	for _, seed := range seeds {
		system, text := randmodel.WideNodes(seed)
		want, _ := naiveAnswers(system, math.MaxInt)
		agree(t, system, want)
		if t.Failed() {
			t.Fatalf("seed %d:\n%s", seed, text)
		}
	}
}

// Without this, the test above might never reach the code that it is for.
func TestWideNodesAreSifted(t *testing.T) {
	system, _ := randmodel.WideNodes(1)
	sifted := false
	watch := func(status string) {
		sifted = sifted || strings.Contains(status, "reordering")
	}
	ignore := func(*protocol.Claim, protocol.Outcome) {}
	if err := Check(t.Context(), system, system.Model.Claims[:1], Options{Progress: watch}, ignore); err != nil {
		t.Fatal(err)
	}
	if !sifted {
		t.Error("the BDD variables were never reordered")
	}
}

func TestDegenerateModels(t *testing.T) {
	const claims = `
start first { x := 0 }
claim a: closed true
claim b: always false
claim c: true leadsto false
claim d: true leadsto false within 0 rounds
claim e: true leadsto true within 0 steps
claim f: true leadsto false within 1000000000 steps
claim g: eventually always false
claim h: eventually always true`
	for _, text := range []string{
		"var x : 0..0\nrule Idle when true { x := 0 }",
		"var x : 0..0\nrule Never when false { x := 0 }",
		"var x : 0..1\nrule Never when false { x := 1 }",
	} {
		system := parse(t, text+claims, 3)
		for _, fairness := range []protocol.Fairness{protocol.NoFairness, protocol.RuleFairness} {
			for _, scope := range []protocol.Scope{{}, {Start: "first", Faults: 9}} {
				system.Fairness = fairness
				system.Scope = scope
				agree(t, system, explicitAnswers(t, system))
			}
		}
	}
}
