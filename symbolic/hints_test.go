package symbolic

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
	"cleck/symbolic/internal/cycle"
	"cleck/symbolic/internal/engine"
)

// randomHints writes hints of every form. Most of them are wrong.
func randomHints(random *rand.Rand, variables []string) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	local := func() string {
		same := fmt.Sprintf("(u in N(v): Same(u, v, %s))", pick(variables...))
		return pick("", "not ") + pick("enabled(v)", "exists"+same, "forall"+same)
	}
	global := func() string {
		return pick("P", "Q", "not P", "not Q", "true", "exists(v in V: "+local()+")", "forall(v in V: "+local()+")")
	}
	var text strings.Builder
	for number := range random.IntN(5) {
		fmt.Fprintf(&text, "\nhint h%d%s", number, pick(
			"(v in V): potential "+local(),
			": potential count(v in V: "+local()+")",
			": potential "+global(),
			"(v in V): never "+local(),
			"(v in V): watch "+local()+", "+global(),
			"(v in V): view v."+pick(variables...),
			": claim "+global()+" leadsto "+global(),
			": fixpoint "+global()+" within "+global()+" visiting "+global(),
		))
	}
	return text.String()
}

// hintedSystem is a random system in the scope "all", with random hints.
func hintedSystem(t *testing.T, seed uint64) (protocol.System, string) {
	t.Helper()
	plain, text := randmodel.Small(seed)
	text += randomHints(rand.New(rand.NewPCG(seed, 0)), plain.Model.Variables)
	model, err := protocol.Parse("hinted.ring", text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	instance, err := model.On(plain.Ring, plain.Settings)
	if err != nil {
		t.Fatal(err)
	}
	return protocol.System{Instance: instance, Scheduler: plain.Scheduler, Fairness: plain.Fairness}, text
}

// cycleTrials has the proofs by refuting cycles decide the claims of random systems, with no search and no fixpoint of
// the whole system beside them. It stops at the first verdict that the naive checker contradicts, and describes it.
func cycleTrials(t *testing.T, systems uint64, sabotage cycle.Sabotage) (proofs int, contradiction string) {
	t.Helper()
	for seed := range systems {
		system, text := hintedSystem(t, seed)
		want, _ := naiveAnswers(system, 800)
		if want == nil {
			continue
		}
		claims := system.Model.Claims
		opts := engine.Options{WithoutSearch: true, WithoutBDDs: claims, Sabotage: sabotage}
		for claim, got := range runWithout(t, system, claims, opts) {
			if got.Verdict != protocol.Unknown && got.Verdict != want[claim].Verdict {
				return proofs, fmt.Sprintf("seed %d: %s %s, but the answer is %+v in\n%s", seed, claim.Name, got.Verdict, want[claim], text)
			}
			if got.Verdict == protocol.Holds && got.Outline != nil {
				proofs++
			}
		}
	}
	return proofs, ""
}

const cycleTrialSystems = 200

func TestRandomHintsNeverContradictTheNaiveChecker(t *testing.T) {
	proofs, contradiction := cycleTrials(t, cycleTrialSystems, cycle.NoSabotage)
	if contradiction != "" {
		t.Fatal(contradiction)
	}
	if proofs < 20 {
		t.Errorf("only %d claims were proved by refuting cycles", proofs)
	}
}

func TestTheRandomTrialsCatchEachBrokenRule(t *testing.T) {
	for sabotage := cycle.NoSabotage + 1; sabotage < cycle.SabotageCount; sabotage++ {
		if _, contradiction := cycleTrials(t, cycleTrialSystems, sabotage); contradiction == "" {
			t.Errorf("sabotage %d goes unnoticed", sabotage)
		}
	}
}

func byCyclesAlone(t *testing.T, system protocol.System, name string) protocol.Outcome {
	t.Helper()
	claims := claimsNamed(t, system, name)
	opts := engine.Options{WithoutSearch: true, WithoutBDDs: claims, Certify: true}
	return runWithout(t, system, claims, opts)[claims[0]]
}

func TestInheritedHintsProveMatchingOnALargeRing(t *testing.T) {
	system := bundled(t, "matching", 32)
	system.Scheduler = protocol.Central
	if got := byCyclesAlone(t, system, "convergence"); got.Verdict != protocol.Holds || got.Basis != protocol.CheckedProofs {
		t.Errorf("convergence %s by %q: %s", got.Verdict, got.Basis, got.Reason)
	}
}

// Under the distributed scheduler matching does not converge, so one of its hints must be false.
func TestAHintThatFailsIsNamed(t *testing.T) {
	got := byCyclesAlone(t, bundled(t, "matching", 4), "convergence")
	names := func(line string) bool { return strings.Contains(line, "chains") }
	if got.Verdict != protocol.Unknown || !names(got.Reason) || !slices.ContainsFunc(got.Outline.Lines, names) {
		t.Errorf("convergence %s: %s\n%+v", got.Verdict, got.Reason, got.Outline)
	}
}
