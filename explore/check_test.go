package explore

import (
	"context"
	"errors"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"cleck/counterexamples"
	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// result is all that Check reports.
type result struct {
	counts     Counts
	outcomes   []protocol.Outcome
	modelError *protocol.ModelError
}

// checkAll checks every claim of a system. Any error but a model error fails the test.
func checkAll(ctx context.Context, t *testing.T, system protocol.System, opts Options) result {
	t.Helper()
	var got result
	claims := naive.Cases(system.Instance)
	counts, err := Check(ctx, system, claims, opts, func(_ *protocol.Claim, outcome protocol.Outcome) {
		got.outcomes = append(got.outcomes, outcome)
	})
	if err != nil && !errors.As(err, &got.modelError) {
		t.Fatal(err)
	}
	if got.modelError != nil && got.outcomes != nil {
		t.Fatalf("verdicts were reported before %v", err)
	}
	if counts != nil {
		got.counts = *counts
	}
	return got
}

func openStore(t *testing.T) *Store {
	t.Helper()
	store, err := OpenStore(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := store.Close(); err != nil {
			t.Error(err)
		}
	})
	return store
}

func expectReplay(t *testing.T, system protocol.System, claim *protocol.Claim, c *protocol.Counterexample) {
	t.Helper()
	trace := counterexamples.Trace{System: system, Claim: claim, Counterexample: *c}
	if err := trace.Replay(); err != nil {
		t.Fatalf("%s: %v", claim.Name, err)
	}
}

// systemOf puts the declarations of a model on an oriented ring of n nodes.
func systemOf(t *testing.T, declarations string, n int, scope protocol.Scope) protocol.System {
	t.Helper()
	return testenv.System(t, "protocol test\nring oriented\n"+declarations, n, scope)
}

// The origin of a trace is looked for among the fault-free states, which are then on disk. Their keys have two words.
func TestOriginOfAFaultInAStore(t *testing.T) {
	system := systemOf(t, `
		var x : 0..3
		rule Reset when v.x == 3 { x := 1 }
		start ones { x := 1 }
		claim nonzero: always forall(v in V: v.index != 0 or v.x != 0)
	`, 40, protocol.Scope{Start: "ones", Faults: 1})
	inRAM := checkAll(t.Context(), t, system, Options{Workers: 1})
	stored := checkAll(t.Context(), t, system, Options{Workers: 1, Store: openStore(t)})
	if verdict := stored.outcomes[0].Verdict; verdict != protocol.Fails {
		t.Fatalf("the verdict is %s", verdict)
	}
	expectReplay(t, system, system.Model.Claims[0], stored.outcomes[0].Counterexample)
	if !reflect.DeepEqual(stored, inRAM) {
		t.Errorf("with a store:\n%+v, want\n%+v", stored, inRAM)
	}
}

// Path lengths are kept in 16 bits while they fit. Here node 0 counts up to a number near where they stop fitting.
func TestWorstCaseAroundSixteenBits(t *testing.T) {
	for _, steps := range []protocol.Worst{65533, 65534, 65535} {
		system := systemOf(t, strings.ReplaceAll(`
			var high : 0..255
			var low : 0..255
			def Count(v) = 256 * v.high + v.low
			rule Next when v.index == 0 and Count(v) < STEPS {
				high := (Count(v) + 1) div 256
				low := (Count(v) + 1) mod 256
			}
			start zero { high := 0; low := 0 }
			claim ends: true leadsto exists(v in V: Count(v) == STEPS)
		`, "STEPS", strconv.Itoa(int(steps))), 3, protocol.Scope{Start: "zero"})
		outcome := checkAll(t.Context(), t, system, Options{Workers: 1}).outcomes[0]
		if outcome.Verdict != protocol.Holds || *outcome.WorstSteps != steps {
			t.Errorf("for %d steps: %+v", steps, outcome)
		}
	}
}

func TestOnListedIsCalledOnlyForAWholeScope(t *testing.T) {
	const counters = "var x : 0..3  start s { x := 0 }  rule R when v.x < 3 { x := v.x + 1 }  claim ends: silent"
	system := systemOf(t, counters, 3, protocol.Scope{Start: "s"})
	calls := 0
	opts := Options{OnListed: func() { calls++ }}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	checkAll(ended, t, system, opts)
	if calls != 0 {
		t.Errorf("an interrupted check called it %d times", calls)
	}
	checkAll(t.Context(), t, system, opts)
	if calls != 1 {
		t.Errorf("a whole check called it %d times", calls)
	}
}

func TestLimitsMakeVerdictsUnknown(t *testing.T) {
	const everyNodeFlips = `
		var x : 0..1
		rule Flip when true { x := 1 - v.x }
		start zero { x := 0 }
		claim anything: always true`
	// Node 0 can delay node 1 for any number of steps. A bound is appended to the claim.
	const delayed = `
		fairness node
		var x : 0..1
		rule Idle when v.index == 0 { x := v.x }
		rule Set when v.index == 1 and v.x == 0 { x := 1 }
		start zero { x := 0 }
		claim set: true leadsto exists(v in V: v.x == 1)`
	fromZero := protocol.Scope{Start: "zero"}
	interrupted, interrupt := context.WithCancelCause(t.Context())
	interrupt(errors.New("interrupted"))
	cases := []struct {
		ctx    context.Context
		system protocol.System
		reason string
	}{
		{
			ctx:    interrupted,
			system: systemOf(t, everyNodeFlips, 3, fromZero),
			reason: "interrupted while starting",
		},
		{
			ctx:    t.Context(),
			system: systemOf(t, everyNodeFlips, 31, protocol.Scope{}),
			reason: "scope all has 2.1e+09 configurations, too many to list",
		},
		{
			ctx:    t.Context(),
			system: systemOf(t, everyNodeFlips, 23, fromZero),
			reason: "a configuration has more than 4194304 steps",
		},
		{
			ctx:    t.Context(),
			system: systemOf(t, delayed+" within 5 rounds", 33, fromZero),
			reason: "rounds are counted on rings of up to 32 nodes",
		},
		{
			ctx:    t.Context(),
			system: systemOf(t, delayed+" within 100001 steps", 3, fromZero),
			reason: "the bound is exceeded only by runs of over 100000 steps",
		},
	}
	for _, c := range cases {
		outcome := checkAll(c.ctx, t, c.system, Options{}).outcomes[0]
		if outcome.Verdict != protocol.Unknown || !strings.HasPrefix(outcome.Reason, c.reason) {
			t.Errorf("got %+v, want unknown: %s", outcome, c.reason)
		}
	}
}
