//go:build unix

package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"cleck/cmd/tools/internal/tool"
	"cleck/internal/testkit/testenv"
)

func TestLoopFindsTheWorstCase(t *testing.T) {
	// These are 3n(n-1)/2 - n - 1, which cleck also finds.
	for n, want := range map[int]int{4: 13, 5: 24, 6: 38} {
		if got := kstateWorstSteps(n); got != want {
			t.Errorf("n=%d: got %d steps, want %d", n, got, want)
		}
	}
}

func TestFastestTakesTurnsAndRepeatsOnlyShortRuns(t *testing.T) {
	var order []string
	fake := func(name string, seconds ...int) runner {
		return func() (measurement, error) {
			order = append(order, name)
			wall := time.Duration(seconds[0]) * time.Second
			seconds = seconds[1:]
			return measurement{Process: tool.Process{Wall: wall}}, nil
		}
	}
	best, err := fastest(fake("a", 4, 3, 5), fake("b", 2, 3, 1))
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
}
