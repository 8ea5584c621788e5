package fixpoint

import (
	"context"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/bdd"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// Prover decides the claims of one system, one at a time.
type engine struct {
	*scope
	opts  Options
	all   bool                          // the scope is "all"
	steps map[[2]aig.Lit]protocol.Worst // the worst cases found, by P and Q
}

// Options are the settings of a Prover.
type Options struct {
	Memory   *limit.Budget
	Rounds   bool         // also find the worst case in rounds
	Progress func(string) // may be nil
	// Closed may be nil. It reports whether a gate is known by now to be closed, which saves an image.
	Closed func(aig.Lit) bool
}

// Finding is an outcome that is true, though more work may improve it.
type Finding struct {
	protocol.Outcome
	// Improve, where it is not nil, adds a worst case or looks for a shorter counterexample.
	Improve func() Finding
}

// New returns a Prover for the scope "all", in which the caller has ruled out model errors.
func newEngine(ctx context.Context, system circuit.System, opts Options) *engine {
	s := newSpace(ctx, system, opts)
	valid := s.where(s.everything, s.Valid)
	return &engine{&scope{relation: s.stepsFrom(valid), members: valid, depths: []bdd.Set{valid}}, opts, true, map[[2]aig.Lit]protocol.Worst{}}
}

// Watch replaces the context that stops the Prover's work. A Prover that was stopped can go on with other work.
func (p *engine) Watch(ctx context.Context) { p.Context = ctx }

// StartAt narrows the scope to what is reachable from a configuration, with some faults. If anyFault, the gate for
// every model error that counts, holds in that scope, it returns a shortest run to such a place.
func (p *engine) StartAt(start protocol.Config, faults int, anyFault aig.Lit) *protocol.Run {
	steps, run := p.relation, (*protocol.Run)(nil)
	if p.all = false; faults == 0 {
		p.scope, run = steps.explore(&scope{}, p.only(current, start), anyFault)
	} else if p.scope, run = steps.explore(&scope{}, p.only(current, start), p.Fault); run == nil {
		p.scope, run = steps.explore(&scope{clean: p.scope, faults: faults}, p.corrupt(p.members, faults), anyFault)
	}
	return run
}

// confined is the scope, for a claim whose counterexamples stay in a region once they are past the way there.
// In the scope "all" there is no such way, so only the steps from the region need to be known.
func (p *engine) confined(region bdd.Set) *scope {
	if !p.all {
		return p.scope
	}
	return &scope{relation: p.stepsFrom(region), members: region, depths: []bdd.Set{region}}
}

func verdict(v protocol.Verdict) Finding { return Finding{Outcome: protocol.Outcome{Verdict: v}} }

func refuted(c protocol.Counterexample, minimal bool) Finding {
	c.Minimal = minimal
	return Finding{Outcome: protocol.Outcome{Verdict: protocol.Fails, Counterexample: &c}}
}

// Decide decides a claim. Each gate of the core, which may be empty, must hold from some point on in every fair run.
func (p *engine) Decide(claim circuit.Claim, core []aig.Lit) Finding {
	if p.last.size = 0; claim.Form == protocol.Always || claim.Form == protocol.EventuallyAlways {
		return p.decideAlways(claim, core)
	}
	inside := p.where(p.members, claim.P)
	switch {
	case inside.Empty():
		return verdict(protocol.Vacuous)
	case claim.Form == protocol.Closed:
		return p.decideClosed(inside)
	}
	return p.decideLeadsTo(p.waitingFor(claim, inside), core)
}

// WorstCases completes the outcome of a leadsto that is known to hold.
func (p *engine) WorstCases(claim circuit.Claim, holds protocol.Outcome) Finding {
	if steps, known := p.steps[[2]aig.Lit{claim.P, claim.Q}]; known && (holds.WorstRounds != nil || !p.opts.Rounds) {
		holds.WorstSteps = &steps
		return Finding{Outcome: holds}
	}
	p.last.size = 0
	return p.withWorstCases(holds, p.waitingFor(claim, p.where(p.members, claim.P))).Improve()
}

// HasLasso reports whether a fair lasso breaks a leadsto.
func (p *engine) HasLasso(claim circuit.Claim) bool {
	s := p.waitingFor(claim, p.where(p.members, claim.P))
	return !s.hull(s.region, p.everything).Empty()
}

// waitingFor finds where a run can be that has met the P of a leadsto, which holds inside, and no Q since.
func (p *engine) waitingFor(claim circuit.Claim, inside bdd.Set) *search {
	waiting := p.where(inside, claim.Q.Not())
	s := &search{scope: p.confined(waiting), claim: claim, marks: waiting, region: waiting}
	if !inside.Equal(p.members) && (p.opts.Closed == nil || !p.opts.Closed(claim.P)) {
		frontier := p.where(s.postOrStay(waiting).Minus(inside), claim.Q.Not())
		for ; !frontier.Empty(); frontier = p.where(p.postOrStay(frontier).Minus(inside).Minus(s.region), claim.Q.Not()) {
			s.scope, s.region = p.scope, s.region.Or(frontier)
		}
	}
	s.unseen = s.region
	return s
}

func (p *engine) decideClosed(inside bdd.Set) Finding {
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

func (p *engine) decideAlways(claim circuit.Claim, core []aig.Lit) Finding {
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
	s := &search{scope: p.confined(region), claim: claim, region: region, marks: outside}
	if stuck := s.stuck(outside); !stuck.Empty() {
		return s.shorten(s.deadlock(stuck), func() bdd.Set { return s.hull(region, outside) })
	}
	if hull := s.hull(region, outside); !hull.Empty() {
		return s.someLasso(hull, outside)
	}
	return verdict(protocol.Holds)
}

func (p *engine) decideLeadsTo(s *search, core []aig.Lit) Finding {
	wholeHull := func() bdd.Set { return s.hull(s.region, p.everything) }
	if stuck := s.stuck(s.region); !stuck.Empty() {
		return s.shorten(s.deadlock(stuck), wholeHull)
	}
	holds, cycles := protocol.Outcome{Verdict: protocol.Holds}, p.where(s.region, core...)
	switch s.claim.Form {
	case protocol.WithinSteps:
		steps, _ := s.longestSteps(s.region, s.claim.Bound)
		if holds.WorstSteps, cycles = &steps, p.none; steps == protocol.Unbounded {
			return s.shorten(nil, wholeHull)
		}
	case protocol.WithinRounds:
		rounds := s.longestRounds(s.region, s.claim.Bound)
		if rounds == protocol.Unbounded {
			return s.shorten(nil, wholeHull)
		}
		if p.opts.Rounds {
			holds.WorstRounds = &rounds
		}
		if p.Fairness == protocol.NodeFairness { // a fair cycle would complete rounds without end
			cycles = p.none
		}
	}
	if cycles.Equal(s.region) {
		holds.WorstSteps = new(protocol.Worst)
		*holds.WorstSteps, cycles = s.longestSteps(s.region, noBound)
	}
	if hull := s.hull(cycles, p.everything); !hull.Empty() {
		return s.someLasso(hull, p.everything)
	}
	return p.withWorstCases(holds, s)
}

// withWorstCases leaves each worst case that an outcome lacks to an improvement.
func (p *engine) withWorstCases(holds protocol.Outcome, s *search) Finding {
	finding := Finding{Outcome: holds}
	if holds.WorstSteps == nil {
		finding.Improve = func() Finding {
			steps, _ := s.longestSteps(s.region, noBound)
			holds.WorstSteps, p.steps[[2]aig.Lit{s.claim.P, s.claim.Q}] = &steps, steps
			return p.withWorstCases(holds, s)
		}
	} else if holds.WorstRounds == nil && p.opts.Rounds {
		finding.Improve = func() Finding {
			holds.WorstRounds = new(s.longestRounds(s.region, noBound))
			return Finding{Outcome: holds}
		}
	}
	return finding
}
