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
	cases := []struct {
		setting             setting
		states, transitions int64
	}{
		{setting: from("start", inOrder(3)...), states: 61, transitions: 89},
		{setting: from("start", inOrder(4)...), states: 118, transitions: 196},
		{setting: from("start", inOrder(5)...), states: 2819, transitions: 9557},
		{setting: from("start", inOrder(6)...), states: 7099, transitions: 32935},
		{setting: from("start", inOrder(7)...), states: 18927, transitions: 100997},
		{setting: from("start", inOrder(8)...), states: 19037, transitions: 91071},
		{setting: from("start", 2, 30, 17, 31), states: 324, transitions: 768},
		{setting: from("start", 12, 13, 14, 15), states: 208, transitions: 486},
		{setting: from("start+faults:1", inOrder(3)...), states: 12933, transitions: 39883},
	}
	for _, c := range cases {
		got := wantHolds(t, cle, c.setting).Counts
		if got.States != c.states || got.Transitions != c.transitions {
			t.Errorf("%s: %d states and %d transitions, want %d and %d",
				c.setting, got.States, got.Transitions, c.states, c.transitions)
		}
	}
}

func claimStatements(model *protocol.Model) []string {
	var statements []string
	for _, claim := range model.Claims {
		statements = append(statements, claim.Name+": "+claim.Statement)
	}
	return statements
}

func TestCleMakesTheClaimsOfThePaper(t *testing.T) {
	got := claimStatements(load(t, "cle"))
	want := claimStatements(load(t, "cle-paper"))
	if !slices.Equal(got, want) {
		t.Errorf("cle claims %q, the paper %q", got, want)
	}
}

func TestRulesKnowOnlyWhatThePaperAllows(t *testing.T) {
	// The rules, and all that they use, stand between these two headings.
	rulesSection := regexp.MustCompile(`(?s)# ---- The rules.*# ---- The four Γ`)
	comment := regexp.MustCompile(`#.*`)
	forbiddenName := regexp.MustCompile(`\b(n|V|W|id|maxId|MaxSize|MaxPhase|Wide|Losing|Agrees)\b`)
	pointerRead := regexp.MustCompile(`[\w.)]+\.p\b`)

	section := rulesSection.FindString(load(t, "cle").Sources[0].Text)
	if section == "" {
		t.Fatal("the model has lost its headings")
	}
	rules := comment.ReplaceAllString(section, "")
	if name := forbiddenName.FindString(rules); name != "" {
		t.Errorf("the rules read %s", name)
	}
	for _, read := range pointerRead.FindAllString(rules, -1) {
		if read != "v.p" {
			t.Errorf("the rules read the pointer %s", read)
		}
	}
}

func TestCleNeverStops(t *testing.T) {
	wantHolds(t, load(t, "live.ring"), from("all", 4, 5, 6, 7), "live")
}

func TestCleIsDeterministic(t *testing.T) {
	instance := testenv.Bundled(t, "cle", 4)
	program, err := instance.Lower()
	if err != nil {
		t.Fatal(err)
	}
	moves := program.Moves[0]
	twoEnabled := ir.False
	for i, move := range moves {
		for _, earlier := range moves[:i] {
			twoEnabled = program.Or(twoEnabled, program.And(move.Guard, earlier.Guard))
		}
	}
	config, err := symbolic.Satisfy(t.Context(), instance, program, twoEnabled, symbolic.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if config != nil {
		t.Errorf("node 0 has two rules enabled in %s", instance.ConfigJSON(config))
	}
}

func TestCountersCatchWhatNoNeighbourSees(t *testing.T) {
	model := load(t, "counters.ring")
	cases := []struct {
		setting    setting
		firstReset int // the fewest steps after which a node is reset
	}{
		{setting: from("cycle", inOrder(3)...), firstReset: 7},
		{setting: from("cycle", inOrder(6)...), firstReset: 17},
		{setting: from("cycle", inOrder(12)...).synchronous(), firstReset: 9},
		{setting: from("miscount", inOrder(5)...), firstReset: 8},
		{setting: from("miscount", inOrder(10)...).synchronous(), firstReset: 23},
	}
	for _, c := range cases {
		wantHolds(t, model, c.setting, "trivially_sound", "cf_attracts", "theorem")
		wantFails(t, model, c.setting, badState("never_reset", c.firstReset))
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
	model := cleWith(t, "claim stays: always exists(v ∈ V: v.id == maxId ∧ v.leader == 1)")
	wantHolds(t, model, from("start", 12, 13, 14, 15), "stays")
	tied := from("start", 20, 22, 21, 24)
	wantFails(t, model, tied, badState("stays", 5))
	wantHolds(t, model, tied, "theorem")
}
