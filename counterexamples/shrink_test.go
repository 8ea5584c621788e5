package counterexamples

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

// randomTraces yields the counterexamples that random walks meet in random systems.
func randomTraces(seeds uint64) iter.Seq2[string, *Trace] {
	return func(yield func(string, *Trace) bool) {
		for seed := range seeds {
			system, _ := randmodel.Small(seed)
			random := rand.New(rand.NewPCG(seed, 2))
			run := randomWalk(system, randomStart(system, random), random.IntN(7), random)
			for _, claim := range system.Model.Claims {
				if trace := accepted(system, claim, run, allKinds...); trace != nil && !yield(fmt.Sprint("seed ", seed, ", ", claim.Name), trace) {
					return
				}
			}
		}
	}
}

func randomWalk(system protocol.System, run protocol.Run, length int, random *rand.Rand) protocol.Run {
	for range length {
		if step := randomStep(system, run.Configs[len(run.Steps)], random); step != nil {
			run = extend(run, step)
		}
	}
	return run
}

func randomStart(system protocol.System, random *rand.Rand) protocol.Run {
	arbitrary := randmodel.Config(system.Instance, random)
	if system.Scope.All() {
		return protocol.Run{Configs: []protocol.Config{arbitrary}}
	}
	run := protocol.Run{Configs: []protocol.Config{must(system.Start(system.Scope.Start))}}
	if system.Scope.Faults == 0 {
		return run
	}
	origin := randomWalk(system, run, 2, random)
	first := origin.Configs[len(origin.Steps)].Clone()
	for range system.Scope.Faults {
		node := random.IntN(len(first))
		first[node][0] = arbitrary[node][0]
	}
	return protocol.Run{Configs: []protocol.Config{first}, Origin: &origin}
}

// stillFails takes other steps, or starts elsewhere, and reports whether that too is a counterexample of the kind.
func stillFails(trace *Trace, first protocol.Config, steps []protocol.Step) bool {
	run := protocol.Run{Configs: []protocol.Config{first}, Origin: trace.Origin}
	for i, step := range steps {
		moves, _ := trace.System.At(run.Configs[i]).AllMoves()
		if moves = slices.DeleteFunc(moves, func(m protocol.Move) bool { return !slices.Contains(step, m.Activation) }); len(moves) < len(step) {
			return false
		}
		run = extend(run, moves)
	}
	return accepted(trace.System, trace.Claim, run, trace.Kind) != nil
}

func checkShrunk(t *testing.T, name string, trace *Trace) {
	t.Helper()
	for i, step := range trace.Steps {
		for at := range step {
			steps := slices.Clone(trace.Steps)
			if steps[i] = slices.Delete(slices.Clone(step), at, at+1); stillFails(trace, trace.Configs[0], steps) {
				t.Errorf("%s: step %d does not need %v", name, i+1, step[at])
			}
		}
	}
	for node, digits := range trace.Configs[0] {
		for variable, digit := range digits {
			order := trace.System.Domains[variable].ByPlainness()
			plainer := order[:slices.Index(order, digit)]
			if origin := trace.Origin; origin != nil {
				unharmed := origin.Configs[len(origin.Steps)][node][variable]
				if plainer = append(plainer, unharmed); unharmed == digit {
					continue
				}
			}
			for _, other := range plainer {
				first := trace.Configs[0].Clone()
				if first[node][variable] = other; stillFails(trace, first, trace.Steps) {
					t.Errorf("%s: variable %d of node %d could be plainer", name, variable, node)
				}
			}
		}
	}
}

func TestShrinkReachesALocalMinimum(t *testing.T) {
	changed := 0
	for name, trace := range randomTraces(200) {
		before := must(trace.MarshalJSON())
		shrunk := trace.Shrink(t.Context())
		if err := shrunk.Replay(); err != nil || shrunk.Kind != trace.Kind || len(shrunk.Steps) != len(trace.Steps) {
			t.Fatalf("%s: %s of %d steps became %s of %d: %v", name, trace.Kind, len(trace.Steps), shrunk.Kind, len(shrunk.Steps), err)
		}
		if !slices.Equal(before, must(trace.MarshalJSON())) {
			t.Fatalf("%s: Shrink changed its receiver", name)
		}
		after := must(shrunk.MarshalJSON())
		if !slices.Equal(after, must(trace.Shrink(t.Context()).MarshalJSON())) {
			t.Errorf("%s: Shrink is not deterministic", name)
		}
		if checkShrunk(t, name, shrunk); !slices.Equal(before, after) {
			changed++
		}
	}
	if changed < 50 {
		t.Errorf("only %d traces shrank", changed)
	}
}

func TestShrinkBisectsALargeDomain(t *testing.T) {
	system := systemOf(must(protocol.Parse("large", "var x : 0..999999 rule R when false { x := 0 } claim c: always forall(v in V: v.x < 654321)")), 3, "all")
	trace := traceOf(system, "c", protocol.StateKind, walk(system.Instance, protocol.Config{{77}, {900000}, {5000}}))
	if got, want := trace.Shrink(t.Context()).Configs[0], (protocol.Config{{0}, {654321}, {0}}); !got.Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestShrinkLeavesAlone(t *testing.T) {
	system := counterSystem("all")
	trace := traceOf(system, "low", protocol.StateKind, walk(system.Instance, counts(3, 3, 3)))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if !reflect.DeepEqual(trace.Shrink(cancelled).Configs[0], counts(3, 3, 3)) {
		t.Error("Shrink went on after its context had ended")
	}
	if trace.Kind = protocol.LassoKind; !reflect.DeepEqual(trace.Shrink(t.Context()).Configs[0], counts(3, 3, 3)) {
		t.Error("Shrink changed a trace that is no counterexample")
	}
}

// BenchmarkShrink shrinks 100 random steps from an arbitrary configuration of cle-paper on 8 nodes.
func BenchmarkShrink(b *testing.B) {
	system := systemOf(must(protocol.Parse("long", `extends "cle-paper" claim long: true leadsto CF and IEF and LE within 100 steps`)), 8, "all")
	random := rand.New(rand.NewPCG(1, 1))
	trace := traceOf(system, "long", protocol.BoundKind, randomWalk(system, randomStart(system, random), 100, random))
	if err := trace.Replay(); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		trace.Shrink(b.Context())
	}
}
