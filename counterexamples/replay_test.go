package counterexamples

import (
	"slices"
	"testing"

	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

func TestSpoiledTracesAreRejected(t *testing.T) {
	rewalk := func(c *Trace, steps ...[]int) { c.Run = walk(c.System.Instance, c.Configs[0], steps...) }
	claim := func(name string) func(*Trace) {
		return func(c *Trace) { c.Claim = must(c.System.Model.Claim(name)) }
	}
	for _, c := range []struct {
		fixture string
		spoil   func(*Trace)
		want    string
	}{
		{"step", func(c *Trace) { c.Configs[0][2][0] = 1 }, `configuration 0 is not the start "zero": node 2 has x=1, not 0`},
		{"step", func(c *Trace) { c.Configs[2][0][0] = 1 }, "step 2: it does not lead to configuration 2, where node 0 has x=1, not 0"},
		{"step", func(c *Trace) { c.Configs[1][0][0] = 9 }, "step 1: configuration 1 is not one of this ring"},
		{"step", func(c *Trace) { c.Configs = c.Configs[:2] }, "2 steps need 3 configurations"},
		{"step", func(c *Trace) { c.Steps[1][0].Rule = 1 }, "step 2: rule Wrap is not enabled at node 1\n  Wrap is false at node 1: x=1"},
		{"step", func(c *Trace) { c.Steps[1][0].Node = 3 }, "step 2: there is no node 3"},
		{"step", func(c *Trace) { c.Steps[0] = nil }, "step 1: no node moves"},
		{"step", func(c *Trace) { c.Steps[0] = slices.Repeat(c.Steps[0], 2) }, "step 1: node 1 moves twice"},
		{"step", func(c *Trace) { rewalk(c, []int{1}) }, "step 1: Low holds in the last configuration"},
		{"step", func(c *Trace) { rewalk(c, []int{1}, []int{1}, []int{0}) }, "step 3: it cannot leave Low, which is false before it"},
		{"step", func(c *Trace) { rewalk(c) }, "no step leaves Low"},
		{"step", func(c *Trace) { c.Kind = protocol.StateKind }, `one of the kinds ["step"], not "state"`},
		{"step", func(c *Trace) { c.System.Scheduler = protocol.Synchronous }, "step 1: node 0 is enabled and stays"},
		{"step", func(c *Trace) { c.Origin = &protocol.Run{Configs: c.Configs[:1]} }, "scope zero has no faults"},
		{"stem", func(c *Trace) { c.System.Scheduler = protocol.Central }, "step 1: 2 nodes move"},
		{"stem", func(c *Trace) { c.Loop = 3 }, "step 5: the loop does not close"},
		{"stem", func(c *Trace) { c.Loop = 5 }, "not before the last one"},
		{"stem", func(c *Trace) { c.Loop = -1 }, "not before the last one"},
		{"stem", func(c *Trace) { c.Kind = protocol.DeadlockKind }, "step 5: configuration 5 is no deadlock: rule Up is enabled at node 0"},
		{"stem", func(c *Trace) { rewalk(c, []int{1}, []int{1}, []int{0}, []int{0}, []int{0}) }, "unfair: node 2 is enabled all the way round"},
		{"stem", func(c *Trace) {
			c.System.Fairness, c.Loop = protocol.RuleFairness, 2
			rewalk(c, []int{0, 1, 2}, []int{0, 1, 2})
			c.Run = extend(c.Run, must(c.System.At(c.Configs[2]).Moves(0))[1:])
		}, "unfair: rule Wrap is enabled at node 0 all the way round"},
		{"rounds", func(c *Trace) { rewalk(c, []int{0, 1}, []int{2}, []int{0, 1}) }, "step 3: the trace ends before round 2 completes"},
		{"steps", func(c *Trace) { rewalk(c, []int{0}, []int{0}, []int{1}, []int{1}) }, "step 3: the trace should have ended"},
		{"steps", claim("fills"), `not "bound"`},
		{"deadlock", claim("fills"), "the trace reaches Full, in configuration 0\n  Full is true"},
		{"faults", func(c *Trace) { c.Origin = nil }, "needs an origin"},
		{"faults", func(c *Trace) { c.Configs[0][2][1] = 1 }, "in 2 variables, more than scope zero+faults:1 allows"},
		{"faults", func(c *Trace) { c.Origin.Steps[0][0].Node = 1 }, "origin: step 1: it does not lead"},
		{"faults", func(c *Trace) { c.Origin = &protocol.Run{Configs: c.Origin.Configs[1:]} }, "origin: configuration 0 is not the start"},
		{"paper", claim("tef_attracts"), "the trace reaches TEF"},
		{"paper", claim("le_attracts"), "IEF holds nowhere"},
	} {
		trace := fixtures()[c.fixture]
		if err := trace.Replay(); err != nil {
			t.Fatalf("%s: %v", c.fixture, err)
		}
		c.spoil(trace)
		wantRejection(t, trace.Replay(), c.want)
	}
}

func TestEveryAlteredValueAndStepIsRejected(t *testing.T) {
	trace := paperLasso(3, "theorem")
	for i, config := range trace.Configs {
		for node, digits := range config {
			for variable, digit := range digits {
				digits[variable] = (digit + 1) % trace.System.Domains[variable].Size()
				if rejection, ok := trace.Replay().(*Rejection); !ok || rejection.Step != i {
					t.Errorf("configuration %d, node %d, variable %d: got %v", i, node, variable, rejection)
				}
				digits[variable] = digit
			}
		}
	}
	for i, step := range trace.Steps {
		for at := range step {
			other := slices.Clone(step)
			other[at].Rule = (other[at].Rule + 1) % len(trace.System.Model.Rules)
			for _, trace.Steps[i] = range []protocol.Step{other, slices.Delete(slices.Clone(step), at, at+1)} {
				if rejection, ok := trace.Replay().(*Rejection); !ok || rejection.Step != i+1 {
					t.Errorf("step %d as %v: got %v", i+1, trace.Steps[i], rejection)
				}
			}
		}
		trace.Steps[i] = step
	}
	if err := trace.Replay(); err != nil {
		t.Error(err)
	}
}

func TestReplayOnMatchesNames(t *testing.T) {
	trace := paperLasso(3, "theorem")
	edit := func(text string) *protocol.Model { return must(protocol.Parse("edit", `extends "cle-paper" `+text)) }
	if err := trace.ReplayOn(edit("var Add : {ok, plus} | ⊥  drop rule Root  var d : 0..9 | -1")); err != nil {
		t.Errorf("renumbering matters: %v", err)
	}
	for text, want := range map[string]string{
		"def Er_PhMax1(v) = false":                        "step 2: rule Error is not enabled at node 1",
		"drop rule Passive":                               `step 2: unknown rule "Passive"`,
		"drop rule Passive  def T_Start(v) = false":       "step 1: rule Start is not enabled",
		"drop claim theorem":                              `unknown claim "theorem"`,
		"drop start reset":                                `unknown scope "reset"`,
		"predicate Elected = true":                        "Elected holds all the way round",
		"predicate Elected = 1 div (L - 3) == 7":          "step 1: configuration 1 is a model error",
		"var y : bool start reset { Reset(v) y := true }": "node 0 has no value for y",
	} {
		wantRejection(t, trace.ReplayOn(edit(text)), want)
	}
}

// everyStep lists the non-empty sets of moves at distinct nodes, whatever the scheduler.
func everyStep(moves []protocol.Move) [][]protocol.Move {
	steps := [][]protocol.Move{nil}
	for _, move := range moves {
		for _, step := range steps {
			if len(step) == 0 || step[len(step)-1].Node < move.Node {
				steps = append(steps, append(slices.Clip(step), move))
			}
		}
	}
	return steps[1:]
}

// accepted returns the run as a counterexample to a claim, of the first kind that Replay accepts, or nil.
func accepted(system protocol.System, claim *protocol.Claim, run protocol.Run, kinds ...protocol.Kind) *Trace {
	for _, kind := range kinds {
		for loop := range run.Configs {
			trace := &Trace{system, claim, protocol.Counterexample{Run: run, Kind: kind, Loop: loop}}
			closes := run.Configs[loop].Equal(run.Configs[len(run.Steps)])
			if (kind == protocol.LassoKind && closes || kind != protocol.LassoKind && loop == 0) && trace.Replay() == nil {
				return trace
			}
		}
	}
	return nil
}

var allKinds = []protocol.Kind{protocol.StateKind, protocol.StepKind, protocol.DeadlockKind, protocol.LassoKind, protocol.BoundKind}

// Replay is shown every short run. The first that it accepts must have the length and kind that the oracle gives.
func TestReplayAgreesWithTheNaiveChecker(t *testing.T) {
	const maxRuns, maxLength = 100, 4
	seen := map[protocol.Kind]int{}
	for seed := range uint64(60) {
		system, text := randmodel.Small(seed)
		if system.Scope.Faults > 0 || system.Scope.All() && system.Configurations().Int64() > maxRuns {
			continue
		}
		graph, err := naive.Explore(system)
		if err != nil {
			continue
		}
		var levels [][]protocol.Run
		var level []protocol.Run
		for i, config := range graph.Configs {
			if i == 0 || system.Scope.All() {
				level = append(level, protocol.Run{Configs: []protocol.Config{config}})
			}
		}
		for len(level) <= maxRuns && len(levels) <= maxLength {
			levels, level = append(levels, level), nil
			for _, run := range levels[len(levels)-1] {
				for _, step := range everyStep(must(system.At(run.Configs[len(run.Steps)]).AllMoves())) {
					level = append(level, extend(run, step))
				}
			}
		}
		for _, claim := range system.Model.Claims {
			want, err := graph.Check(claim)
			if err != nil {
				continue
			}
			if want.Length >= len(levels) {
				want = naive.Answer{}
			}
			if kind, length := firstAccepted(system, claim, levels); kind != want.Kind || length != want.Length {
				t.Fatalf("seed %d, %s: Replay first accepts %q of length %d, want %+v\n%s", seed, claim.Name, kind, length, want, text)
			}
			seen[want.Kind]++
		}
	}
	for _, kind := range append(allKinds, "") {
		if seen[kind] < 3 {
			t.Errorf("only %d cases of kind %q", seen[kind], kind)
		}
	}
}

func firstAccepted(system protocol.System, claim *protocol.Claim, levels [][]protocol.Run) (protocol.Kind, int) {
	for length, level := range levels {
		for _, kind := range allKinds {
			if slices.ContainsFunc(level, func(run protocol.Run) bool { return accepted(system, claim, run, kind) != nil }) {
				return kind, length
			}
		}
	}
	return "", 0
}
