package cdcl

// Recursive clause minimization (Sörensson and Biere) drops a literal from the learned clause if the reasons on the
// trail make it false whenever the other literals are. Propagation can retrace those reasons, so the shorter clause
// still has the RUP property.

import "math"

// maxMinimizeDepth bounds the recursion.
const maxMinimizeDepth = 200

// minimize shortens analysis.learned.
func (s *Solver) minimize() {
	a := &s.analysis
	rest := a.learned[1:]
	for _, l := range rest {
		level := &s.levels[s.assigned[l.variable()].level]
		level.earliest = math.MaxInt32
	}
	for _, l := range rest {
		how := s.assigned[l.variable()]
		level := &s.levels[how.level]
		level.inClause++
		level.earliest = min(level.earliest, how.position)
		a.marks[l.variable()] |= implied
	}
	s.buffer = append(s.buffer[:0], rest...)
	a.learned = a.learned[:1]
	for _, l := range s.buffer {
		if !s.reasonIsImplied(l.variable(), 0) {
			a.learned = append(a.learned, l)
		}
	}
	for _, l := range s.buffer {
		s.levels[s.assigned[l.variable()].level].inClause = 0
	}
}

// reasonIsImplied reports whether the learned clause's literals that precede a variable force its value.
func (s *Solver) reasonIsImplied(v variable, depth int) bool {
	how := s.assigned[v]
	level := &s.levels[how.level]
	// A forced literal depends on an earlier one of its own level, so the clause must have such a one.
	if level.inClause == 0 || how.position <= level.earliest || depth > maxMinimizeDepth {
		return false
	}
	a := &s.analysis
	for _, l := range s.arena.literals(how.reason) {
		u := l.variable()
		if u == v || a.marks[u]&implied != 0 || s.assigned[u].level == 0 {
			continue
		}
		if a.marks[u]&notImplied != 0 {
			return false
		}
		if !s.reasonIsImplied(u, depth+1) {
			a.mark(u, notImplied)
			return false
		}
		a.mark(u, implied)
	}
	return true
}
