package symbolic

import (
	"context"
	"errors"
	"os"
	"testing"

	"cleck/counterexamples"
	"cleck/explore"
	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

type outcomes map[*protocol.Claim]protocol.Outcome

// checkAll runs Check, and fails unless each claim is reported once and each counterexample replays.
func checkAll(t *testing.T, ctx context.Context, system protocol.System, claims []*protocol.Claim, opts Options) (outcomes, error) {
	t.Helper()
	got := outcomes{}
	err := Check(ctx, system, claims, opts, func(claim *protocol.Claim, outcome protocol.Outcome) {
		if _, twice := got[claim]; twice {
			t.Errorf("%s is reported twice", claim.Name)
		}
		got[claim] = outcome
		replay(t, system, claim, outcome)
	})
	if err == nil && len(got) != len(claims) {
		t.Errorf("%d of %d claims are reported", len(got), len(claims))
	}
	return got, err
}

func replay(t *testing.T, system protocol.System, claim *protocol.Claim, outcome protocol.Outcome) {
	t.Helper()
	if c := outcome.Counterexample; c != nil {
		trace := counterexamples.Trace{System: system, Claim: claim, Counterexample: *c}
		if err := trace.Replay(); err != nil {
			t.Errorf("the %s of %s does not replay: %v", c.Kind, claim.Name, err)
		}
	}
}

// seeds is how many random systems a property test tries.
func seeds(quick uint64) uint64 {
	if os.Getenv("CLECK_SLOW") != "" {
		return 5 * quick
	}
	return quick
}

type answers map[*protocol.Claim]naive.Answer

// naiveAnswers returns nil if the system has a model error. It declines systems that would take the oracle seconds.
func naiveAnswers(system protocol.System) (want answers, feasible bool) {
	graph, err := naive.Explore(system)
	if err != nil {
		return nil, true
	}
	if graph.Transitions > 800 {
		return nil, false
	}
	want = answers{}
	for _, claim := range system.Model.Claims {
		if want[claim], err = graph.Check(claim); err != nil {
			return nil, true
		}
	}
	return want, true
}

// explicitAnswers returns nil if the system has a model error.
func explicitAnswers(t *testing.T, system protocol.System) answers {
	want := answers{}
	_, err := explore.Check(t.Context(), system, system.Model.Claims, explore.Options{Rounds: true, Workers: 1},
		func(claim *protocol.Claim, outcome protocol.Outcome) { want[claim] = naive.AnswerOf(outcome) })
	if _, isModelError := errors.AsType[*protocol.ModelError](err); isModelError {
		return nil
	} else if err != nil {
		t.Fatal(err)
	}
	return want
}

// eachSystem runs a test on some random systems, and stops with the first on which it fails.
func eachSystem(t *testing.T, first, count uint64, test func(protocol.System)) {
	t.Helper()
	for seed := first; seed < first+seeds(count); seed++ {
		system, text := randmodel.Small(seed)
		if test(system); t.Failed() {
			t.Fatalf("seed %d, %v, from %s, %s, fairness %s:\n%s", seed, system.Ring, system.Scope, system.Scheduler, system.Fairness, text)
		}
	}
}

func expect(t *testing.T, claim *protocol.Claim, got protocol.Outcome, want naive.Answer) {
	t.Helper()
	if c := got.Counterexample; naive.AnswerOf(got) != want || c != nil && !c.Minimal {
		t.Errorf("%s: got %+v %s, want %+v, minimal", claim.Name, naive.AnswerOf(got), got.Reason, want)
	}
	if waits := claim.Q != nil && got.Verdict == protocol.Holds; waits != (got.WorstSteps != nil) || waits != (got.WorstRounds != nil) {
		t.Errorf("%s %s with the worst cases %v and %v", claim.Name, got.Verdict, got.WorstSteps, got.WorstRounds)
	}
}

func agree(t *testing.T, system protocol.System, want answers) {
	t.Helper()
	got, err := checkAll(t, t.Context(), system, system.Model.Claims, Options{Rounds: true})
	if _, isModelError := errors.AsType[*protocol.ModelError](err); isModelError != (want == nil) || err != nil && (!isModelError || len(got) > 0) {
		t.Errorf("error %v after %d verdicts, where the oracle has %d", err, len(got), len(want))
	}
	for claim, answer := range want {
		expect(t, claim, got[claim], answer)
	}
}

func TestAgreesWithTheNaiveChecker(t *testing.T) {
	eachSystem(t, 0, 40, func(system protocol.System) {
		if want, feasible := naiveAnswers(system); feasible {
			agree(t, system, want)
		}
	})
}

func TestAgreesWithTheExplicitEngine(t *testing.T) {
	eachSystem(t, 1000, 40, func(system protocol.System) { agree(t, system, explicitAnswers(t, system)) })
}
