package cycle

import "slices"

// Nothing in this file bears on whether a proof is right. It only chooses which lemma to look for.

// learnLemma looks for a duty of a case that has no witness in it.
//
// The more false flags a lemma rests on, the fewer cases it refutes. So a duty is first tried without the values that
// the case has merely chosen, then with one of them, and only as a last resort with all. The variables come late, since
// they have many lemmas that are true and of no use.
func (p *prover) learnLemma(current eventSet) bool {
	general, chosen := p.splitFalseFlags(current)
	var duties []*duty
	var conditions []*condition
	for _, s := range p.stages {
		if s.loaded {
			duties = append(duties, s.duties...)
			conditions = append(conditions, s.conditions...)
		}
	}
	slices.Reverse(conditions) // the latest hint is the likeliest to bear on what is being proved
	conditions = append(conditions, p.rules.conditions...)
	alwaysTrue := slices.DeleteFunc(conditions, func(c *condition) bool { return !chosen.has(c.outside.number) })

	early := dutiesOf(current, append(duties, p.rules.duties...))
	late := dutiesOf(current, p.variables.duties)
	return p.learnWithout(general, early) || p.learnInsideOne(alwaysTrue, general, early) ||
		p.learnWithout(general, late) || p.learnInsideOne(alwaysTrue, general, late) ||
		p.learnWithout(general.union(chosen), append(early, late...))
}

func dutiesOf(current eventSet, duties []*duty) []*duty {
	return slices.DeleteFunc(slices.Clone(duties), func(d *duty) bool { return !current.has(d.event.number) })
}

// splitFalseFlags sets apart the values that could as well be the other way: no clause of the case would break.
func (p *prover) splitFalseFlags(current eventSet) (general, chosen eventSet) {
	general = newEventSet(len(p.events))
	chosen = newEventSet(len(p.events))
	for _, e := range p.events {
		switch {
		case current.has(e.number) || !e.loaded:
		case e.opposite == nil || p.cases.forces(current, e):
			general.add(e.number)
		default:
			chosen.add(e.number)
		}
	}
	return general, chosen
}

// falseFlagsOf is all the events that a case lacks, and that the solver knows of.
func (p *prover) falseFlagsOf(current eventSet) eventSet {
	general, chosen := p.splitFalseFlags(current)
	return general.union(chosen)
}

func (p *prover) learnWithout(excluded eventSet, duties []*duty) bool {
	return slices.ContainsFunc(duties, func(d *duty) bool { return p.learnFrom(d, excluded) })
}

// learnInsideOne is learnWithout for the steps inside one of some conditions, and the duties near it.
func (p *prover) learnInsideOne(conditions []*condition, general eventSet, duties []*duty) bool {
	for _, c := range conditions {
		excluded := slices.Clone(general)
		excluded.add(c.outside.number)
		for _, d := range duties {
			if p.distance(d.event.home, c.outside.home) <= 1 && p.learnFrom(d, excluded) {
				return true
			}
		}
	}
	return false
}
