package cdcl

// Backward subsumption (Eén and Biere) takes each new irredundant clause C, and looks among the others. A clause that
// contains C is subsumed, and goes. One that contains C with a single literal negated is strengthened: it loses that
// literal, by self-subsuming resolution with C. Neither step changes the models.

// subsumeUnchecked works through the new clauses, unless the ticks reach a deadline.
func (s *Solver) subsumeUnchecked(deadline int64) {
	e := &s.elimination
	for len(e.unchecked) > 0 && !s.interrupted() && s.ticks < deadline {
		ref := e.unchecked[len(e.unchecked)-1]
		e.unchecked = e.unchecked[:len(e.unchecked)-1]
		if !s.arena.has(ref, garbage) {
			s.arena.set(ref, checkedSubsumption)
			s.subsumeWith(ref)
		}
	}
}

func (s *Solver) subsumeWith(ref clauseRef) {
	lits := s.arena.literals(ref)
	rarest := lits[0]
	for _, l := range lits[1:] {
		if s.countOccurrences(l) < s.countOccurrences(rarest) {
			rarest = l
		}
	}
	if s.countOccurrences(rarest) > maxOccurrences {
		return
	}
	s.spend(1 + s.countOccurrences(rarest))
	s.setMarks(lits, true)
	for _, l := range [2]literal{rarest, rarest.not()} {
		for _, other := range s.elimination.occurrences[l] {
			if other != ref && s.arena.size(other) >= len(lits) && !s.arena.has(other, garbage) {
				s.subsumeOrStrengthen(other, len(lits))
			}
		}
	}
	s.setMarks(lits, false)
}

// countOccurrences returns the length of the lists of a literal and its negation.
func (s *Solver) countOccurrences(l literal) int {
	return len(s.elimination.occurrences[l]) + len(s.elimination.occurrences[l.not()])
}

// subsumeOrStrengthen compares a clause with the marked one, which has some size.
func (s *Solver) subsumeOrStrengthen(ref clauseRef, size int) {
	lits := s.arena.literals(ref)
	shared := 0
	negated := noLiteral
	for _, l := range lits {
		if s.marked[l] {
			shared++
		} else if s.marked[l.not()] {
			negated = l
		}
	}
	if shared == size {
		s.stats.Subsumed++
		s.remove(ref)
		return
	}
	if shared < size-1 || negated == noLiteral || s.satisfied(lits) {
		return
	}
	s.stats.Strengthened++
	s.buffer = s.buffer[:0]
	for _, l := range lits {
		if l != negated && s.values[l] == unassigned {
			s.buffer = append(s.buffer, l)
		}
	}
	s.addOccurrences(s.replace(ref, s.buffer))
}
