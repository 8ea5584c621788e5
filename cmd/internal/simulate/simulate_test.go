package simulate

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/xml"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"cleck/protocol"
)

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

func planOf(t testing.TB, model *protocol.Model, sizes ...int) Plan {
	t.Helper()
	target, err := FindTarget(model, "")
	if err != nil {
		t.Fatal(err)
	}
	plan := Plan{Scopes: []protocol.Scope{{}}, Strategies: []Strategy{Random, Lazy, Starve}, Target: target, Seed: 1, Runs: []int{4}}
	for _, n := range sizes {
		in, err := model.On(protocol.NewRing(n), nil)
		if err != nil {
			t.Fatal(err)
		}
		plan.Systems = append(plan.Systems, in.System())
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
	const head = "var x : bool rule R when v.x { x := false } predicate A = true predicate B = true predicate C = true\n"
	for claims, want := range map[string]string{
		"claim a: eventually always A claim b: true leadsto B":                           "A",
		"claim a: true leadsto A claim b: A leadsto B within 2 rounds claim c: closed C": "B",
	} {
		if got, err := FindTarget(parse(t, head+claims), ""); err != nil || got.Text != want {
			t.Errorf("%s: got %v, %v; want %s", claims, got, err, want)
		}
	}
	if _, err := FindTarget(parse(t, head+"claim c: closed C"), ""); err == nil {
		t.Error("a model with no goal has a target")
	}
}

func TestARunDependsOnlyOnItsSeedAndSetting(t *testing.T) {
	plan := planOf(t, load(t, "cle"), 5, 9)
	plan.Scopes = []protocol.Scope{{}, {Start: "start", Faults: 2}}
	plan.ShuffleIDs, plan.ShufflePorts, plan.Workers, plan.Runs = true, true, 1, []int{3, 2}
	alone := mustRun(t, plan)
	if g := alone.Groups; len(g) != 12 || g[5].Runs != 3 || g[6].Runs != 2 {
		t.Errorf("want 6 groups of 3 runs and 6 of 2: %+v", g)
	}
	plan.Workers = 5
	if !reflect.DeepEqual(alone, mustRun(t, plan)) {
		t.Error("the workers change the report")
	}
	plan.Systems, plan.Scopes, plan.Strategies, plan.Seed, plan.Runs = plan.Systems[1:], plan.Scopes[1:], []Strategy{Starve}, 2, []int{1}
	if got, want := mustRun(t, plan).Runs[0], alone.Runs[len(alone.Runs)-1]; got != want {
		t.Errorf("singled out, the last run is %+v, not %+v", got, want)
	}
	if alone.Runs[0].Effort == alone.Runs[1].Effort {
		t.Error("two seeds give the same run")
	}
}

func TestShufflingReachesTheModel(t *testing.T) {
	plan := planOf(t, parse(t, `var x : bool rule R when false { x := true }
		claim c: eventually always exists(v in V: v.index == 0 and v.id == 1 and via(v, 0) == v.left)`), 3)
	plan.Runs, plan.Strategies = []int{60}, []Strategy{Random}
	for _, shuffled := range [][2]bool{{false, false}, {true, false}, {false, true}} {
		plan.ShuffleIDs, plan.ShufflePorts = shuffled[0], shuffled[1]
		if got := mustRun(t, plan).Groups[0].Stabilized; got == 0 || (got < 60) != (shuffled[0] || shuffled[1]) {
			t.Errorf("shuffling ids and ports %v leaves node 0 as it was in %d runs", shuffled, got)
		}
	}
}

func TestTheWindowSeesALapse(t *testing.T) {
	plan := planOf(t, parse(t, `var x : 0..30 rule Up when v.x < 30 { x := v.x + 1 } start zero { x := 0 }
		claim c: eventually always forall(v in V: v.x in 3..7 or v.x >= 20)`), 4)
	plan.Scopes, plan.Strategies, plan.Runs = []protocol.Scope{{Start: "zero"}}, []Strategy{Lazy}, []int{1}
	for _, c := range []struct {
		window, maxRounds     int64
		ending                Ending
		rounds, lapses, spell int64
	}{{4, 99, Stable, 3, 0, 0}, {5, 99, Stable, 20, 1, 5}, {50, 99, Silent, 20, 1, 5}, {5, 15, Limit, 15, 1, 5}, {5, 20, Stable, 20, 1, 5}} {
		plan.Window, plan.MaxRounds = c.window, c.maxRounds
		if got := mustRun(t, plan).Runs[0]; got.Ending != c.ending || got.Rounds != c.rounds || got.Lapses != c.lapses || got.LongestSpell != c.spell || got.Bits != 5 {
			t.Errorf("got %+v, want %+v", got, c)
		}
	}
}

func TestAdversariesAreHostile(t *testing.T) {
	plan := planOf(t, parse(t, `ring oriented var x : bool rule Idle when not v.x { x := false } rule Finish when not v.x and v.index == 0 { x := true }
		start s { x := false } claim c: true leadsto exists(v in V: v.x)`), 6)
	plan.Scopes, plan.Runs = []protocol.Scope{{Start: "s"}}, []int{40}
	groups := mustRun(t, plan).Groups
	if random, lazy, starve := groups[0], groups[1], groups[2]; lazy.MeanRounds < 5*random.MeanRounds || starve.MeanSteps/starve.MeanRounds < 1.5*lazy.MeanSteps/lazy.MeanRounds {
		t.Errorf("lazy should take the most rounds, and starve the longest: %+v", groups)
	}
	plan.Systems[0].Fairness = protocol.RuleFairness
	if lazy := mustRun(t, plan).Groups[1]; lazy.Stabilized != 40 || lazy.Slowest != 2 {
		t.Errorf("rule fairness should force Finish in round 2: %+v", lazy)
	}
}

func TestTheEarliestErrorWins(t *testing.T) {
	plan := planOf(t, parse(t, `param Top = if n == 3 then 20000 else 1 var x : 0..Top rule Up when true { x := v.x + 1 }
		start zero { x := 0 } claim c: eventually always false`), 3, 4)
	plan.Scopes, plan.Runs, plan.Workers, plan.MaxRounds = []protocol.Scope{{Start: "zero"}}, []int{1}, 8, 1<<40
	_, err := Run(t.Context(), plan)
	if err == nil || !strings.Contains(err.Error(), "test.ring:1:") || !strings.Contains(err.Error(), "-n 3 --from zero --strategy random --seed 1") {
		t.Errorf("got %v", err)
	}
}

func TestInterruptedRunsAreKept(t *testing.T) {
	plan := planOf(t, parse(t, "var x : bool rule R when true { x := not v.x } claim c: eventually always false"), 3)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	plan.MaxRounds, plan.Workers, plan.Progress = 1<<50, 1, func(string) { cancel() }
	report, err := Run(ctx, plan)
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Runs) != 12 || report.Runs[0].Rounds == 0 || slices.ContainsFunc(report.Runs, func(r Result) bool { return r.Ending != Interrupted }) {
		t.Errorf("got %+v", report.Runs)
	}
}

func TestFit(t *testing.T) {
	// n·log²n is 16 at 4 and 256 at 16: ratios of 2 and 8.
	if got := fit(map[int]int64{4: 32, 16: 2048}); math.Abs(got-4) > 1e-9 {
		t.Errorf("got %v, want 4", got)
	}
}

func TestFilesKeepEveryRunAndUsersText(t *testing.T) {
	const hostile = `=1+"<script>&,`
	plan := planOf(t, load(t, "kstate"), 4, 8, 40)
	plan.MaxRounds = 20
	report := mustRun(t, plan)
	report.Model = hostile

	var table, picture bytes.Buffer
	if err := report.WriteCSV(&table); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&table).ReadAll()
	if err != nil || len(rows) != 1+36 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for column, want := range map[string]string{"model": "'" + hostile, "n": "40", "bits": "6", "strategy": "lazy", "seed": "4", "ending": "limit", "rounds": "20"} {
		if got := rows[32][slices.Index(rows[0], column)]; got != want {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}

	if err := report.WritePlot(&picture); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"text"`
		Dots  []struct {
			X float64 `xml:"cx,attr"`
			Y float64 `xml:"cy,attr"`
		} `xml:"circle"`
	}
	if err := xml.Unmarshal(picture.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{hostile + ":", "from all, starve", "out of rounds: ", "fitted", "nodes, n"} {
		if !slices.ContainsFunc(svg.Texts, func(text string) bool { return strings.Contains(text, want) }) {
			t.Errorf("no text has %q: %q", want, svg.Texts)
		}
	}
	if len(svg.Dots) != 8 {
		t.Errorf("%d dots, want one for each of the 8 groups with a stabilized run", len(svg.Dots))
	}
	for _, dot := range svg.Dots {
		if !(dot.X >= frameLeft && dot.X <= frameRight && dot.Y >= frameTop && dot.Y <= frameBottom) {
			t.Errorf("%+v is outside the frame", dot)
		}
	}
}
