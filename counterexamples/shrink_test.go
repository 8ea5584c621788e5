package counterexamples

import (
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"cleck/protocol"
)

// stillFails takes other steps, or starts elsewhere, and reports whether that too is a counterexample of the kind.
func stillFails(trace *Trace, first protocol.Config, steps []protocol.Step) bool {
	run := emptyRun(first)
	run.Origin = trace.Origin
	for _, step := range steps {
		enabled, _ := trace.System.At(lastConfig(run)).AllMoves() // none, in a model error
		var taken []protocol.Move
		for _, move := range enabled {
			if slices.Contains(step, move.Activation) {
				taken = append(taken, move)
			}
		}
		if len(taken) < len(step) {
			return false
		}
		run = extend(run, taken)
	}
	return accepted(trace.System, trace.Claim, run, trace.Kind) != nil
}

func wantEveryActivationNeeded(t *testing.T, name string, trace *Trace) {
	t.Helper()
	for i, step := range trace.Steps {
		for at, activation := range step {
			steps := slices.Clone(trace.Steps)
			steps[i] = withoutActivation(step, at)
			if stillFails(trace, trace.Configs[0], steps) {
				t.Errorf("%s: step %d does not need %v", name, i+1, activation)
			}
		}
	}
}

func wantPlainestValues(t *testing.T, name string, trace *Trace) {
	t.Helper()
	for node, digits := range trace.Configs[0] {
		for variable := range digits {
			for _, digit := range betterDigits(trace, node, variable) {
				first := trace.Configs[0].Clone()
				first[node][variable] = digit
				if stillFails(trace, first, trace.Steps) {
					t.Errorf("%s: variable %d of node %d could be plainer", name, variable, node)
				}
			}
		}
	}
}

// betterDigits lists what shrinking would prefer in one place of the first configuration: a plainer value, or no fault.
func betterDigits(trace *Trace, node, variable int) []int {
	digit := trace.Configs[0][node][variable]
	order := trace.System.Domains[variable].ByPlainness()
	plainer := order[:slices.Index(order, digit)]
	if trace.Origin == nil {
		return plainer
	}
	beforeFaults := lastConfig(*trace.Origin)[node][variable]
	if digit == beforeFaults {
		return nil
	}
	return append(plainer, beforeFaults)
}

func TestShrinkReachesALocalMinimum(t *testing.T) {
	changed := 0
	for name, trace := range randomTraces(200) {
		before := fileText(trace)
		shrunk := trace.Shrink(t.Context())
		err := shrunk.Replay()
		if err != nil || shrunk.Kind != trace.Kind || len(shrunk.Steps) != len(trace.Steps) {
			t.Fatalf("%s: %s of %d steps became %s of %d: %v",
				name, trace.Kind, len(trace.Steps), shrunk.Kind, len(shrunk.Steps), err)
		}
		if fileText(trace) != before {
			t.Fatalf("%s: Shrink changed its receiver", name)
		}
		after := fileText(shrunk)
		if again := trace.Shrink(t.Context()); fileText(again) != after {
			t.Errorf("%s: Shrink is not deterministic", name)
		}
		wantEveryActivationNeeded(t, name, shrunk)
		wantPlainestValues(t, name, shrunk)
		if after != before {
			changed++
		}
	}
	if changed < 50 {
		t.Errorf("only %d traces shrank", changed)
	}
}

func TestShrinkBisectsALargeDomain(t *testing.T) {
	model := must(protocol.Parse("large", `
var x : 0..999999
rule R when false { x := 0 }
claim c: always forall(v in V: v.x < 654321)`))
	first := protocol.Config{{77}, {900000}, {5000}}
	trace := traceOf(systemOf(model, 3, "all"), "c", protocol.StateKind, emptyRun(first))
	got := trace.Shrink(t.Context()).Configs[0]
	want := protocol.Config{{0}, {654321}, {0}}
	if !got.Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestShrinkLeavesAlone(t *testing.T) {
	trace := counterTrace("all", "low", protocol.StateKind, counts(3, 3, 3), nil)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if !reflect.DeepEqual(trace.Shrink(cancelled).Configs[0], counts(3, 3, 3)) {
		t.Error("Shrink went on after its context had ended")
	}
	trace.Kind = protocol.LassoKind
	if !reflect.DeepEqual(trace.Shrink(t.Context()).Configs[0], counts(3, 3, 3)) {
		t.Error("Shrink changed a trace that is no counterexample")
	}
}

// BenchmarkShrink shrinks 100 random steps from an arbitrary configuration of cle-paper on 8 nodes.
func BenchmarkShrink(b *testing.B) {
	model := must(protocol.Parse("long", `extends "cle-paper"
claim long: true leadsto CF and IEF and LE within 100 steps`))
	system := systemOf(model, 8, "all")
	random := rand.New(rand.NewPCG(1, 1))
	run := randomWalk(system, randomStart(system, random), 100, random)
	trace := traceOf(system, "long", protocol.BoundKind, run)
	if err := trace.Replay(); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		trace.Shrink(b.Context())
	}
}
