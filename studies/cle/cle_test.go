package clestudy

import (
	"regexp"
	"slices"
	"testing"

	"cleck/internal/testkit/testenv"
	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic"
)

func TestCleHoldsWithPinnedCounts(t *testing.T) {
	cle := load(t, "cle")
	for _, c := range []struct {
		setting
		states, transitions int64
	}{
		{from("start", inOrder(3)...), 61, 89},
		{from("start", inOrder(4)...), 118, 196},
		{from("start", inOrder(5)...), 2819, 9557},
		{from("start", inOrder(6)...), 7099, 32935},
		{from("start", inOrder(7)...), 18927, 100997},
		{from("start", inOrder(8)...), 19037, 91071},
		{from("start", 2, 30, 17, 31), 324, 768},
		{from("start", 12, 13, 14, 15), 208, 486},
		{from("start+faults:1", inOrder(3)...), 12933, 39883},
	} {
		got := wantHolds(t, cle, c.setting).Counts
		if got.States != c.states || got.Transitions != c.transitions {
			t.Errorf("%s: %d states and %d transitions, want %d and %d", c.setting, got.States, got.Transitions, c.states, c.transitions)
		}
	}
}

func TestCleMakesTheClaimsOfThePaper(t *testing.T) {
	statements := func(model string) (all []string) {
		for _, c := range load(t, model).Claims {
			all = append(all, c.Name+": "+c.Statement)
		}
		return all
	}
	if got, want := statements("cle"), statements("cle-paper"); !slices.Equal(got, want) {
		t.Errorf("cle claims %q, the paper %q", got, want)
	}
}

// The rules are what stands between the variables and the predicates.
func TestRulesKnowOnlyWhatThePaperAllows(t *testing.T) {
	section := regexp.MustCompile(`(?s)# ---- The rules.*# ---- The four Γ`).FindString(load(t, "cle").Sources[0].Text)
	if section == "" {
		t.Fatal("the model has lost its headings")
	}
	rules := regexp.MustCompile(`#.*`).ReplaceAllString(section, "")
	if global := regexp.MustCompile(`\b(n|V|W|id|maxId|MaxSize|MaxPhase|Wide|Losing|Agrees)\b`).FindString(rules); global != "" {
		t.Errorf("the rules read %s", global)
	}
	for _, read := range regexp.MustCompile(`[\w.)]+\.p\b`).FindAllString(rules, -1) {
		if read != "v.p" {
			t.Errorf("the rules read the pointer %s", read)
		}
	}
}

func TestCleIsDeterministicAndNeverStops(t *testing.T) {
	model := edit(t, "claim live: always exists(v ∈ V: enabled(v))")
	wantHolds(t, model, from("all", 4, 5, 6, 7), "live")

	in := must(model.On(protocol.NewRing(4), nil))(t)
	program := must(in.Lower())(t)
	moves, both := program.Moves[0], ir.False
	for i, a := range moves {
		for _, b := range moves[:i] {
			both = program.Or(both, program.And(a.Guard, b.Guard))
		}
	}
	if config := must(symbolic.Satisfy(t.Context(), in, program, both, symbolic.Options{}))(t); config != nil {
		t.Errorf("node 0 has two rules enabled in %s", in.ConfigJSON(config))
	}
}

func TestCountersCatchWhatNoNeighbourSees(t *testing.T) {
	model := load(t, "counters.ring")
	for _, c := range []struct {
		setting
		firstReset int
	}{
		{from("cycle", inOrder(3)...), 7},
		{from("cycle", inOrder(6)...), 17},
		{setting{inOrder(12), "cycle", protocol.Synchronous}, 9},
		{from("miscount", inOrder(5)...), 8},
		{setting{inOrder(10), "miscount", protocol.Synchronous}, 23},
	} {
		wantHolds(t, model, c.setting, "trivially_sound", "cf_attracts", "theorem")
		wantFails(t, model, c.setting, failure{"never_reset", protocol.StateKind, c.firstReset})
	}
}

func TestCleRecoversOnLargerRings(t *testing.T) {
	testenv.Slow(t)
	wantHolds(t, load(t, "cle"), from("start+faults:1", inOrder(4)...))
	wantHolds(t, load(t, "counters.ring"), from("cycle", inOrder(8)...), "trivially_sound", "cf_attracts", "theorem")
}

// Ten nodes are the fewest on which a second hyper-node under a root has a child.
func TestRightCountersRaiseNoError(t *testing.T) {
	testenv.Slow(t)
	wantHolds(t, load(t, "counters.ring"), from("branch", inOrder(10)...))
}

// Three rivals that lose alike can outrun the largest id, which then has to rise again.
func TestLargestIdStaysCandidateUnlessRivalsTie(t *testing.T) {
	model := edit(t, "claim stays: always exists(v ∈ V: v.id == maxId ∧ v.leader == 1)")
	wantHolds(t, model, from("start", 12, 13, 14, 15), "stays")
	tied := from("start", 20, 22, 21, 24)
	wantFails(t, model, tied, failure{"stays", protocol.StateKind, 5})
	wantHolds(t, model, tied, "theorem")
}
