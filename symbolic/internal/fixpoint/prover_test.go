package fixpoint

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"sync"
	"testing"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// counter is a ring in which each node may count up to 3, and may flip a bit for ever.
const counter = `ring oriented
var x : 0..3
var b : bool
start zero { x := 0; b := false }
rule Count when v.x < 3 { x := v.x + 1 }
rule Flip when true { b := not v.b }
predicate Done = forall(v in V: v.x == 3)
claim done: true leadsto Done
claim soon: true leadsto Done within 2 steps
claim stays: eventually always Done
claim closure: closed Done`

func counterSystem(t *testing.T, fairness protocol.Fairness, scope protocol.Scope) protocol.System {
	t.Helper()
	system := parse(t, counter, 3)
	system.Fairness = fairness
	system.Scope = scope
	return system
}

// proverFor returns a Prover in the scope "all", and its claim.
func proverFor(t *testing.T, system protocol.System, name string) (*Prover, circuit.Claim) {
	t.Helper()
	problem := translate(t, system)
	claim := claimNamed(t, system, problem, name)
	p, err := NewProver(t.Context(), All(problem.System), claim, Options{Memory: limit.NewBudget(plenty), Rounds: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p, claim
}

func TestRefineAddsOneWorstCaseAtATime(t *testing.T) {
	system := bundled(t, "kstate", 3)
	decided, _ := proverFor(t, system, "convergence")
	want, err := decided.Decide(nil)
	for err == nil && !decided.Complete() {
		want, _, err = decided.Refine()
	}
	if err != nil || want.Verdict != protocol.Holds {
		t.Fatalf("%+v, %v", want, err)
	}

	p, _ := proverFor(t, system, "convergence")
	p.AssumeHolds(protocol.Outcome{Verdict: protocol.Holds})
	withSteps := protocol.Outcome{Verdict: protocol.Holds, WorstSteps: want.WorstSteps}
	for i, expected := range []protocol.Outcome{withSteps, want, want} {
		workLeft := i < 2
		if p.Complete() == workLeft {
			t.Errorf("before call %d, Complete is %v", i, p.Complete())
		}
		outcome, improved, err := p.Refine()
		if err != nil || improved != workLeft || !reflect.DeepEqual(outcome, expected) {
			t.Errorf("call %d gives %+v, %v, %v", i, outcome, improved, err)
		}
	}
}

func TestRefineKeepsAWorstCaseThatIsAssumed(t *testing.T) {
	p, _ := proverFor(t, counterSystem(t, protocol.RuleFairness, protocol.Scope{}), "done")
	p.AssumeHolds(protocol.Outcome{Verdict: protocol.Holds, WorstRounds: new(protocol.Worst(77))})
	outcome, _, err := p.Refine()
	if err != nil || !p.Complete() || *outcome.WorstSteps != protocol.Unbounded || *outcome.WorstRounds != 77 {
		t.Errorf("%+v, %v", outcome, err)
	}
}

func TestHasLassoHeedsFairness(t *testing.T) {
	for fairness, want := range map[protocol.Fairness]bool{protocol.NodeFairness: true, protocol.RuleFairness: false} {
		p, _ := proverFor(t, counterSystem(t, fairness, protocol.Scope{}), "soon")
		if found, err := p.HasLasso(); err != nil || found != want {
			t.Errorf("under %s fairness: %v, %v", fairness, found, err)
		}
	}
}

// Under node fairness the claims fail, so only a Prover that relies on the core can say that they hold.
func TestDecideLooksForCyclesOnlyInTheCore(t *testing.T) {
	system := counterSystem(t, protocol.NodeFairness, protocol.Scope{})
	for _, name := range []string{"done", "stays"} {
		p, _ := proverFor(t, system, name)
		if outcome, err := p.Decide(nil); err != nil || outcome.Verdict != protocol.Fails {
			t.Errorf("%s without a core: %+v, %v", name, outcome, err)
		}
		p, claim := proverFor(t, system, name)
		done := claim.P
		if claim.Waits() {
			done = claim.Q
		}
		if outcome, err := p.Decide([]aig.Lit{done}); err != nil || outcome.Verdict != protocol.Holds {
			t.Errorf("%s with a core: %+v, %v", name, outcome, err)
		}
	}
}

func TestAReleasedSetGivesAnInternalErrorAndNoVerdict(t *testing.T) {
	p, _ := proverFor(t, counterSystem(t, protocol.RuleFairness, protocol.Scope{}), "closure")
	p.space.release()
	outcome, err := p.Decide(nil)
	if err == nil || limit.Reached(err) || !strings.Contains(err.Error(), "internal error") {
		t.Errorf("the error is %v", err)
	}
	if outcome.Verdict != protocol.Unknown {
		t.Errorf("the verdict is %q", outcome.Verdict)
	}
}

func TestAClosedProverGivesNoVerdict(t *testing.T) {
	p, _ := proverFor(t, counterSystem(t, protocol.RuleFairness, protocol.Scope{}), "closure")
	p.Close()
	if outcome, err := p.Decide(nil); !errors.Is(err, errClosed) || outcome.Verdict != protocol.Unknown {
		t.Errorf("%+v, %v", outcome, err)
	}
}

// sharedScope is an explored scope, and a claim in it with the outcomes that it has when nothing disturbs the work.
type sharedScope struct {
	scope *Scope
	claim circuit.Claim
	want  []protocol.Outcome
}

func newSharedScope(t *testing.T) sharedScope {
	t.Helper()
	system := counterSystem(t, protocol.NodeFairness, protocol.Scope{Start: "zero", Faults: 1})
	problem := translate(t, system)
	opts := Options{Memory: limit.NewBudget(plenty)}
	scope, _, err := scopeOf(t.Context(), system, problem, opts)
	if err != nil {
		t.Fatal(err)
	}
	claim := claimNamed(t, system, problem, "soon")
	want, err := prove(t.Context(), scope, claim, opts)
	if err != nil {
		t.Fatal(err)
	}
	return sharedScope{scope: scope, claim: claim, want: want}
}

func TestProversShareAScopeAndABudget(t *testing.T) {
	s := newSharedScope(t)
	opts := Options{Memory: limit.NewBudget(plenty)}
	var workers sync.WaitGroup
	for range 4 {
		workers.Go(func() {
			if got, err := prove(t.Context(), s.scope, s.claim, opts); err != nil || !reflect.DeepEqual(got, s.want) {
				t.Errorf("%+v, %v", got, err)
			}
		})
	}
	workers.Wait()
}

func TestAContextThatEndsAnywhereGivesALimit(t *testing.T) {
	s := newSharedScope(t)
	for stopAt := 1; ; stopAt += 1 + stopAt/16 {
		ctx, cancel := context.WithCancel(t.Context())
		polls := 0
		counting := limit.WithPause(ctx, func() {
			polls++
			if polls == stopAt {
				cancel()
			}
		})
		opts := Options{Memory: limit.NewBudget(plenty)}
		_, err := prove(counting, s.scope, s.claim, opts)
		cancel()
		if polls < stopAt {
			return
		}
		if !limit.Reached(err) || !errors.Is(err, context.Canceled) || !hasFree(opts.Memory, plenty) {
			t.Fatalf("a stop at poll %d gives %v, or leaves memory held", stopAt, err)
		}
	}
}

func TestAnyBudgetGivesALimitOrTheSameOutcomes(t *testing.T) {
	s := newSharedScope(t)
	var limits, answers int
	for bytes := int64(1); bytes < 1<<20; bytes += 1 + bytes/8 {
		opts := Options{Memory: limit.NewBudget(bytes)}
		got, err := prove(t.Context(), s.scope, s.claim, opts)
		switch {
		case errors.Is(err, limit.ErrMemory):
			limits++
		case err == nil && reflect.DeepEqual(got, s.want):
			answers++
		default:
			t.Errorf("with %d bytes: %+v, %v", bytes, got, err)
		}
		if !hasFree(opts.Memory, bytes) {
			t.Errorf("with %d bytes, some stay held", bytes)
		}
	}
	if limits == 0 || answers == 0 {
		t.Errorf("%d limits and %d answers", limits, answers)
	}
}
