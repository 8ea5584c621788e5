package invariants_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"cleck/invariants"
	"cleck/protocol"
)

var engines = []invariants.Engine{invariants.Explicit, invariants.Symbolic}

// Each case is something that a model checker has got wrong.
func TestPitfalls(t *testing.T) {
	const head = `ring oriented var x : 0..2 start zero { x := 0 }
		predicate Done = exists(v in V: v.x == 2) claim c: true leadsto Done `
	const spin = "rule Spin when v.index == 0 and v.x < 2 { x := 1 - v.x } "
	const starved, served = "fails: lasso, 2 steps", "holds: worst case unbounded in steps"
	for _, c := range []struct{ name, rules, none, node, rule string }{
		{"a fair action that only leaves the component", spin + "rule Leave when v.index == 1 and v.x == 0 { x := 2 }", starved, served, served},
		{"an action enabled only every other step", spin + "rule Leave when v.index == 1 and v.left.x == 1 { x := 2 }", starved, starved, starved},
		{"two rules at one node", spin + "rule Leave when v.index == 0 and v.x < 2 { x := 2 }", starved, starved, served},
		{"a move that changes nothing is a step", "rule Idle when v.index == 0 { x := v.x }", "fails: lasso, 1 step", "fails: lasso, 1 step", "fails: lasso, 1 step"},
		{"a move that changes nothing meets fairness", "rule Idle when v.index == 0 {} rule Leave when v.index == 0 { x := 2 }", "fails: lasso, 1 step", "fails: lasso, 1 step", served},
		{"a deadlock is a fair run", "rule Once when v.index == 0 and v.x == 0 { x := 1 }", "fails: deadlock, 1 step", "fails: deadlock, 1 step", "fails: deadlock, 1 step"},
	} {
		for fairness, want := range map[protocol.Fairness]string{protocol.NoFairness: c.none, protocol.NodeFairness: c.node, protocol.RuleFairness: c.rule} {
			t.Run(fmt.Sprint(c.name, ", ", fairness), func(t *testing.T) {
				for _, engine := range engines {
					system := systemOf(t, head+c.rules, protocol.NewRing(3), "zero")
					system.Fairness = fairness
					expect(t, check(t, system, invariants.Options{Engine: engine}), want)
				}
			})
		}
	}
}

func TestIrrelevantVariableChangesOnlyTheCounts(t *testing.T) {
	for _, engine := range engines {
		for k, want := range map[string]string{"n": "holds: worst case 13 steps, 5 rounds", "n-1": "fails: lasso, 3 steps"} {
			text := `extends "kstate" var junk : 0..2 start zero { x := 0; junk := 0 } param K = ` + k
			report := check(t, systemOf(t, text, protocol.NewRing(4), "all"), invariants.Options{Engine: engine, Rounds: true})
			if expect(t, report, "holds: ", want); engine == invariants.Explicit && k == "n" {
				expectCounts(t, report, 256*81, 1456*81)
			}
		}
	}
}

func TestEmptyPremiseIsVacuous(t *testing.T) {
	const text = `extends "kstate" predicate Never = exists(v in V: v.x > K)
		claim closure: closed Never claim convergence: Never leadsto false claim soon: Never leadsto false within 1 rounds
		claim safe: always not Never claim unsafe: always Never`
	const vacuous = "vacuous: its premise is never true"
	for _, engine := range engines {
		report := check(t, systemOf(t, text, protocol.NewRing(3), "all"), invariants.Options{Engine: engine})
		expect(t, report, vacuous, vacuous, vacuous, "holds: ", "fails: state, 0 steps")
	}
}

func TestModelErrorIsNeverFollowedByAVerdict(t *testing.T) {
	const head = "ring oriented var x : 0..2 start zero { x := 0 } claim fine: always true "
	for rules, want := range map[string]string{
		"rule Up when v.index == 0 { x := v.x + 1 }":                                                           "after 2 steps: test.ring:1:102: node 0 assigns 3 to x",
		"rule Up when v.index == 0 and 2 div (1 - v.x) > 0 { x := 1 }":                                         "after 1 step: test.ring:1:106: division by zero",
		"rule Up when v.x == 0 { x := 1 } claim other: always forall(v in V: 1 mod (v.x + v.left.x - 2) >= 0)": "after 1 step: test.ring:1:144: division by zero",
	} {
		for _, engine := range engines {
			opts := invariants.Options{Engine: engine, OnResult: func(r invariants.Result) { t.Errorf("%s: reported %s", rules, describe(r)) }}
			report, err := invariants.Check(t.Context(), systemOf(t, head+rules, protocol.NewRing(3), "zero"), opts)
			if _, isModelError := errors.AsType[*protocol.ModelError](err); report != nil || !isModelError || !strings.Contains(err.Error(), want) {
				t.Errorf("%s engine, %s: %v, want %s", engine, rules, err, want)
			}
		}
	}
}

func TestLimitsGiveUnknown(t *testing.T) {
	stopped, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("stopped by the test"))
	for _, engine := range engines {
		report, err := invariants.Check(stopped, systemOf(t, `extends "kstate"`, protocol.NewRing(5), "all"), invariants.Options{Engine: engine})
		if err != nil || report.Counts != nil {
			t.Fatal(report, err)
		}
		for _, r := range report.Results {
			if r.Verdict != protocol.Unknown || !strings.Contains(r.Reason, "stopped by the test") {
				t.Errorf("%s engine: %s", engine, describe(r))
			}
		}
	}
	for text, want := range map[string]string{
		`extends "cle-paper"`: "use --engine symbolic",
		"var b : bool start s { b := false } rule R when true {} claim c: always true": "more than 4194304 steps",
	} {
		scope := map[bool]string{true: "all", false: "s"}[strings.HasPrefix(text, "extends")]
		r := check(t, systemOf(t, text, protocol.NewRing(30), scope), invariants.Options{Engine: invariants.Explicit}).Results[0]
		if r.Verdict != protocol.Unknown || !strings.Contains(r.Reason, want) {
			t.Errorf("%s, want %s", describe(r), want)
		}
	}
}

// 16-bit cells cannot hold this worst case, and a depth-first search goes as deep.
func TestLongPaths(t *testing.T) {
	const text = `ring oriented var x : 0..70000 start zero { x := 0 } rule Up when v.index == 0 and v.x < 70000 { x := v.x + 1 }
		claim c: forall(v in V: v.x == 0) leadsto exists(v in V: v.x == 70000)`
	expect(t, check(t, systemOf(t, text, protocol.NewRing(3), "zero"), invariants.Options{Rounds: true}), "holds: worst case 70,000 steps, 70,000 rounds")
}

// More duties than a word has bits take the other way to a fair loop.
func TestFairLoopOnALargeRing(t *testing.T) {
	system := systemOf(t, "fairness node var b : bool start s { b := false } rule R when true {} claim c: true leadsto false", protocol.NewRing(70), "s")
	system.Scheduler = protocol.Central
	expect(t, check(t, system, invariants.Options{}), "fails: lasso, 70 steps (maybe not the shortest)")
}
