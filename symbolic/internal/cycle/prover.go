package cycle

import (
	"context"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/symbolic/internal/circuit"
)

// Sabotage breaks one rule on purpose, so that tests can show that they would notice. The zero Sabotage breaks none.
type Sabotage uint8

// The ways to break a rule.
const (
	NoSabotage       Sabotage = iota
	SkipWitnessFlags          // a lemma leaves out the false flags that it rests on
	DemandFiring              // fairness is taken to make every rule fire, enabled or not
	BelieveHints              // a goal that fails is kept
	AlwaysChanging            // every condition is taken to change
	SabotageCount
)

// prover is one worker's solver, with what it has learned. Its methods run inside run.
type prover struct {
	ctx        context.Context
	question   Question
	opts       Options
	superseded func() bool // the current goal is no longer wanted

	graph *aig.Graph
	step  *circuit.Step
	steps *sat.Solver // its models are a step and flags that satisfy the rules and the lemmas

	events     []*event
	duties     []*duty
	conditions map[aig.Lit]*condition // by their gate before the step, made positive
	subjects   []*subject
	cases      caseFinder

	variables, rules *stage   // what needs no hint
	stages           []*stage // of the hints
	building         *stage   // the one that new events go to
	views            viewSearch
	conclusions      map[*circuit.Hint]conclusion
	assumed          int // how many of the goals are among the lemmas

	queries int
	spent   Work
	failure error // of the solver, if it is no limit
}

func newProver(ctx context.Context, question Question, opts Options) *prover {
	p := &prover{
		ctx:         ctx,
		question:    question,
		opts:        opts,
		graph:       aig.New(ctx, opts.GraphMemory),
		conditions:  map[aig.Lit]*condition{},
		conclusions: map[*circuit.Hint]conclusion{},
	}
	p.steps = opts.Backend.Open(p.graph, opts.Memory)
	return p
}

// run does some work, and returns what stopped it, if anything did.
func (p *prover) run(work func()) error {
	err := limit.Run(work)
	if p.failure != nil {
		return p.failure
	}
	return err
}

// solve never returns Unknown: it stops the work instead.
func (p *prover) solve(assumptions ...aig.Lit) sat.Result {
	p.queries++
	if p.queries == p.opts.MaxQueries {
		limit.Stop(errOutOfQueries)
	}
	if p.superseded() {
		limit.Stop(errSuperseded)
	}
	limit.Poll(p.ctx)
	result, err := p.steps.Solve(p.ctx, assumptions...)
	p.stopFor(err)
	return result
}

func (p *prover) stopFor(err error) {
	if err == nil {
		return
	}
	if !limit.Reached(err) {
		p.failure = err
		err = limit.Errorf("the solver failed")
	}
	limit.Stop(err)
}
