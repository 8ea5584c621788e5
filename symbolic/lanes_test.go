package symbolic

import (
	"context"
	"fmt"
	"reflect"
	"testing"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/testkit/naive"
	"cleck/protocol"
	"cleck/symbolic/internal/fixpoint"
)

// A race hides the mistakes of whoever loses it, so these tests run each side alone.

// idleChecker is a checker in the scope "all" that has started no work.
func idleChecker(t *testing.T, system protocol.System) *checker {
	t.Helper()
	c := &checker{system: system, opts: Options{Rounds: true}.withDefaults(), abort: func(err error) { t.Error(err) }}
	c.closures.ctx, c.closures.known = context.Background(), map[aig.Lit]*closure{}
	var err error
	if c.pool, err = newPool(c.opts); err == nil {
		c.problem, err = translate(t.Context(), system, nil, c.opts.Memory)
	}
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func argue(t *testing.T, c *checker, claim *protocol.Claim) *argument {
	return &argument{checker: c, trial: newTrial(t.Context(), claim, c.claims[claim], nil)}
}

// eachInScopeAll runs a test on the random systems without model errors, with the answers of the explicit engine.
func eachInScopeAll(t *testing.T, first, count uint64, test func(*checker, answers)) {
	t.Helper()
	eachSystem(t, first, count, func(system protocol.System) {
		system.Scope = protocol.Scope{}
		if want := explicitAnswers(t, system); want != nil {
			c := idleChecker(t, system)
			defer c.pool.Close()
			test(c, want)
		}
	})
}

func TestBDDsAloneDecideEveryClaim(t *testing.T) {
	eachInScopeAll(t, 200, 80, func(c *checker, want answers) {
		opts := fixpoint.Options{Memory: limit.NewBudget(1 << 30), Rounds: true}
		for _, claim := range c.system.Model.Claims {
			bdds, err := fixpoint.NewProver(t.Context(), fixpoint.All(c.System), c.claims[claim], opts)
			if err != nil {
				t.Fatal(err)
			}
			outcome, err := bdds.Decide(nil)
			for err == nil && !bdds.Complete() {
				replay(t, c.system, claim, outcome)
				if outcome.Verdict != want[claim].Verdict {
					t.Errorf("%s %s at first", claim.Name, outcome.Verdict)
				}
				outcome, _, err = bdds.Refine()
			}
			bdds.Close()
			if err != nil {
				t.Fatal(err)
			}
			replay(t, c.system, claim, outcome)
			expect(t, claim, outcome, want[claim])
		}
	})
}

func TestSATAloneFindsTheCounterexampleThatIsReported(t *testing.T) {
	eachInScopeAll(t, 2000, 25, func(c *checker, want answers) {
		raced, err := checkAll(t, t.Context(), c.system, c.system.Model.Claims, Options{Workers: 1 + len(c.system.Model.Rules)%3})
		if err != nil {
			t.Fatal(err)
		}
		for claim, answer := range want {
			if answer.Verdict != protocol.Fails || answer.Length > satLength {
				continue
			}
			var alone protocol.Outcome
			if err := c.refute(newTrial(t.Context(), claim, c.claims[claim], func(o protocol.Outcome) { alone = o })); err != nil {
				t.Fatal(err)
			}
			if naive.AnswerOf(alone) != answer || !reflect.DeepEqual(alone, raced[claim]) {
				t.Errorf("%s: SAT alone gives %+v, the race %+v, the explicit engine %+v", claim.Name, alone.Counterexample, raced[claim].Counterexample, answer)
			}
		}
	})
}

func TestLocalRepairProvesOnlyWhatHolds(t *testing.T) {
	const mending = `ring oriented
var x : 0..2
var b : bool
rule Mend when v.x == 2 %s { x := %s }
rule Other when %s { b := not v.b %s }
predicate Q = forall(v in V: v.x != 2)
claim reaches: true leadsto Q
claim at_once: true leadsto Q within 1 rounds`
	proofs, refusals := 0, 0
	for _, parts := range [][4]string{
		{"", "0", "v.x != 2", ""},
		{"", "v.left.x", "v.x != 2", ""},                  // a move may fail to mend
		{"and v.left.x != 2", "0", "v.x != 2", ""},        // a node may have to wait
		{"", "0", "v.x != 2", "; x := v.left.x"},          // the fault can come back
		{"", "0", "true", ""},                             // the node may keep busy with its other rule
		{"and v.left.b", "0", "not v.left.b", "; x := 0"}, // no one rule stays enabled
	} {
		system := parse(t, fmt.Sprintf(mending, parts[0], parts[1], parts[2], parts[3]), 3)
		for _, system.Fairness = range []protocol.Fairness{protocol.NoFairness, protocol.NodeFairness, protocol.RuleFairness} {
			c, want := idleChecker(t, system), explicitAnswers(t, system)
			for claim, answer := range want {
				a := argue(t, c, claim)
				switch proved := a.repaired(); {
				case a.err != nil:
					t.Fatal(a.err)
				case !proved:
					refusals++
				case answer.Verdict != protocol.Holds || answer.WorstRounds != 1:
					t.Errorf("%q under %s fairness: %s is proved, but the answer is %+v", parts, system.Fairness, claim.Name, answer)
				default:
					proofs++
				}
			}
			c.pool.Close()
		}
	}
	if proofs != 6 {
		t.Errorf("%d proofs and %d refusals; the first model has 4 and the last 2", proofs, refusals)
	}
}
