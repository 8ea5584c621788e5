package symbolic

import (
	"fmt"
	"os"
	"reflect"
	"testing"

	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

func checkPaperTable(t *testing.T, n int, solver string) {
	want := map[string]naive.Answer{
		"tef_attracts":  fails(protocol.LassoKind, 2),
		"tef_one_round": fails(protocol.BoundKind, 1),
		"tef_closed":    fails(protocol.StepKind, 1),
		"cf_attracts":   fails(protocol.LassoKind, 3),
		"cf_closed":     fails(protocol.StepKind, 1),
		"ief_attracts":  fails(protocol.DeadlockKind, 0),
		"ief_closed":    {Verdict: protocol.Vacuous},
		"le_attracts":   {Verdict: protocol.Vacuous},
		"le_closed":     fails(protocol.StepKind, 1),
		"theorem":       fails(protocol.DeadlockKind, 0),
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
		"never":   fails(protocol.LassoKind, 21),
		"slow":    fails(protocol.BoundKind, 15),
		"settles": fails(protocol.LassoKind, 21),
	} {
		if got := first[name]; naive.AnswerOf(got) != want || !got.Counterexample.Minimal {
			t.Errorf("%s: got %+v, want %+v", name, naive.AnswerOf(got), want)
		}
		if again := byName(t, system, Options{Workers: 4}, name); !reflect.DeepEqual(again[name], first[name]) {
			t.Errorf("%s has another counterexample when it is checked alone, with more workers", name)
		}
	}
}

// At each node two pairs of clauses each imply a unit, and a solver learns thousands of them.
func TestThousandsOfLearnedUnits(t *testing.T) {
	system := parse(t, `var w : bool
var x : bool
var y : bool
var z : bool
rule Clear when v.w { w := false }
predicate Forced = forall(v in V: (v.w or v.x) and (v.w or not v.x) and (v.y or v.z) and (v.y or not v.z))
claim never: always not Forced`, 2100)
	if got := byName(t, system, Options{})["never"]; naive.AnswerOf(got) != fails(protocol.StateKind, 0) {
		t.Errorf("got %+v", naive.AnswerOf(got))
	}
}
