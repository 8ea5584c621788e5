//go:build unix

package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"cleck/cmd/tools/internal/tool"
	"cleck/internal/testkit/testenv"
)

func TestLoopFindsTheWorstCase(t *testing.T) {
	// These are 3n(n-1)/2 - n - 1, which a search of every step also finds.
	for n, want := range map[int]int{4: 13, 5: 24, 6: 38, 7: 55, 8: 75} {
		if got := kstateWorstSteps(n); got != want {
			t.Errorf("n=%d: got %d steps, want %d", n, got, want)
		}
	}
}

// taking returns a runner whose runs take some times, one after another.
func taking(walls ...time.Duration) runner {
	return func() (measurement, error) {
		wall := walls[0]
		walls = walls[1:]
		return measurement{Process: tool.Process{Wall: wall}}, nil
	}
}

func TestFastestTakesTurnsAndRepeatsOnlyShortRuns(t *testing.T) {
	var order []string
	logged := func(name string, run runner) runner {
		return func() (measurement, error) {
			order = append(order, name)
			return run()
		}
	}
	a := taking(4*time.Second, 3*time.Second, 5*time.Second)
	b := taking(2*time.Second, 3*time.Second, time.Second)
	best, err := fastest(logged("a", a), logged("b", b))
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"a", "b", "a", "b", "a", "b"}; !slices.Equal(order, want) {
		t.Errorf("the runs were %v, want %v", order, want)
	}
	if best[0].Wall != 3*time.Second || best[1].Wall != time.Second {
		t.Errorf("the best times are %v and %v, want 3s and 1s", best[0].Wall, best[1].Wall)
	}
}

func TestMediansPassOverTheSlowestAndTheFastestRun(t *testing.T) {
	typical, err := medians(3, taking(4, 90, 3), taking(7, 1, 2))
	if err != nil {
		t.Fatal(err)
	}
	if typical[0].Wall != 4 || typical[1].Wall != 2 {
		t.Errorf("the medians are %d and %d, want 4 and 2", typical[0].Wall, typical[1].Wall)
	}
}

func TestPairedRunsCancelADriftOfTheMachine(t *testing.T) {
	runs, err := inTurns(2, taking(2000, 8000), taking(1000, 4000), taking(4000, 4000))
	if err != nil {
		t.Fatal(err)
	}
	if mean := geometricMean(runs[0]); mean != 4000 {
		t.Errorf("the mean is %d, want 4000", mean)
	}
	if got := relativeError(runs[0], runs[1]); got > 1e-9 {
		t.Errorf("equal ratios have an error of %g", got)
	}
	if got := relativeError(runs[0], runs[2]); math.Abs(got-math.Ln2) > 1e-9 {
		t.Errorf("the ratios 1/2 and 2 have an error of %g, want ln 2", got)
	}
}

func TestDifferencesFromTheReleaseAreErrors(t *testing.T) {
	checked := func(states int, claim string) tool.Process {
		const format = `{"format": 1, "from": "all", "states": %d, "claims": [{"name": "c", %s}]}`
		return tool.Process{Stdout: fmt.Sprintf(format, states, claim)}
	}
	diffed := func(verdict, relation string) tool.Process {
		const format = `{"relations": [{"kind": "def", "name": "D", "relation": %q}],
			"claims": [{"name": "c", "old_result": {"verdict": "holds"}, "new_result": {"verdict": %q}}]}`
		return tool.Process{Stdout: fmt.Sprintf(format, relation, verdict)}
	}
	holds := checked(81, `"verdict": "holds", "worst_steps": 13`)
	unknown := checked(81, `"verdict": "unknown"`)
	modelError := tool.Process{Status: 2, Stderr: "model error after 1 step"}

	for _, test := range []struct {
		args              string
		released, current tool.Process
		want              string // the first line of the error
	}{
		{args: "check m", released: holds, current: holds, want: "<nil>"},
		{args: "check m", released: unknown, current: holds, want: "<nil>"},
		{args: "check m", released: holds, current: unknown,
			want: "the verdict of c is not known, and the release's is holds"},
		{args: "check m", released: holds, current: checked(81, `"verdict": "vacuous"`),
			want: "the verdict of c is vacuous, and the release's is holds"},
		{args: "check m", released: holds, current: checked(80, `"verdict": "holds", "worst_steps": 13`),
			want: "the number of states is 80, and the release's is 81"},
		{args: "check m", released: holds, current: checked(81, `"verdict": "holds", "worst_steps": 12`),
			want: "the worst case of c is 12, and the release's is 13"},
		{args: "diff a b", released: modelError, current: modelError, want: "<nil>"},
		{args: "diff a b", released: modelError, current: diffed("holds", "weaker"),
			want: "the outcome is not known, and the release's is model error"},
		{args: "diff a b", released: diffed("fails", "weaker"), current: diffed("holds", "weaker"),
			want: "the verdict of the new c is holds, and the release's is fails"},
		{args: "diff a b", released: diffed("holds", "weaker"), current: diffed("holds", "stronger"),
			want: "the relation of def D is stronger, and the release's is weaker"},
	} {
		released, err := readFindings(command{args: test.args}, test.released)
		if err != nil {
			t.Fatal(err)
		}
		current, err := readFindings(command{args: test.args}, test.current)
		if err != nil {
			t.Fatal(err)
		}
		got, _, _ := strings.Cut(fmt.Sprint(current.confirm(released)), "\n")
		if got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestTwiceAtOnceGivesTheSlowerOfTwoThatOverlap(t *testing.T) {
	var started atomic.Int64
	var both sync.WaitGroup
	both.Add(2)
	run := twiceAtOnce(func() (measurement, error) {
		wall := time.Duration(started.Add(1)) * time.Second
		both.Done()
		both.Wait()
		return measurement{Process: tool.Process{Wall: wall}}, nil
	})
	m, err := run()
	if err != nil || m.Wall != 2*time.Second {
		t.Errorf("got %v and %v, want 2s", m.Wall, err)
	}
}

func TestOnlyHoldsOfEveryClaimIsAProof(t *testing.T) {
	for output, want := range map[string]bool{
		"so far: a   holds    from all\nso far: bb  holds    from all\n":                  true,
		"so far: a   holds    from all\n\nbb  true leadsto P  holds    from all\n":        true,
		"so far: a   holds    from all\na   closed P  holds    from all\n":                false,
		"a   closed P  holds    from all\nbb  true leadsto P  unknown  from all\n1 holds": false,
	} {
		if got := awaitHolds(strings.NewReader(output), []string{"a", "bb"}); got != want {
			t.Errorf("got %v of:\n%s", got, output)
		}
	}
}

func TestComparisonWithTheRelease(t *testing.T) {
	testenv.Slow(t)
	t.Chdir("../../..")
	w, err := tool.NewWorkspace()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Remove()
	b := newBenchmark()
	comparison, err := b.newReleaseComparison(w)
	if err != nil {
		t.Fatal(err)
	}

	stored := command{args: "check kstate -n 4", store: "store"}
	comparison.add(stored, command{args: "diff kstate three-state -n 4"})
	if comparison.err != nil {
		t.Fatal(comparison.err)
	}
	if len(comparison.table) != 3 {
		t.Errorf("want a heading and two rows:\n%s", comparison.table)
	}
	kept := b.measured[stored]
	if kept.Args[0] != tool.Cleck || kept.storeBytes == 0 || kept.Stderr != "" {
		t.Errorf("want a run of the working tree's cleck on an empty store, got %+v", kept)
	}

	cores, err := compareCores(w, "kstate -n 4")
	if err != nil || len(cores) != 3 {
		t.Errorf("want a heading and a row for each build, got %v:\n%s", err, cores)
	}
	sixState, err := compareSixState(w, 5)
	if err != nil || strings.Contains(sixState.String(), "unknown") {
		t.Errorf("want a proof by each build, got %v:\n%s", err, sixState)
	}
	once, err := runEachOnce(w, check("kstate -n 4"))
	if err != nil || !strings.Contains(once.String(), "2 hold") {
		t.Errorf("want both claims to hold, got %v:\n%s", err, once)
	}
}

func TestHermanTableHasTheExpectedSteps(t *testing.T) {
	testenv.Slow(t)
	t.Chdir("../../..")
	w, err := tool.NewWorkspace()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Remove()
	table, err := newBenchmark().timeHerman(w, 5)
	if err != nil || !strings.Contains(table.String(), "| 3.200000 ± ") {
		t.Errorf("want 16/5 steps, got %v:\n%s", err, table)
	}
	if table, err := newBenchmark().timeHerman(w, 4); err == nil {
		t.Errorf("an even ring has no expected steps, but got:\n%s", table)
	}
}
