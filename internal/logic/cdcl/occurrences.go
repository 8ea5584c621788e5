package cdcl

// Occurrence lists give elimination and subsumption all the irredundant clauses of a literal. They exist only during a
// round of elimination. A clause that becomes garbage stays in its lists until they are next read.

// buildOccurrences reports whether there was memory for the lists.
func (s *Solver) buildOccurrences() bool {
	// The lists start with a word for each literal of a clause, and resolvents add to them.
	bytes := int64(len(s.values))*(bytesPerSlice+2*bytesPerWord) + 2*int64(len(s.arena))*bytesPerWord
	if !s.reserveScratch(bytes) {
		return false
	}
	counts := make([]int32, len(s.values))
	total := 0
	for ref := range s.clauses() {
		if !s.arena.has(ref, redundant) {
			total += s.arena.size(ref)
			for _, l := range s.arena.literals(ref) {
				counts[l]++
			}
		}
	}
	space := make([]clauseRef, total)
	s.elimination.occurrences = make([][]clauseRef, len(s.values))
	for l, count := range counts {
		s.elimination.occurrences[l] = space[:0:count]
		space = space[count:]
	}
	for ref := range s.clauses() {
		if !s.arena.has(ref, redundant) {
			s.addOccurrences(ref)
		}
	}
	return true
}

func (s *Solver) dropOccurrences() {
	s.elimination.occurrences = nil
	s.elimination.unchecked = nil
	s.limits.scratchBytes = 0
}

// addOccurrences lists a clause, unless it is noClause.
func (s *Solver) addOccurrences(ref clauseRef) {
	if ref == noClause {
		return
	}
	e := &s.elimination
	for _, l := range s.arena.literals(ref) {
		e.occurrences[l] = append(e.occurrences[l], ref)
	}
	if !s.arena.has(ref, checkedSubsumption) {
		e.unchecked = append(e.unchecked, ref)
	}
}

// liveOccurrences returns the irredundant clauses of a literal, after it has removed the satisfied ones.
func (s *Solver) liveOccurrences(l literal) []clauseRef {
	list := s.elimination.occurrences[l]
	s.spend(1 + len(list))
	live := list[:0]
	for _, ref := range list {
		switch {
		case s.arena.has(ref, garbage):
		case s.satisfied(s.arena.literals(ref)):
			s.remove(ref)
		default:
			live = append(live, ref)
		}
	}
	s.elimination.occurrences[l] = live
	return live
}
