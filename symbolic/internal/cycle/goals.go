package cycle

import (
	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/protocol/ir"
	"cleck/symbolic/internal/circuit"
)

// conclusion is what a hint states. But for a fixpoint, that is that one event never happens.
type conclusion struct {
	clause  clause
	subject *subject // of that event
	stage   int      // that of the hint
}

// prove takes the goals before a number as lemmas, and tries to prove that one. It returns nil if it has.
func (p *prover) prove(goals []*circuit.Hint, number int) *Survivor {
	if p.step == nil {
		p.describeCycle()
	}
	for ; p.assumed < number; p.assumed++ {
		p.addClause(p.conclusions[goals[p.assumed]].clause)
	}
	if number == len(goals) {
		p.loadStages(len(p.stages))
		p.views.addVariables(p.question.System)
		return p.refuteCases(aig.True, nil)
	}

	hint := goals[number]
	if p.opts.OnHint != nil {
		p.opts.OnHint(hint)
	}
	stated := p.conclusions[hint]
	p.loadStages(stated.stage + 1)
	survivor := p.proveHint(hint, stated)
	if p.opts.Sabotage == BelieveHints {
		return nil
	}
	return survivor
}

func (p *prover) proveHint(hint *circuit.Hint, stated conclusion) *Survivor {
	if hint.Form == ir.Fixpoint {
		proved, err := p.opts.Fixpoint(p.ctx, hint)
		p.stopFor(err)
		if proved {
			return nil
		}
		return &Survivor{Hint: hint}
	}

	// Most hints need no cases: the potential cannot rise at all.
	denied := stated.clause.given[0]
	for _, d := range stated.subject.duties {
		if !d.event.never {
			p.learnFrom(d, newEventSet(len(p.events)))
		}
	}
	if denied.never {
		return nil
	}
	// By rule 2, an event that no step can have does not happen.
	return p.refuteCases(denied.inStep, hint)
}

// refuteCases learns lemmas until no step of some sort satisfies them all. It returns nil if it gets there.
func (p *prover) refuteCases(sort aig.Lit, goal *circuit.Hint) *Survivor {
	for p.solve(sort) == sat.Satisfiable {
		p.spent.Cases++
		sample := p.readWitness()
		if surviving := p.refuteCasesOf(sample.events); surviving != nil {
			return p.describeSurvivor(goal, surviving, sample)
		}
	}
	return nil
}

// refuteCasesOf learns lemmas until no case admits a step that has some events, or until there are new events. It
// returns nil then, and otherwise a case of which it can learn nothing.
func (p *prover) refuteCasesOf(sample eventSet) eventSet {
	for {
		current, found := p.cases.widestWith(p.ctx, p.loadedOf(sample))
		switch {
		case !found:
			return nil
		case p.learnLemma(current):
		case p.addEventsFromViews(current):
			return nil
		default:
			return current
		}
	}
}

// loadedOf leaves out the events that the solver does not know of. They could not keep it from the same step again.
func (p *prover) loadedOf(events eventSet) eventSet {
	loaded := newEventSet(len(p.events))
	for _, e := range p.events {
		if e.loaded && events.has(e.number) {
			loaded.add(e.number)
		}
	}
	return loaded
}

// fixpointClause is rule 5: a cycle that stays in a region, and visits some conditions, stays in a goal.
func (p *prover) fixpointClause(origin Origin, gates []aig.Lit) clause {
	goal := p.watch(origin, gates[0])
	region := p.watch(origin, gates[1])
	c := clause{given: []*event{goal.outside}, then: []*event{region.outside}}
	for _, visited := range gates[2:] {
		c.given = append(c.given, p.watch(origin, visited).inside)
	}
	return c
}
