package engine

import (
	"context"
	"math/rand/v2"
	"time"

	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/schedule"
)

// Hunt looks for a counterexample to a claim along runs from the configurations that next gives it, on the caller's
// goroutine. It goes on until it has one, or an error, which may be that of next.
type Hunt func(ctx context.Context, claim *protocol.Claim, next func() (protocol.Config, error)) (*protocol.Counterexample, error)

// hunt reaches the lassos that are too long for SAT, in a system that is too large for the BDDs. It starts from the
// cases that have survived a proof, and from random configurations where the claim is waiting. It can only refute.
func (e *engine) hunt(t *schedule.Task, c *claim) error {
	if err := t.Await(func() bool { return time.Since(e.began) >= e.opts.HuntAfter || len(c.tasks) == 1 }); err != nil {
		return err
	}
	e.setSideCost(t, c, deepSearchCost)
	waiting := []aig.Lit{c.gates.P.Not()}
	if c.gates.Waits() {
		waiting = []aig.Lit{c.gates.P, c.gates.Q.Not()}
	}
	sampler := e.queries.NewSampler(rand.New(rand.NewPCG(0, 0)), waiting...)
	defer sampler.Close()

	followed := 0
	next := func() (lead protocol.Config, err error) {
		var alone bool
		t.Do(func() {
			alone = len(c.tasks) == 1
			if followed < len(e.leads) {
				lead = e.leads[followed]
				followed++
			}
		})
		if alone {
			t.Cancel() // it would never end, where every method that could has met a limit
		}
		if lead != nil {
			return lead, nil
		}
		return sampler.Next(t.Context())
	}
	found, err := e.opts.Hunt(t.Context(), c.declared, next)
	if found != nil {
		e.announce(t, c, protocol.Outcome{Verdict: protocol.Fails, Counterexample: found, Basis: protocol.Replayed})
		return nil
	}
	if !isFatal(t, err) {
		return nil // a limit of the hunt is not what keeps the claim from a verdict
	}
	return err
}
