package counterexamples

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// clocks has long traces of every kind. Node 0 counts, and the others flip a bit that nothing needs.
const clocks = `protocol clocks
ring oriented
fairness none
param K = 10
var x : 0..K
var bit : bool
rule Count when v.index == 0 and v.x < K { x := v.x + 1 }
rule Flip when v.index == 1 and forall(u in N(v): u.x < K) { bit := not v.bit }
start zero { x := 0; bit := false }
predicate Done = exists(v in V: v.x == K)
claim state: always not Done
claim step: closed not Done
claim deadlock: true leadsto false
claim steps: true leadsto false within K steps
claim rounds: true leadsto false within K div 2 rounds
claim lasso: true leadsto Done
`

// longTrace is a trace of clocks with some steps, in each of which some nodes move.
func longTrace(scope, claim string, kind protocol.Kind, length int, nodes ...int) *Trace {
	model := must(protocol.Parse("clocks.ring", clocks))
	system := must(model.On(protocol.NewRing(3), map[string]string{"K": fmt.Sprint(length)})).System()
	system.Scope = must(protocol.ParseScope(scope))
	start := must(system.Start("zero"))
	run := emptyRun(start)
	for range length {
		evaluator := system.At(lastConfig(run))
		next := lastConfig(run).Clone()
		var step protocol.Step
		for _, node := range nodes {
			move := must(evaluator.Moves(node))[0]
			next[node] = move.To
			step = append(step, move.Activation)
		}
		run.Configs = append(run.Configs, next)
		run.Steps = append(run.Steps, step)
	}
	if system.Scope.Faults > 0 {
		run.Origin = new(emptyRun(start))
	}
	return traceOf(system, claim, kind, run)
}

func countActivations(trace *Trace) int {
	return len(slices.Concat(trace.Steps...))
}

// Work that is quadratic in these lengths takes minutes.
func TestLongTracesArePrompt(t *testing.T) {
	testenv.Slow(t)
	const length = 10_000
	traces := map[string]*Trace{
		"one node": longTrace("zero", "state", protocol.StateKind, 4*length, 0),
		"step":     longTrace("zero+faults:1", "step", protocol.StepKind, length, 0, 1),
		"deadlock": longTrace("zero", "deadlock", protocol.DeadlockKind, length, 0, 1),
		"rounds":   longTrace("zero", "rounds", protocol.BoundKind, length, 0, 1),
		"lasso":    longTrace("all", "lasso", protocol.LassoKind, length, 1),
	}
	for name, trace := range traces {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
			defer cancel()
			if err := trace.Shrink(ctx).Render(io.Discard, "text"); err != nil {
				t.Error(err)
			}
			if ctx.Err() != nil {
				t.Error("shrinking and rendering did not end in time")
			}
		})
	}
}

func TestShrinkingALongTraceRepeats(t *testing.T) {
	trace := longTrace("zero", "steps", protocol.BoundKind, 2000, 0, 1)
	shrunk := trace.Shrink(t.Context())
	if countActivations(shrunk) >= countActivations(trace) {
		t.Error("no activation was dropped")
	}
	if fileText(trace.Shrink(t.Context())) != fileText(shrunk) {
		t.Error("two runs differ")
	}
}

func TestRoundsAreCountedFromTheConfigurationThatFits(t *testing.T) {
	text := rendered(t, longTrace("zero", "rounds", protocol.BoundKind, 100, 0, 1), "text")
	if !strings.Contains(text, "After 50 rounds from configuration 50,") {
		t.Errorf("got %.300s", text)
	}
}

func TestTraceTooLongToDraw(t *testing.T) {
	trace := longTrace("zero", "state", protocol.StateKind, 84_000, 0)
	err := trace.Render(io.Discard, "svg")
	if err == nil || !strings.Contains(err.Error(), "too many to draw: on 3 nodes the most is 83332") {
		t.Errorf("got %v", err)
	}
	var page strings.Builder
	err = WriteReport(&page, "clocks", []ReportRow{{Claim: "state", Verdict: "fails", Trace: trace}})
	if err != nil || !strings.Contains(page.String(), "too long to show") {
		t.Errorf("the report does not keep its table: %v", err)
	}
}
