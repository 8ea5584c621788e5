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
	bdds    *fixpoint.Prover
	subject string // for progress
	later   []improvement
}

type improvement struct {
	*trial
	find func() fixpoint.Finding
}

func (c *checker) newProver(ctx context.Context) (*prover, error) {
	p := &prover{checker: c, subject: "scope"}
	opts := fixpoint.Options{Memory: c.opts.bddMemory(), Rounds: c.opts.Rounds, Closed: c.closures.proved}
	opts.Progress = func(status string) { c.progress("%s: %s", p.subject, status) }
	return p, limit.Run(func() { p.bdds = fixpoint.New(ctx, c.System, opts) })
}

// proveFromStart decides every claim in a scope that starts somewhere.
func (c *checker) proveFromStart(ctx context.Context) error {
	start, err := c.system.Start(c.system.Scope.Start)
	if err != nil {
		return err
	}
	p, err := c.newProver(ctx)
	if err != nil {
		return err
	}
	var faulty *protocol.Run
	if err := limit.Run(func() { faulty = p.bdds.StartAt(start, c.system.Scope.Faults, c.fault) }); err != nil {
		return err
	}
	if faulty != nil {
		return c.system.Diagnose(*faulty, protocol.Conditions(c.asked))
	}
	for _, t := range c.trials {
		p.attempt(t, func() fixpoint.Finding { return p.bdds.Decide(t.gates, nil) })
	}
	p.improve()
	return nil
}

// proveFromAll takes the claims about runs in the model's order, so that each stair may lean on those before it.
func (c *checker) proveFromAll(ctx context.Context) {
	p, err := c.newProver(ctx)
	if err != nil {
		c.interrupt(ctx, err, c.trials...)
		return
	}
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
		p.attempt(t, func() fixpoint.Finding { return p.bdds.Decide(t.gates, core) })
	case t.lemma || !t.gates.Waits():
		t.settle(known)
	default:
		p.later = append(p.later, improvement{t, func() fixpoint.Finding { return p.bdds.WorstCases(t.gates, known) }})
	}
}

// attempt runs the BDDs on a trial until they have a finding, or the trial ends.
func (p *prover) attempt(t *trial, find func() fixpoint.Finding) {
	if t.ctx.Err() != nil {
		return
	}
	var finding fixpoint.Finding
	var err error
	p.subject = t.Name
	p.bdds.Watch(t.ctx)
	p.pool.lend(func() { err = limit.Run(func() { finding = find() }) })
	if errors.Is(err, limit.ErrMemory) {
		err = fmt.Errorf("%w by the BDDs", err)
	}
	switch found := finding.Counterexample; {
	case err != nil:
		p.interrupt(t.ctx, err, t)
	case t.lemma:
		t.settle(finding.Outcome)
	case finding.Improve != nil:
		t.keep(finding.Outcome)
		p.later = append(p.later, improvement{t, finding.Improve})
	case found != nil && len(found.Steps) <= satLength && p.system.Scope.All():
		t.keep(finding.Outcome)
		p.lanes.Go(func() {
			if err := p.restate(t, found); err != nil {
				p.interrupt(t.ctx, err, t)
			}
		})
	default:
		t.settle(finding.Outcome)
	}
}

func (p *prover) improve() {
	for len(p.later) > 0 {
		next := p.later[0]
		p.later[0], p.later = improvement{}, p.later[1:] // so that its sets can be collected
		p.attempt(next.trial, next.find)
	}
}
