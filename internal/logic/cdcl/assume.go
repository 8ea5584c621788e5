package cdcl

// Assumptions are the first decisions, as in MiniSat: assumption i is decided at level i+1, and that level is empty
// if it was true already. They are not clauses, so nothing that is learned depends on them.

import "slices"

// setAssumptions keeps the levels of the assumptions with which the last query also began.
func (s *Solver) setAssumptions(assumptions []int32) {
	shared := 0
	shorter := min(len(assumptions), len(s.assumptions))
	for shared < shorter && s.lookUp(assumptions[shared]) == s.assumptions[shared] {
		shared++
	}
	s.backtrack(shared)
	s.assumptions = s.assumptions[:shared]
	for _, external := range assumptions[shared:] {
		l := s.importLiteral(external)
		s.freeze(l)
		s.assumptions = append(s.assumptions, l)
	}
	s.phases.targetLength = 0
}

// assumeNext opens the level of the next assumption. If that is false, it finds the failed ones and returns false.
func (s *Solver) assumeNext() bool {
	l := s.assumptions[s.level()]
	if s.values[l] == isFalse {
		s.analyzeFinal(l)
		return false
	}
	s.openLevel()
	if s.values[l] == unassigned {
		s.assign(l, noClause)
	}
	return true
}

// analyzeFinal finds the assumptions that make another one false.
func (s *Solver) analyzeFinal(falsified literal) {
	clause := s.appendDecisionsBehind(s.buffer[:0], []literal{falsified})
	tautology := slices.Contains(clause, falsified)
	clause = append(clause, falsified.not())
	if !tautology {
		s.logDerived(clause)
	}
	for _, l := range clause {
		s.failed = append(s.failed, s.export(l.not()))
	}
	s.buffer = clause
}

// appendDecisionsBehind appends the negations of the decisions from which propagation assigned some literals.
func (s *Solver) appendDecisionsBehind(to, lits []literal) []literal {
	a := &s.analysis
	s.markAboveRoot(lits)
	for i := 0; i < len(a.visited); i++ {
		how := s.assigned[a.visited[i]]
		if how.reason == noClause {
			to = append(to, s.trail[how.position].not())
		} else {
			s.markAboveRoot(s.arena.literals(how.reason))
		}
	}
	s.ticks += int64(len(a.visited))
	a.clearMarks()
	return to
}

func (s *Solver) markAboveRoot(lits []literal) {
	for _, l := range lits {
		v := l.variable()
		if s.analysis.marks[v] == 0 && s.assigned[v].level > 0 {
			s.analysis.mark(v, seen)
		}
	}
}
