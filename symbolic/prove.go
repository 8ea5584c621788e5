package symbolic

import (
	"context"
	"errors"
	"fmt"
	"time"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
	"cleck/symbolic/internal/fixpoint"
)

// headStart is the longest that the BDDs wait for SAT to try the quick lengths.
const headStart = 3 * time.Second

var errDisagreement = errors.New("internal error: SAT does not confirm a counterexample that the BDDs found")

// prover is the work of the BDDs: every verdict first, and then worst cases and shorter counterexamples.
type prover struct {
	*checker
	scope  *fixpoint.Scope
	memory *limit.Budget
	later  []improvement
}

type improvement struct {
	*trial
	bdds *fixpoint.Prover // nil until the work begins
	find func(*fixpoint.Prover) (protocol.Outcome, error)
}

func (c *checker) newProver() *prover {
	return &prover{checker: c, scope: fixpoint.All(c.System), memory: limit.NewBudget(c.opts.bddMemory())}
}

func (p *prover) options(subject string) fixpoint.Options {
	progress := func(status string) { p.progress("%s: %s", subject, status) }
	return fixpoint.Options{Memory: p.memory, Rounds: p.opts.Rounds, Progress: progress, Closed: p.closures.proved}
}

func (p *prover) decide(t *trial, core []aig.Lit) {
	p.attempt(t, nil, func(bdds *fixpoint.Prover) (protocol.Outcome, error) { return bdds.Decide(core) })
}

func refine(bdds *fixpoint.Prover) (protocol.Outcome, error) {
	outcome, _, err := bdds.Refine()
	return outcome, err
}

// proveFromStart decides every claim in a scope that starts somewhere.
func (c *checker) proveFromStart(ctx context.Context) error {
	start, err := c.system.Start(c.system.Scope.Start)
	if err != nil {
		return err
	}
	p := c.newProver()
	scope, faulty, err := fixpoint.Reachable(ctx, c.System, start, c.system.Scope.Faults, c.fault, p.options("scope"))
	if err != nil {
		return err
	}
	p.scope = scope
	if faulty != nil {
		return c.system.Diagnose(*faulty, protocol.Conditions(c.asked))
	}
	for _, t := range c.trials {
		p.decide(t, nil)
	}
	p.improve()
	return nil
}

// proveFromAll takes the claims about runs in the model's order, so that each stair may lean on those before it.
func (c *checker) proveFromAll(ctx context.Context) {
	p := c.newProver()
	waited, stopWaiting := context.WithTimeout(ctx, headStart)
	defer stopWaiting()
	trials := c.withLemmas()
	for _, t := range trials {
		select {
		case <-t.ripe:
		case <-t.ctx.Done():
		case <-waited.Done():
		}
		a := &argument{checker: c, trial: t}
		if a.repaired() {
			holds := protocol.Outcome{Verdict: protocol.Holds}
			if c.opts.Rounds {
				holds.WorstRounds = new(protocol.Worst(1))
			}
			t.keep(holds)
		}
		a.finish()
	}
	var stairs []circuit.Claim
	for _, t := range trials {
		if p.prove(t, stairs); t.gates.Waits() && t.known().Verdict == protocol.Holds {
			stairs = append(stairs, t.gates)
		}
	}
	p.improve()
}

// prove looks for the verdict of a trial, given the leadsto claims that are known to hold.
func (p *prover) prove(t *trial, stairs []circuit.Claim) {
	var core []aig.Lit
	if t.known().Verdict != protocol.Holds {
		a := &argument{checker: p.checker, trial: t}
		if core = a.climb(stairs); a.follows(core) {
			t.keep(protocol.Outcome{Verdict: protocol.Holds})
		}
		a.finish()
	}
	switch known := t.known(); {
	case known.Verdict != protocol.Holds:
		p.decide(t, core)
	case t.lemma || !t.gates.Waits():
		t.settle(known)
	default:
		p.later = append(p.later, improvement{t, nil, func(bdds *fixpoint.Prover) (protocol.Outcome, error) {
			bdds.AssumeHolds(known)
			return refine(bdds)
		}})
	}
}

// attempt runs the BDDs on a trial until they have a finding, or the trial ends.
func (p *prover) attempt(t *trial, bdds *fixpoint.Prover, find func(*fixpoint.Prover) (protocol.Outcome, error)) {
	var finding protocol.Outcome
	err := limit.Check(t.ctx)
	if err == nil && bdds == nil {
		bdds, err = fixpoint.NewProver(t.ctx, p.scope, t.gates, p.options(t.Name))
	}
	if err == nil {
		p.pool.lend(func() { finding, err = find(bdds) })
	}
	unfinished := err == nil && !t.lemma && !bdds.Complete()
	if bdds != nil && !unfinished {
		bdds.Close()
	}
	if errors.Is(err, limit.ErrMemory) {
		err = fmt.Errorf("%w by the BDDs", err)
	}
	switch found := finding.Counterexample; {
	case err != nil:
		p.interrupt(t.ctx, err, t)
	case t.lemma:
		t.settle(finding)
	case unfinished:
		t.keep(finding)
		p.later = append(p.later, improvement{t, bdds, refine})
	case found != nil && len(found.Steps) <= satLength && p.system.Scope.All():
		t.keep(finding)
		p.lanes.Go(func() {
			if err := p.restate(t, found); err != nil {
				p.interrupt(t.ctx, err, t)
			}
		})
	default:
		t.settle(finding)
	}
}

func (p *prover) improve() {
	for len(p.later) > 0 {
		next := p.later[0]
		p.later[0], p.later = improvement{}, p.later[1:] // so that its sets can be collected
		p.attempt(next.trial, next.bdds, next.find)
	}
}
