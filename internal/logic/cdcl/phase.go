package cdcl

// A phase is the value that a decision gives its variable. With phase saving (Pipatsrisawat and Darwiche) it is the
// value that the variable last had. The stable mode prefers target phases (Biere and Fleury): those of the longest
// trail without a conflict. Rephasing resets the phases now and then, to move the search elsewhere.

type phases struct {
	saved  []truth // by variable
	target []truth // by variable; unassigned where there is none
	best   []truth // like target, but it outlasts a rephasing

	targetLength int // of the trail that gave the target
	bestLength   int

	rephasings    int64
	lastRephasing int64 // in conflicts
}

const initialPhase = isTrue

// phaseOf returns the value of a true literal's variable.
func phaseOf(l literal) truth {
	return isTrue - 2*truth(l&1)
}

func (p *phases) addVariable() {
	p.saved = append(p.saved, initialPhase)
	p.target = append(p.target, unassigned)
	p.best = append(p.best, unassigned)
}

func (s *Solver) decisionLiteral(v variable) literal {
	phase := s.phases.saved[v]
	if s.mode.stable && s.phases.target[v] != unassigned {
		phase = s.phases.target[v]
	}
	if phase == isTrue {
		return v.positive()
	}
	return v.positive().not()
}

// updateTargetPhases is called at a conflict, when the levels below the current one are known to have none.
func (s *Solver) updateTargetPhases() {
	if !s.mode.stable {
		return
	}
	p := &s.phases
	consistent := s.trail[:s.levels[s.level()].start]
	if len(consistent) > p.targetLength {
		p.targetLength = len(consistent)
		copyPhases(p.target, consistent)
	}
	if len(consistent) > p.bestLength {
		p.bestLength = len(consistent)
		copyPhases(p.best, consistent)
	}
}

func copyPhases(to []truth, lits []literal) {
	for _, l := range lits {
		to[l.variable()] = phaseOf(l)
	}
}

func (s *Solver) rephaseDue() bool {
	p := &s.phases
	return s.mode.stable && s.stats.Conflicts >= p.lastRephasing+s.intervals.rephase*(p.rephasings+1)
}

// rephase takes in turn the best phases, the initial ones, the best again, and the inverse of the initial ones.
func (s *Solver) rephase() {
	s.backtrack(0)
	p := &s.phases
	for v := range p.saved {
		switch {
		case p.rephasings%4 == 1:
			p.saved[v] = initialPhase
		case p.rephasings%4 == 3:
			p.saved[v] = -initialPhase
		case p.best[v] != unassigned:
			p.saved[v] = p.best[v]
		}
	}
	clear(p.target)
	p.targetLength = 0
	p.bestLength = 0
	p.rephasings++
	p.lastRephasing = s.stats.Conflicts
}
