package symbolic

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

func parse(t *testing.T, text string, n int) protocol.System {
	t.Helper()
	model, err := protocol.Parse("test.ring", text)
	if err != nil {
		t.Fatal(err)
	}
	in, err := model.On(protocol.NewRing(n), nil)
	if err != nil {
		t.Fatal(err)
	}
	return in.System()
}

func bundled(t *testing.T, name string, n int) protocol.System {
	t.Helper()
	return parse(t, fmt.Sprintf("extends %q", name), n)
}

func claimsNamed(t *testing.T, system protocol.System, names ...string) (claims []*protocol.Claim) {
	t.Helper()
	for _, name := range names {
		claim, err := system.Model.Claim(name)
		if err != nil {
			t.Fatal(err)
		}
		claims = append(claims, claim)
	}
	return claims
}

// byName checks some claims, or all, and fails on an error.
func byName(t *testing.T, system protocol.System, opts Options, names ...string) map[string]protocol.Outcome {
	t.Helper()
	claims := system.Model.Claims
	if names != nil {
		claims = claimsNamed(t, system, names...)
	}
	got, err := checkAll(t, t.Context(), system, claims, opts)
	if err != nil {
		t.Fatal(err)
	}
	named := map[string]protocol.Outcome{}
	for claim, outcome := range got {
		named[claim.Name] = outcome
	}
	return named
}

func fails(kind protocol.Kind, length int) naive.Answer {
	return naive.Answer{Verdict: protocol.Fails, Kind: kind, Length: length}
}

func checkPaperTable(t *testing.T, n int, solver string) {
	want := map[string]naive.Answer{
		"tef_attracts": fails(protocol.LassoKind, 2), "tef_one_round": fails(protocol.BoundKind, 1),
		"tef_closed": fails(protocol.StepKind, 1), "cf_closed": fails(protocol.StepKind, 1), "le_closed": fails(protocol.StepKind, 1),
		"cf_attracts": fails(protocol.LassoKind, 3), "ief_attracts": fails(protocol.DeadlockKind, 0), "theorem": fails(protocol.DeadlockKind, 0),
		"ief_closed": {Verdict: protocol.Vacuous}, "le_attracts": {Verdict: protocol.Vacuous},
	}
	switch n {
	case 3:
		want["tef_attracts"] = naive.Answer{Verdict: protocol.Holds, WorstSteps: protocol.Unbounded, WorstRounds: 3}
	case 4:
		want["tef_attracts"] = fails(protocol.LassoKind, 3)
	}
	for name, got := range byName(t, bundled(t, "cle-paper", n), Options{Rounds: true, Solver: solver}) {
		if c := got.Counterexample; naive.AnswerOf(got) != want[name] || c != nil && !c.Minimal {
			t.Errorf("n=%d, %s: got %+v %s, want %+v", n, name, naive.AnswerOf(got), got.Reason, want[name])
		}
	}
}

func TestPaperOverAllConfigurations(t *testing.T) {
	for n := 3; n <= 8; n++ {
		t.Run(fmt.Sprint("n=", n), func(t *testing.T) {
			if n > 4 {
				testenv.Slow(t)
			}
			checkPaperTable(t, n, "")
		})
	}
}

func TestCaDiCaLConfirmsThePaperTable(t *testing.T) {
	testenv.Need(t, "cadical")
	testenv.Slow(t)
	checkPaperTable(t, 4, "cadical")
}

func TestKStateMeetsThePublishedBound(t *testing.T) {
	sizes := []int{4, 5, 6, 7}
	if os.Getenv("CLECK_SLOW") != "" {
		sizes = append(sizes, 9)
	}
	for _, n := range sizes {
		got := byName(t, bundled(t, "kstate", n), Options{Rounds: n <= 6})
		want := naive.Answer{Verdict: protocol.Holds, WorstSteps: protocol.Worst(3*n*(n-1)/2 - n - 1)}
		if n <= 6 {
			want.WorstRounds = protocol.Worst(2*n - 3)
		}
		if answer := naive.AnswerOf(got["convergence"]); answer != want || got["closure"].Verdict != protocol.Holds {
			t.Errorf("n=%d: got %+v and closure %s, want %+v", n, answer, got["closure"].Verdict, want)
		}
	}
}

func TestTheoremOfTheRepairedAlgorithmFollowsFromItsLemmas(t *testing.T) {
	testenv.Slow(t)
	if got := byName(t, bundled(t, "cle", 3), Options{}, "theorem")["theorem"]; got.Verdict != protocol.Holds {
		t.Errorf("got %+v", got)
	}
}

// Each of these has a leadsto that holds but is no stair, and would hide the failure if it were taken for one.
func TestOnlyStairsNarrowALaterClaim(t *testing.T) {
	for name, text := range map[string]string{
		"Q is not closed":  "rule Turn when v.index == 0 { x := (v.x + 1) mod 3 }\nclaim lemma: true leadsto Zero",
		"P is not reached": "rule Fall when v.index == 0 and v.x == 1 { x := 0 }\nclaim lemma: exists(v in V: v.index == 0 and v.x == 1) leadsto Zero",
	} {
		system := parse(t, "ring oriented\nvar x : 0..2\npredicate Zero = exists(v in V: v.index == 0 and v.x == 0)\n"+text+"\nclaim theorem: eventually always Zero", 3)
		c := idleChecker(t, system)
		theorem := system.Model.Claims[1]
		if core := argue(t, c, theorem).climb([]circuit.Claim{c.claims[system.Model.Claims[0]]}); len(core) > 0 {
			t.Errorf("%s, but the lemma is taken for a stair", name)
		}
		c.pool.Close()
		agree(t, system, explicitAnswers(t, system))
	}
}

func TestAStairProvesWhatLiesAboveIt(t *testing.T) {
	system := parse(t, `var x : 0..2
rule Fall when v.x > 0 { x := v.x - 1 }
predicate Low = forall(v in V: v.x < 2)
predicate Zero = forall(v in V: v.x == 0)
claim first: true leadsto Low
claim second: Low leadsto Zero
claim both: true leadsto Zero
claim empty: false leadsto Zero
claim theorem: eventually always Zero`, 3)
	c := idleChecker(t, system)
	defer c.pool.Close()
	stairs := []circuit.Claim{c.claims[system.Model.Claims[0]], c.claims[system.Model.Claims[1]]}
	for _, claim := range system.Model.Claims[2:] {
		a := argue(t, c, claim)
		if a.follows(a.climb(stairs[:1])) || a.follows(a.climb(stairs)) != (claim.Name != "empty") {
			t.Errorf("%s: the stairs are misjudged", claim.Name)
		}
	}
	agree(t, system, explicitAnswers(t, system))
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
		"var x : 0..0\nrule Idle when true { x := 0 }", "var x : 0..0\nrule Never when false { x := 0 }", "var x : 0..1\nrule Never when false { x := 1 }",
	} {
		system := parse(t, text+claims, 3)
		for _, system.Fairness = range []protocol.Fairness{protocol.NoFairness, protocol.RuleFairness} {
			for _, system.Scope = range []protocol.Scope{{}, {Start: "first", Faults: 9}} {
				agree(t, system, explicitAnswers(t, system))
			}
		}
	}
}

const counters = `ring oriented
fairness node
var x : 0..6
rule Count when true { x := (v.x + 1) mod 7 }
claim never: true leadsto false
claim slow: true leadsto exists(v in V: v.x == 6) within 15 steps
claim settles: eventually always forall(v in V: v.x != 3)`

func TestLongCounterexamplesAreShortestAndRepeatable(t *testing.T) {
	system := parse(t, counters, 3)
	system.Scheduler = protocol.Central
	first := byName(t, system, Options{Workers: 1})
	for name, want := range map[string]naive.Answer{
		"never": fails(protocol.LassoKind, 21), "slow": fails(protocol.BoundKind, 15), "settles": fails(protocol.LassoKind, 21),
	} {
		if got := first[name]; naive.AnswerOf(got) != want || !got.Counterexample.Minimal {
			t.Errorf("%s: got %+v, want %+v", name, naive.AnswerOf(got), want)
		}
		if again := byName(t, system, Options{Workers: 4}, name); !reflect.DeepEqual(again[name], first[name]) {
			t.Errorf("%s has another counterexample when it is checked alone, with more workers", name)
		}
	}
}

func TestALimitIsUnknownWithWhatWasRuledOut(t *testing.T) {
	system := bundled(t, "kstate", 40)
	claims := claimsNamed(t, system, "convergence")
	ctx, cancel := context.WithCancelCause(t.Context())
	got, err := checkAll(t, ctx, system, claims, Options{Progress: func(status string) {
		if strings.Contains(status, "up to 1 step") {
			cancel(errors.New("time is up"))
		}
	}})
	if o := got[claims[0]]; err != nil || o.Verdict != protocol.Unknown || o.Reason != "time is up; no counterexample of up to 1 step" {
		t.Errorf("got %+v, %v", o, err)
	}
	got, err = checkAll(t, ctx, system, claims, Options{})
	if o := got[claims[0]]; err != nil || o.Verdict != protocol.Unknown || o.Reason != "time is up; nothing was ruled out" {
		t.Errorf("with no time at all: %+v, %v", o, err)
	}
	system = bundled(t, "cle-paper", 5)
	system.Scope = protocol.Scope{Start: "reset", Faults: 3}
	for name, o := range byName(t, system, Options{Memory: 4 << 20}) {
		if o.Verdict != protocol.Unknown || !strings.Contains(o.Reason, "memory") {
			t.Errorf("%s with little memory: %+v", name, o)
		}
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	system := bundled(t, "kstate", 3)
	if _, err := checkAll(t, t.Context(), system, system.Model.Claims, Options{Solver: "cadicl"}); err == nil || !strings.Contains(err.Error(), "cadical") {
		t.Errorf("an unknown solver gives %v", err)
	}
	if _, err := checkAll(t, t.Context(), system, bundled(t, "matching", 3).Model.Claims, Options{}); err == nil {
		t.Error("the claims of another model are accepted")
	}
}
