package cdcl

// The CDCL loop: propagate; on a conflict learn a clause and jump back; otherwise decide. Restarts, reductions and
// inprocessing fall due by counts that run on across calls of Solve, so that many easy queries pay for them together.

// intervals say how many conflicts pass before each periodic task first runs. Later intervals are multiples of these.
type intervals struct {
	reduce     int64
	rephase    int64
	switchMode int64
	vivify     int64
	eliminate  int64

	checkTicks int64 // not conflicts but ticks: between looks at the limits
}

func defaultIntervals() intervals {
	return intervals{
		reduce:     500,
		rephase:    1000,
		switchMode: 1000,
		vivify:     2000,
		eliminate:  1000,
		checkTicks: 30_000, // about a millisecond
	}
}

func (s *Solver) search() (Result, error) {
	for {
		if s.refuted {
			return Unsatisfiable, nil
		}
		if s.limits.reached != nil {
			return Unknown, s.limits.reached
		}
		conflict := s.propagate()
		switch {
		case conflict != noClause:
			s.learnFrom(conflict)
		case s.limits.shortOfMemory:
			s.freeMemory()
		case s.restartDue():
			s.restart()
		case s.modeSwitchDue():
			s.switchMode()
		case s.reductionDue():
			s.reduce()
		case s.rephaseDue():
			s.rephase()
		case s.eliminationDue():
			s.eliminate()
		case s.vivificationDue():
			s.vivify()
		case s.level() < len(s.assumptions):
			if !s.assumeNext() {
				return Unsatisfiable, nil
			}
		default:
			if !s.decide() {
				s.saveModel()
				return Satisfiable, nil
			}
		}
	}
}

// decide opens a level with the most promising unassigned variable. It returns false if there is none.
func (s *Solver) decide() bool {
	v := s.nextDecision()
	if v == noVariable {
		return false
	}
	s.stats.Decisions++
	s.openLevel()
	s.assign(s.decisionLiteral(v), noClause)
	return true
}

// nextDecision returns the unassigned variable that the current mode's heuristic prefers, or noVariable.
func (s *Solver) nextDecision() variable {
	if !s.mode.stable {
		return s.queue.lastUnassigned(s.values)
	}
	for len(s.heap.order) > 0 {
		v := s.heap.order[0]
		if s.values[v.positive()] == unassigned && !s.vars[v].eliminated {
			return v
		}
		s.heap.pop()
	}
	return noVariable
}
