package symbolic

import (
	"context"
	"errors"
	"os"
	"testing"

	"cleck/counterexamples"
	"cleck/internal/naive"
	"cleck/internal/randmodel"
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

// oracle gives the answers of the naive checker, or nil if the system has a model error.
func oracle(system protocol.System) map[*protocol.Claim]naive.Answer {
	graph, err := naive.Explore(system)
	if err != nil {
		return nil
	}
	answers := map[*protocol.Claim]naive.Answer{}
	for _, claim := range system.Model.Claims {
		if answers[claim], err = graph.Check(claim); err != nil {
			return nil
		}
	}
	return answers
}

func TestAgreesWithTheNaiveChecker(t *testing.T) {
	for seed := range seeds(25) {
		system, text := randmodel.Small(seed)
		want := oracle(system)
		got, err := checkAll(t, t.Context(), system, system.Model.Claims, Options{Rounds: true})
		if _, isModelError := errors.AsType[*protocol.ModelError](err); isModelError != (want == nil) || err != nil && (!isModelError || len(got) > 0) {
			t.Errorf("error %v after %d verdicts; the naive checker has answers: %v", err, len(got), want != nil)
		}
		for claim, answer := range want {
			if c := got[claim].Counterexample; naive.AnswerOf(got[claim]) != answer || c != nil && !c.Minimal {
				t.Errorf("%s: got %+v %s, want %+v", claim.Name, naive.AnswerOf(got[claim]), got[claim].Reason, answer)
			}
		}
		if t.Failed() {
			t.Fatalf("seed %d, from %s, %s, fairness %s:\n%s", seed, system.Scope, system.Scheduler, system.Fairness, text)
		}
	}
}
