package cycle

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/protocol"
)

// learnFrom is rule 2. It adds a lemma, and reports that, if a duty has no witness without some events.
func (p *prover) learnFrom(d *duty, excluded eventSet) bool {
	if d.findWitness(excluded) != nil {
		return false
	}
	core, impossible := p.refuteDuty(d, p.listEvents(excluded))
	if !impossible {
		return false
	}
	core = p.shrinkCore(d, core)
	if p.opts.Sabotage == SkipWitnessFlags {
		core = nil
	}
	p.addClause(clause{given: []*event{d.event}, then: core})
	p.spent.Lemmas++
	return true
}

// refuteDuty asks for a witness without some events. If there is none, the core is those of them that this rests on.
func (p *prover) refuteDuty(d *duty, excluded []*event) (core []*event, impossible bool) {
	if p.solve(append(falseFlags(excluded), d.step)...) == sat.Satisfiable {
		p.keepWitness()
		return nil, false
	}
	needless := func(e *event) bool { return !slices.Contains(p.steps.Failed(), e.flag.Not()) }
	return slices.DeleteFunc(slices.Clone(excluded), needless), true
}

func falseFlags(events []*event) []aig.Lit {
	assumptions := make([]aig.Lit, len(events))
	for i, e := range events {
		assumptions[i] = e.flag.Not()
	}
	return assumptions
}

// shrinkCore drops events from a core while the duty stays impossible: first values, and then those furthest away.
func (p *prover) shrinkCore(d *duty, core []*event) []*event {
	spareness := func(e *event) int {
		if e.opposite != nil {
			return p.question.System.Nodes() + p.distance(d.event.home, e.home)
		}
		return p.distance(d.event.home, e.home)
	}
	slices.SortStableFunc(core, func(a, b *event) int { return spareness(a) - spareness(b) })
	for _, candidate := range slices.Backward(slices.Clone(core)) {
		at := slices.Index(core, candidate)
		if at < 0 {
			continue
		}
		fewer := slices.Delete(slices.Clone(core), at, at+1)
		if d.findWitness(p.setOf(fewer)) != nil {
			continue
		}
		if smaller, impossible := p.refuteDuty(d, fewer); impossible {
			core = smaller
		}
	}
	return core
}

// distance is that between two homes. What is about the whole ring is near everything.
func (p *prover) distance(a, b int) int {
	if a == none || b == none {
		return 0
	}
	apart := max(a, b) - min(a, b)
	return min(apart, p.question.System.Nodes()-apart)
}

// listEvents leaves out those that the solver knows never to happen.
func (p *prover) listEvents(set eventSet) []*event {
	var events []*event
	for _, e := range p.events {
		if set.has(e.number) && !e.never {
			events = append(events, e)
		}
	}
	return events
}

func (p *prover) setOf(events []*event) eventSet {
	set := newEventSet(len(p.events))
	for _, e := range events {
		set.add(e.number)
	}
	return set
}

// witness is a step that the solver has found. It serves its duties in every case that has all its events, and so saves
// most queries.
type witness struct {
	events eventSet
	run    protocol.Run
}

// maxWitnesses bounds those that are kept for one duty.
const maxWitnesses = 256

// readWitness returns the step that the solver has just found.
func (p *prover) readWitness() *witness {
	model := p.steps.Model()
	w := &witness{events: newEventSet(len(p.events)), run: p.step.RunIn(model)}
	for _, e := range p.events {
		if model.Holds(e.inStep) {
			w.events.add(e.number)
		}
	}
	return w
}

// keepWitness gives that step to every duty that it serves.
func (p *prover) keepWitness() {
	w := p.readWitness()
	for _, d := range p.duties {
		if !p.steps.Model().Holds(d.step) {
			continue
		}
		if len(d.witnesses) == maxWitnesses {
			d.witnesses = slices.Delete(d.witnesses, 0, maxWitnesses/4)
		}
		d.witnesses = append(d.witnesses, w)
	}
}

// findWitness returns nil if each known witness has an excluded event.
func (d *duty) findWitness(excluded eventSet) *witness {
	for i, w := range slices.Backward(d.witnesses) {
		if !w.events.meets(excluded) {
			last := len(d.witnesses) - 1
			d.witnesses[i], d.witnesses[last] = d.witnesses[last], w // the next case is likely to be alike
			return w
		}
	}
	return nil
}
