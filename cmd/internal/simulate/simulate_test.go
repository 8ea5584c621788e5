package simulate

import (
	"context"
	"reflect"
	"strings"
	"testing"

	"cleck/protocol"
)

var scopeAll = protocol.Scope{}

func load(t testing.TB, name string) *protocol.Model {
	t.Helper()
	model, err := protocol.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func parse(t testing.TB, text string) *protocol.Model {
	t.Helper()
	model, err := protocol.Parse("test.ring", text)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// planOf asks for four runs of each size under each strategy, from random configurations.
func planOf(t testing.TB, model *protocol.Model, sizes ...int) Plan {
	t.Helper()
	target, err := FindTarget(model, "")
	if err != nil {
		t.Fatal(err)
	}
	plan := Plan{
		Scopes:     []protocol.Scope{scopeAll},
		Strategies: []Strategy{Random, Lazy, Starve},
		Target:     target,
		Seed:       1,
		Runs:       []int{4},
	}
	for _, n := range sizes {
		instance, err := model.On(protocol.NewRing(n), nil)
		if err != nil {
			t.Fatal(err)
		}
		plan.Systems = append(plan.Systems, instance.System())
	}
	return plan
}

func mustRun(t *testing.T, plan Plan) *Report {
	t.Helper()
	report, err := Run(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestDefaultTarget(t *testing.T) {
	const head = `
		var x : bool
		rule R when v.x { x := false }
		predicate A = true
		predicate B = true
		predicate C = true
	`
	tests := []struct {
		claims string
		want   string
	}{
		{"claim a: eventually always A claim b: true leadsto B", "A"},
		{"claim a: true leadsto A claim b: A leadsto B within 2 rounds claim c: closed C", "B"},
	}
	for _, test := range tests {
		got, err := FindTarget(parse(t, head+test.claims), "")
		if err != nil || got.Text != test.want {
			t.Errorf("%s: got %v, %v; want %s", test.claims, got, err, test.want)
		}
	}
	if _, err := FindTarget(parse(t, head+"claim c: closed C"), ""); err == nil {
		t.Error("a model with no goal has a target")
	}
}

func TestARunDependsOnlyOnItsSeedAndSetting(t *testing.T) {
	plan := planOf(t, load(t, "cle"), 5, 9)
	plan.Scopes = []protocol.Scope{scopeAll, {Start: "start", Faults: 2}}
	plan.ShuffleIDs = true
	plan.ShufflePorts = true
	plan.Runs = []int{3, 2}
	plan.Workers = 1
	report := mustRun(t, plan)
	groups := report.Groups
	if len(groups) != 12 || groups[5].Runs != 3 || groups[6].Runs != 2 {
		t.Errorf("want 6 groups of 3 runs and 6 of 2: %+v", groups)
	}
	if report.Runs[0].Effort == report.Runs[1].Effort {
		t.Error("two seeds give the same run")
	}

	plan.Workers = 5
	if !reflect.DeepEqual(report, mustRun(t, plan)) {
		t.Error("the workers change the report")
	}

	plan.Systems = plan.Systems[1:]
	plan.Scopes = plan.Scopes[1:]
	plan.Strategies = []Strategy{Starve}
	plan.Seed = 2
	plan.Runs = []int{1}
	got := mustRun(t, plan).Runs[0]
	want := report.Runs[len(report.Runs)-1]
	if got != want {
		t.Errorf("singled out, the last run is %+v, not %+v", got, want)
	}
}

func TestShufflingReachesTheModel(t *testing.T) {
	// A run stabilizes exactly where node 0 keeps its id and its ports.
	model := parse(t, `
		var x : bool
		rule R when false { x := true }
		claim c: eventually always exists(v in V: v.index == 0 and v.id == 1 and via(v, 0) == v.left)`)
	const runs = 60
	plan := planOf(t, model, 3)
	plan.Runs = []int{runs}
	plan.Strategies = []Strategy{Random}
	for _, shuffle := range []struct{ ids, ports bool }{{}, {ids: true}, {ports: true}} {
		plan.ShuffleIDs = shuffle.ids
		plan.ShufflePorts = shuffle.ports
		unchanged := mustRun(t, plan).Groups[0].Stabilized
		someChanged := unchanged < runs
		wantSomeChanged := shuffle.ids || shuffle.ports
		if unchanged == 0 || someChanged != wantSomeChanged {
			t.Errorf("shuffling %+v leaves node 0 as it was in %d runs", shuffle, unchanged)
		}
	}
}

func TestTheWindowSeesALapse(t *testing.T) {
	// Under Lazy, x counts the rounds. The target is true from round 3 to 7, and again from round 20.
	model := parse(t, `
		var x : 0..30
		rule Up when v.x < 30 { x := v.x + 1 }
		start zero { x := 0 }
		claim c: eventually always forall(v in V: v.x in 3..7 or v.x >= 20)`)
	plan := planOf(t, model, 4)
	plan.Scopes = []protocol.Scope{{Start: "zero"}}
	plan.Strategies = []Strategy{Lazy}
	plan.Runs = []int{1}

	type outcome struct {
		ending Ending
		rounds int64
		lapses int64
		spell  int64
	}
	tests := []struct {
		window    int64
		maxRounds int64
		want      outcome
	}{
		{window: 4, maxRounds: 99, want: outcome{ending: Stable, rounds: 3}},
		{window: 5, maxRounds: 99, want: outcome{ending: Stable, rounds: 20, lapses: 1, spell: 5}},
		{window: 50, maxRounds: 99, want: outcome{ending: Silent, rounds: 20, lapses: 1, spell: 5}},
		{window: 5, maxRounds: 15, want: outcome{ending: Limit, rounds: 15, lapses: 1, spell: 5}},
		{window: 5, maxRounds: 20, want: outcome{ending: Stable, rounds: 20, lapses: 1, spell: 5}},
	}
	for _, test := range tests {
		plan.Window = test.window
		plan.MaxRounds = test.maxRounds
		run := mustRun(t, plan).Runs[0]
		got := outcome{ending: run.Ending, rounds: run.Rounds, lapses: run.Lapses, spell: run.LongestSpell}
		if got != test.want {
			t.Errorf("got %+v, want %+v", run, test)
		}
		if run.Bits != 5 {
			t.Errorf("31 values take %d bits, want 5", run.Bits)
		}
	}
}

func TestAdversariesDelayTheTarget(t *testing.T) {
	model := parse(t, `
		ring oriented
		var x : bool
		rule Idle when not v.x { x := false }
		rule Finish when not v.x and v.index == 0 { x := true }
		start s { x := false }
		claim c: true leadsto exists(v in V: v.x)`)
	plan := planOf(t, model, 6)
	plan.Scopes = []protocol.Scope{{Start: "s"}}
	plan.Runs = []int{40}
	groups := mustRun(t, plan).Groups
	random, lazy, starve := groups[0], groups[1], groups[2]
	if lazy.MeanRounds < 5*random.MeanRounds {
		t.Errorf("lazy should take the most rounds: %+v", groups)
	}
	stepsPerRound := func(g Group) float64 { return g.MeanSteps / g.MeanRounds }
	if stepsPerRound(starve) < 1.5*stepsPerRound(lazy) {
		t.Errorf("starve should take the longest rounds: %+v", groups)
	}

	plan.Systems[0].Fairness = protocol.RuleFairness
	lazy = mustRun(t, plan).Groups[1]
	if lazy.Stabilized != 40 || lazy.Slowest != 2 {
		t.Errorf("rule fairness should force Finish in round 2: %+v", lazy)
	}
}

func TestTheEarliestErrorWins(t *testing.T) {
	// The runs on 3 nodes come first in the plan, and overflow long after those on 4.
	model := parse(t, `param Top = if n == 3 then 20000 else 1
		var x : 0..Top
		rule Up when true { x := v.x + 1 }
		start zero { x := 0 }
		claim c: eventually always false`)
	plan := planOf(t, model, 3, 4)
	plan.Scopes = []protocol.Scope{{Start: "zero"}}
	plan.Runs = []int{1}
	plan.Workers = 8
	plan.MaxRounds = 1 << 40
	_, err := Run(t.Context(), plan)
	if err == nil {
		t.Fatal("no error")
	}
	for _, want := range []string{"test.ring:3:", "-n 3 --from zero --strategy random --seed 1"} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("the error lacks %q: %v", want, err)
		}
	}
}

func TestInterruptedRunsAreKept(t *testing.T) {
	model := parse(t, `
		var x : bool
		rule R when true { x := not v.x }
		claim c: eventually always false`)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	plan := planOf(t, model, 3)
	plan.MaxRounds = 1 << 50
	plan.Workers = 1
	plan.Progress = func(string) { cancel() }
	report, err := Run(ctx, plan)
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Runs) != 12 {
		t.Fatalf("%d runs, want 12", len(report.Runs))
	}
	if report.Runs[0].Rounds == 0 {
		t.Error("the run that had begun lost its rounds")
	}
	for _, run := range report.Runs {
		if run.Ending != Interrupted {
			t.Errorf("not interrupted: %+v", run)
		}
	}
}
