package symbolic

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"cleck/internal/aig"
	"cleck/internal/limit"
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
	opts := fixpoint.Options{Memory: c.opts.bddMemory(), Rounds: c.opts.Rounds}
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
		if outcome, proved, err := c.repaired(t); proved {
			t.keep(outcome)
		} else if err != nil {
			c.interrupt(t.ctx, err, t)
		}
	}
	var stairs []circuit.Claim
	for _, t := range trials {
		if known := t.known(); known.Verdict != protocol.Holds {
			core := c.climb(t, stairs)
			p.attempt(t, func() fixpoint.Finding { return p.bdds.Decide(t.gates, core) })
		} else if !t.lemma {
			p.later = append(p.later, improvement{t, func() fixpoint.Finding { return p.bdds.WorstCases(t.gates, known) }})
		}
		if t.gates.Waits() && t.known().Verdict == protocol.Holds {
			stairs = append(stairs, t.gates)
		}
	}
	p.improve()
}

// withLemmas lists the trials of claims about runs. Before an "eventually always" it puts a silent trial for each
// plain leadsto that was not asked for, since such a claim is seldom within reach without them.
func (c *checker) withLemmas() []*trial {
	var trials []*trial
	var theorem *trial
	for _, claim := range slices.Backward(c.system.Model.Claims) {
		gates, translated := c.claims[claim]
		for _, t := range c.trials {
			if t.Claim == claim && !gates.Safety() {
				if trials = append(trials, t); claim.Form == protocol.EventuallyAlways {
					theorem = t
				}
			}
		}
		if theorem != nil && translated && claim.Form == protocol.LeadsTo && !slices.Contains(c.asked, claim) {
			lemma := newTrial(theorem.ctx, claim, gates, func(protocol.Outcome) {})
			lemma.ripe, lemma.lemma = theorem.ripe, true
			trials = append(trials, lemma)
		}
	}
	slices.Reverse(trials)
	return trials
}

// climb finds a core, where every fair run ends up, from some leadsto claims that hold. Each adds its Q if the core
// so far implies its P, and no step leaves that Q. Stairs that lie below the trial's own P gain nothing.
func (c *checker) climb(t *trial, stairs []circuit.Claim) (core []aig.Lit) {
	never := func(a answer) bool {
		if a.err != nil {
			c.interrupt(t.ctx, a.err)
		}
		return a == answer{}
	}
	implied := func(conclusion aig.Lit, premises ...aig.Lit) bool {
		ask := func(g *aig.Graph) *circuit.Query {
			return c.Somewhere(g, append([]aig.Lit{conclusion.Not()}, premises...)...)
		}
		return never(<-c.pool.submit(t.ctx, urgent, ask))
	}
	gains := func(stair circuit.Claim) bool { return !t.gates.Waits() || !implied(stair.Q, t.gates.P) }
	if !slices.ContainsFunc(stairs, gains) {
		return nil
	}
	c.progress("%s: checking that earlier claims are stairs", t.Name)
	for _, stair := range stairs {
		if !slices.Contains(core, stair.Q) && implied(stair.P, core...) && never(c.leaving(t.ctx, stair.Q)) {
			core = append(core, stair.Q)
		}
	}
	return core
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
