package fixpoint

import (
	"context"
	"math"

	"cleck/internal/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/bdd"
	"cleck/symbolic/internal/circuit"
)

// Prover decides the claims of one system, one at a time.
type Prover struct {
	*scope
	rounds bool
}

// Options are the settings of a Prover.
type Options struct {
	Memory   int64
	Rounds   bool         // also find the worst case in rounds
	Progress func(string) // never nil
}

// Finding is an outcome that is true, though more work may improve it.
type Finding struct {
	protocol.Outcome
	// Improve, where it is not nil, adds a worst case or looks for a shorter counterexample.
	Improve func() Finding
}

// New returns a Prover for the scope "all", in which the caller has ruled out model errors.
func New(ctx context.Context, system circuit.System, opts Options) *Prover {
	r := newRelation(newSpace(ctx, system, opts))
	return &Prover{&scope{relation: r, members: r.gate(r.Valid), depths: []bdd.Set{r.gate(r.Valid)}}, opts.Rounds}
}

// Watch replaces the context that stops the Prover's work. A Prover that was stopped can go on with other work.
func (p *Prover) Watch(ctx context.Context) { p.Context = ctx }

// StartAt narrows the scope to what is reachable from a configuration, with some faults. If anyFault, the gate for
// every model error that counts, holds in that scope, it returns a shortest run to such a place.
func (p *Prover) StartAt(start protocol.Config, faults int, anyFault aig.Lit) *protocol.Run {
	var run *protocol.Run
	if faults == 0 {
		p.scope, run = p.explore(&scope{}, p.only(current, start), anyFault)
		return run
	}
	if p.scope, run = p.explore(&scope{}, p.only(current, start), p.Fault); run == nil {
		p.scope, run = p.explore(&scope{clean: p.scope, faults: faults}, p.corrupt(p.members, faults), anyFault)
	}
	return run
}

func verdict(v protocol.Verdict) Finding { return Finding{Outcome: protocol.Outcome{Verdict: v}} }

func refuted(c protocol.Counterexample, minimal bool) Finding {
	c.Minimal = minimal
	return Finding{Outcome: protocol.Outcome{Verdict: protocol.Fails, Counterexample: &c}}
}

// Decide decides a claim. Each gate of the core, which may be empty, must hold from some point on in every fair run.
func (p *Prover) Decide(claim circuit.Claim, core []aig.Lit) Finding {
	if claim.Form == protocol.Always || claim.Form == protocol.EventuallyAlways {
		return p.decideAlways(claim, core)
	}
	inside := p.where(p.members, claim.P)
	switch {
	case inside.Empty():
		return verdict(protocol.Vacuous)
	case claim.Form == protocol.Closed:
		return p.decideClosed(inside)
	}
	s := &search{scope: p.scope, claim: claim, marks: p.where(inside, claim.Q.Not())}
	s.region = s.marks
	for frontier := s.marks; !frontier.Empty() && !inside.Equal(p.members); s.region = s.region.Or(frontier) {
		frontier = p.where(p.postOrStay(frontier).Minus(inside).Minus(s.region), claim.Q.Not())
	}
	s.unseen = s.region
	return p.decideLeadsTo(s, core)
}

func (p *Prover) decideClosed(inside bdd.Set) Finding {
	if p.postOrStay(inside).Minus(inside).Empty() {
		return verdict(protocol.Holds)
	}
	for depth := 0; ; depth++ {
		sources := p.depths[depth].And(inside)
		if outside := p.postOrStay(sources).Minus(inside); !outside.Empty() {
			t := p.trailFrom(outside)
			t.mustStepBack(sources, nil)
			return refuted(protocol.Counterexample{Run: p.finish(t, depth), Kind: protocol.StepKind}, true)
		}
	}
}

func (p *Prover) decideAlways(claim circuit.Claim, core []aig.Lit) Finding {
	region := p.members
	if claim.Form == protocol.EventuallyAlways {
		region = p.where(region, core...)
	}
	outside := p.where(region, claim.P.Not())
	switch {
	case outside.Empty():
		return verdict(protocol.Holds)
	case claim.Form == protocol.Always:
		return refuted(protocol.Counterexample{Run: p.runTo(p.first(outside)), Kind: protocol.StateKind}, true)
	}
	s := &search{scope: p.scope, claim: claim, region: region, marks: outside}
	if stuck := p.stuck(outside); !stuck.Empty() {
		return s.shorten(s.deadlock(stuck), func() bdd.Set { return p.hull(region, outside) })
	}
	if hull := p.hull(region, outside); !hull.Empty() {
		return s.someLasso(hull, outside)
	}
	return verdict(protocol.Holds)
}

func (p *Prover) decideLeadsTo(s *search, core []aig.Lit) Finding {
	wholeHull := func() bdd.Set { return p.hull(s.region, p.everything) }
	if stuck := p.stuck(s.region); !stuck.Empty() {
		return s.shorten(s.deadlock(stuck), wholeHull)
	}
	holds, cycles := protocol.Outcome{Verdict: protocol.Holds}, p.where(s.region, core...)
	switch s.claim.Form {
	case protocol.WithinSteps:
		steps, _ := p.longestSteps(s.region, s.claim.Bound)
		if holds.WorstSteps, cycles = &steps, p.none; steps == protocol.Unbounded {
			return s.shorten(nil, wholeHull)
		}
	case protocol.WithinRounds:
		rounds := p.longestRounds(s.region, s.claim.Bound)
		if rounds == protocol.Unbounded {
			return s.shorten(nil, wholeHull)
		}
		if p.rounds {
			holds.WorstRounds = &rounds
		}
		if p.Fairness == protocol.NodeFairness { // a fair cycle would complete rounds without end
			cycles = p.none
		}
	}
	if cycles.Equal(s.region) {
		holds.WorstSteps = new(protocol.Worst)
		*holds.WorstSteps, cycles = p.longestSteps(s.region, noBound)
	}
	if hull := p.hull(cycles, p.everything); !hull.Empty() {
		return s.someLasso(hull, p.everything)
	}
	return p.withWorstCases(holds, s.region)
}

// withWorstCases leaves each worst case that an outcome lacks to an improvement.
func (p *Prover) withWorstCases(holds protocol.Outcome, region bdd.Set) Finding {
	finding := Finding{Outcome: holds}
	if holds.WorstSteps == nil {
		finding.Improve = func() Finding {
			steps, _ := p.longestSteps(region, noBound)
			holds.WorstSteps = &steps
			return p.withWorstCases(holds, region)
		}
	} else if holds.WorstRounds == nil && p.rounds {
		finding.Improve = func() Finding {
			holds.WorstRounds = new(p.longestRounds(region, noBound))
			return Finding{Outcome: holds}
		}
	}
	return finding
}

// someLasso refutes a claim that has only lassos for counterexamples.
func (s *search) someLasso(hull, marks bdd.Set) Finding {
	start := s.onFairCycle(hull, marks)
	return s.shorten(s.lasso(start, hull, math.MaxInt), func() bdd.Set { return hull })
}

// shorten refutes a claim at once with a counterexample, or with an overrun of its bound, and leaves the costly search
// among all lassos to an improvement. At equal length a deadlock goes before a lasso, and that before an overrun.
func (s *search) shorten(best *protocol.Counterexample, hull func() bdd.Set) Finding {
	if best == nil {
		best = s.overrun(math.MaxInt)
	} else if s.claim.Bounded() && best.Kind == protocol.DeadlockKind {
		best = firstOf(s.overrun(len(best.Steps)), best)
	}
	finding := refuted(*best, false)
	finding.Improve = func() Finding {
		below := len(best.Steps)
		if best.Kind == protocol.BoundKind {
			below++
		}
		if below > 1 {
			if cycles := s.beforeCycles(hull()); !cycles.Empty() {
				best = firstOf(s.lasso(cycles, cycles, below), best)
			}
		}
		return refuted(*best, true)
	}
	return finding
}

func firstOf(a, b *protocol.Counterexample) *protocol.Counterexample {
	if a != nil {
		return a
	}
	return b
}
