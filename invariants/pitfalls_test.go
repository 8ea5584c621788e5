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

// Each case is something that a model checker has got wrong.
func TestPitfalls(t *testing.T) {
	const (
		head = `ring oriented var x : 0..2 start zero { x := 0 }
			predicate Done = exists(v in V: v.x == 2) claim c: true leadsto Done `
		spin = "rule Spin when v.index == 0 and v.x < 2 { x := 1 - v.x } "

		served  = "holds: worst case unbounded in steps"
		starved = "fails: lasso, 2 steps"
		idles   = "fails: lasso, 1 step"
		stops   = "fails: deadlock, 1 step"
	)
	cases := []struct {
		name, rules      string
		none, node, rule string // the result under each fairness
	}{
		{
			name:  "a fair action that only leaves the component",
			rules: spin + "rule Leave when v.index == 1 and v.x == 0 { x := 2 }",
			none:  starved, node: served, rule: served,
		},
		{
			name:  "an action enabled only every other step",
			rules: spin + "rule Leave when v.index == 1 and v.left.x == 1 { x := 2 }",
			none:  starved, node: starved, rule: starved,
		},
		{
			name:  "two rules at one node",
			rules: spin + "rule Leave when v.index == 0 and v.x < 2 { x := 2 }",
			none:  starved, node: starved, rule: served,
		},
		{
			name:  "a move that changes nothing is a step",
			rules: "rule Idle when v.index == 0 { x := v.x }",
			none:  idles, node: idles, rule: idles,
		},
		{
			name:  "a move that changes nothing meets fairness",
			rules: "rule Idle when v.index == 0 {} rule Leave when v.index == 0 { x := 2 }",
			none:  idles, node: idles, rule: served,
		},
		{
			name:  "a deadlock is a fair run",
			rules: "rule Once when v.index == 0 and v.x == 0 { x := 1 }",
			none:  stops, node: stops, rule: stops,
		},
	}
	for _, c := range cases {
		resultByFairness := map[protocol.Fairness]string{
			protocol.NoFairness:   c.none,
			protocol.NodeFairness: c.node,
			protocol.RuleFairness: c.rule,
		}
		for fairness, want := range resultByFairness {
			t.Run(fmt.Sprint(c.name, ", ", fairness), func(t *testing.T) {
				system := systemOf(t, head+c.rules, protocol.NewRing(3), "zero")
				system.Fairness = fairness
				for _, engine := range engines {
					expect(t, check(t, system, invariants.Options{Engine: engine}), want)
				}
			})
		}
	}
}

func TestIrrelevantVariableChangesOnlyTheCounts(t *testing.T) {
	const head = `extends "kstate" var junk : 0..2 start zero { x := 0; junk := 0 } param K = `
	const junkConfigs = 3 * 3 * 3 * 3
	convergenceByK := map[string]string{
		"n":   "holds: worst case 13 steps, 5 rounds",
		"n-1": "fails: lasso, 3 steps",
	}
	for _, engine := range engines {
		for k, convergence := range convergenceByK {
			system := systemOf(t, head+k, protocol.NewRing(4), "all")
			report := check(t, system, invariants.Options{Engine: engine, Rounds: true})
			expect(t, report, "holds: ", convergence)
			if engine == invariants.Explicit && k == "n" {
				expectCounts(t, report, 256*junkConfigs, 1456*junkConfigs)
			}
		}
	}
}

func TestEmptyPremiseIsVacuous(t *testing.T) {
	const text = `extends "kstate"
		predicate Never = exists(v in V: v.x > K)
		claim closure: closed Never
		claim convergence: Never leadsto false
		claim soon: Never leadsto false within 1 rounds
		claim safe: always not Never
		claim unsafe: always Never`
	const vacuous = "vacuous: its premise is never true"
	for _, engine := range engines {
		report := check(t, systemOf(t, text, protocol.NewRing(3), "all"), invariants.Options{Engine: engine})
		expect(t, report, vacuous, vacuous, vacuous, "holds: ", "fails: state, 0 steps")
	}
}

func TestModelErrorIsNeverFollowedByAVerdict(t *testing.T) {
	const head = "ring oriented var x : 0..2 start zero { x := 0 } claim fine: always true "
	cases := []struct{ text, want string }{
		{
			text: "rule Up when v.index == 0 { x := v.x + 1 }",
			want: "after 2 steps: test.ring:1:102: node 0 assigns 3 to x",
		},
		{
			text: "rule Up when v.index == 0 and 2 div (1 - v.x) > 0 { x := 1 }",
			want: "after 1 step: test.ring:1:106: division by zero",
		},
		{
			text: "rule Up when v.x == 0 { x := 1 } claim other: always forall(v in V: 1 mod (v.x + v.left.x - 2) >= 0)",
			want: "after 1 step: test.ring:1:144: division by zero",
		},
	}
	for _, c := range cases {
		system := systemOf(t, head+c.text, protocol.NewRing(3), "zero")
		refuse := func(result invariants.Result) {
			t.Errorf("%s: reported %s", c.text, describe(result))
		}
		for _, engine := range engines {
			report, err := invariants.Check(t.Context(), system, invariants.Options{Engine: engine, OnResult: refuse})
			_, isModelError := errors.AsType[*protocol.ModelError](err)
			if report != nil || !isModelError || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s engine, %s: %v, want %s", engine, c.text, err, c.want)
			}
		}
	}
}

func expectUnknown(t *testing.T, result invariants.Result, reason string) {
	t.Helper()
	if result.Verdict != protocol.Unknown || !strings.Contains(result.Reason, reason) {
		t.Errorf("%s engine: %s, want unknown with %q", result.Engine, describe(result), reason)
	}
}

func TestCancellingGivesUnknown(t *testing.T) {
	stopped, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("stopped by the test"))
	system := systemOf(t, `extends "kstate"`, protocol.NewRing(5), "all")
	for _, engine := range engines {
		report, err := invariants.Check(stopped, system, invariants.Options{Engine: engine})
		if err != nil {
			t.Fatal(err)
		}
		if report.Counts != nil {
			t.Errorf("%s engine: counts %v", engine, report.Counts)
		}
		for _, result := range report.Results {
			expectUnknown(t, result, "stopped by the test")
		}
	}
}

func TestTooLargeToListGivesUnknown(t *testing.T) {
	cases := []struct{ text, scope, reason string }{
		{text: "var x : 0..9 claim c: always true", scope: "all", reason: "too many to list"},
		{
			text:   "var b : bool start s { b := false } rule R when true {} claim c: always true",
			scope:  "s",
			reason: "more than 4194304 steps",
		},
	}
	for _, c := range cases {
		system := systemOf(t, c.text, protocol.NewRing(30), c.scope)
		report := check(t, system, invariants.Options{Engine: invariants.Explicit})
		expectUnknown(t, report.Results[0], c.reason)
	}
}

// 16-bit cells cannot hold this worst case, and a depth-first search goes as deep.
func TestLongPaths(t *testing.T) {
	const text = `ring oriented
		var x : 0..70000
		start zero { x := 0 }
		rule Up when v.index == 0 and v.x < 70000 { x := v.x + 1 }
		claim c: forall(v in V: v.x == 0) leadsto exists(v in V: v.x == 70000)`
	report := check(t, systemOf(t, text, protocol.NewRing(3), "zero"), invariants.Options{Rounds: true})
	expect(t, report, "holds: worst case 70000 steps, 70000 rounds")
}

// With more fairness constraints than a word has bits, the explicit engine builds a fair loop without proving it
// shortest.
func TestFairLoopOnALargeRing(t *testing.T) {
	const text = "fairness node var b : bool start s { b := false } rule R when true {} claim c: true leadsto false"
	system := systemOf(t, text, protocol.NewRing(70), "s")
	system.Scheduler = protocol.Central
	expect(t, check(t, system, invariants.Options{}), "fails: lasso, 70 steps (maybe not the shortest)")
}
