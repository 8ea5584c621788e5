package invariants_test

import (
	"fmt"
	"strings"
	"testing"

	"cleck/internal/testkit/testenv"
	"cleck/invariants"
	"cleck/protocol"
)

// The figures in this file were computed by programs written apart from cleck.

func systemOf(t *testing.T, text string, ring protocol.Ring, scope string) protocol.System {
	t.Helper()
	model, err := protocol.Parse("test.ring", text)
	if err != nil {
		t.Fatal(err)
	}
	in, err := model.On(ring, nil)
	if err != nil {
		t.Fatal(err)
	}
	system := in.System()
	if system.Scope, err = protocol.ParseScope(scope); err != nil {
		t.Fatal(err)
	}
	return system
}

func check(t *testing.T, system protocol.System, opts invariants.Options) *invariants.Report {
	t.Helper()
	report, err := invariants.Check(t.Context(), system, opts)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// describe puts a result in the words that the tests expect.
func describe(r invariants.Result) string {
	detail := r.Reason
	switch r.Verdict {
	case protocol.Vacuous:
		detail = "its premise is never true"
	case protocol.Holds:
		detail = describeWorstCases(r.Outcome)
	case protocol.Fails:
		detail = fmt.Sprintf("%s, %s", r.Counterexample.Kind, plural(len(r.Counterexample.Steps), "step"))
		if !r.Counterexample.Minimal {
			detail += " (maybe not the shortest)"
		}
	}
	return fmt.Sprintf("%s: %s", r.Verdict, detail)
}

func describeWorstCases(outcome protocol.Outcome) string {
	var cases []string
	add := func(worst *protocol.Worst, unit string) {
		switch {
		case worst == nil:
		case *worst == protocol.Unbounded:
			cases = append(cases, "unbounded in "+unit+"s")
		default:
			cases = append(cases, plural(int(*worst), unit))
		}
	}
	add(outcome.WorstSteps, "step")
	add(outcome.WorstRounds, "round")
	if len(cases) == 0 {
		return ""
	}
	return "worst case " + strings.Join(cases, ", ")
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

func expectCounts(t *testing.T, report *invariants.Report, states, transitions int64) {
	t.Helper()
	if c := report.Counts; c.States != states || c.Transitions != transitions {
		t.Errorf("n=%d: %d states and %d transitions, want %d and %d", report.System.Ring.Size(), c.States, c.Transitions, states, transitions)
	}
}

func expect(t *testing.T, report *invariants.Report, want ...string) {
	t.Helper()
	for i, result := range report.Results {
		if got := describe(result); got != want[i] {
			t.Errorf("n=%d, %s engine, %s: %s, want %s", report.System.Ring.Size(), result.Engine, result.Claim.Name, got, want[i])
		}
	}
}

func TestKState(t *testing.T) {
	for _, c := range []struct {
		n                   int
		states, transitions int64
		worst               string
	}{
		{3, 27, 75, "3 steps, 3 rounds"}, {4, 256, 1456, "13 steps, 5 rounds"}, {5, 3125, 36245, "24 steps, 7 rounds"},
		{6, 46656, 1080696, "38 steps, 9 rounds"}, {7, 823543, 37790935, "55 steps"}, {8, 16777216, 1520957152, "75 steps"},
	} {
		t.Run(fmt.Sprint(c.n), func(t *testing.T) {
			if c.n == 8 {
				testenv.Slow(t)
			}
			report := check(t, systemOf(t, `extends "kstate"`, protocol.NewRing(c.n), "all"), invariants.Options{Rounds: c.n <= 6})
			expectCounts(t, report, c.states, c.transitions)
			expect(t, report, "holds: ", "holds: worst case "+c.worst)
		})
	}
}

func TestKStateWithFewerStates(t *testing.T) {
	convergence := invariants.Options{Claims: []string{"convergence"}}
	central := func(n int, k string) *invariants.Report {
		system := systemOf(t, `extends "kstate" param K = `+k, protocol.NewRing(n), "all")
		system.Scheduler = protocol.Central
		return check(t, system, convergence)
	}
	expectCounts(t, central(6, "n"), 46656, 202176)
	for n := 3; n <= 6; n++ {
		if enough, tooFew := central(n, "n-1").Results[0], central(n, "n-2").Results[0]; enough.Verdict != protocol.Holds || n > 3 && tooFew.Verdict != protocol.Fails {
			t.Errorf("n=%d, central: K=n-1 %s, and K=n-2 %s", n, enough.Verdict, tooFew.Verdict)
		}
	}
	for n := 3; n <= 5; n++ {
		expect(t, check(t, systemOf(t, `extends "kstate" param K = n-1`, protocol.NewRing(n), "all"), convergence), fmt.Sprintf("fails: lasso, %d steps", n-1))
	}
}

func TestThreeState(t *testing.T) {
	for i, worst := range []string{"1 step, 1 round", "10 steps, 3 rounds", "22 steps, 6 rounds", "39 steps, 9 rounds", "57 steps, 12 rounds"} {
		report := check(t, systemOf(t, `extends "three-state"`, protocol.NewRing(3+i), "all"), invariants.Options{Rounds: true})
		expect(t, report, "holds: ", "holds: worst case "+worst)
	}
}

func TestMatchingNeedsTheCentralScheduler(t *testing.T) {
	system := systemOf(t, `extends "matching"`, protocol.Ring{IDs: []int{1, 2, 3, 4, 5}, Ports: "01100"}, "all")
	for scheduler, want := range map[protocol.Scheduler]string{protocol.Central: "holds holds holds", protocol.Distributed: "holds fails holds"} {
		system.Scheduler = scheduler
		if r := check(t, system, invariants.Options{}).Results; fmt.Sprintf("%s %s %s", r[0].Verdict, r[1].Verdict, r[2].Verdict) != want {
			t.Errorf("%s: %v", scheduler, r)
		}
	}
}

func TestPaperFromReset(t *testing.T) {
	closures := invariants.Options{Claims: []string{"tef_closed", "le_closed"}}
	for i, counts := range [][2]int64{{16, 50}, {47, 283}, {96, 924}, {192, 2992}, {384, 9644}, {1152, 49972}} {
		report := check(t, systemOf(t, `extends "cle-paper"`, protocol.NewRing(3+i), "reset"), closures)
		expectCounts(t, report, counts[0], counts[1])
		expect(t, report, "fails: step, 1 step", "fails: step, 2 steps")
	}

	const edit = `extends "cle-paper" def Er_PhMax1(v) = v.Phase == 1 and max(u in N(v): u.Phase) not in {1, 2, v.B}`
	report := check(t, systemOf(t, edit, protocol.NewRing(3), "reset"), invariants.Options{Claims: []string{"tef_closed"}})
	expectCounts(t, report, 12, 28)
	expect(t, report, "fails: step, 2 steps")

	for states, ids := range map[int64][]int{160: {3, 1, 4, 2, 5}, 176: {5, 2, 4, 1, 3}} {
		if got := check(t, systemOf(t, `extends "cle-paper"`, protocol.Ring{IDs: ids}, "reset"), closures).Counts.States; got != states {
			t.Errorf("ids %v: %d states, want %d", ids, got, states)
		}
	}
}
