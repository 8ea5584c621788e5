package cdcl

// Clauses enter and leave the formula here, so that the proof hears of each change. A clause of one literal is not
// stored but assigned at the root level, and the empty clause sets Solver.refuted.

import (
	"iter"
	"slices"
)

// clauseList holds clauses outside the arena, each followed by noLiteral.
type clauseList []literal

func (list clauseList) all() iter.Seq[[]literal] {
	return func(yield func([]literal) bool) {
		for rest := list; len(rest) > 0; {
			end := slices.Index(rest, noLiteral)
			if !yield(rest[:end]) {
				return
			}
			rest = rest[end+1:]
		}
	}
}

// addIrredundant adds a clause that the proof already has, less its false and repeated literals. The solver must be at
// the root level.
func (s *Solver) addIrredundant(lits []literal) {
	var space [16]literal
	kept := space[:0]
	satisfied := false
	for _, l := range lits {
		if s.values[l] == isTrue || s.marked[l.not()] {
			satisfied = true
			break
		}
		if s.values[l] == unassigned && !s.marked[l] {
			s.marked[l] = true
			kept = append(kept, l)
		}
	}
	s.setMarks(kept, false)
	if satisfied {
		s.logDeleted(lits)
		return
	}
	if len(kept) < len(lits) {
		s.logDerived(kept)
		s.logDeleted(lits)
	}
	ref := s.store(kept, irredundant, 0)
	if ref != noClause {
		s.watchClause(ref)
	}
}

// derive adds a clause that follows by unit propagation, and does not watch it. See store.
func (s *Solver) derive(lits []literal, flags clauseFlag, glue int) clauseRef {
	s.logDerived(lits)
	return s.store(lits, flags, glue)
}

func (s *Solver) deriveEmptyClause() {
	s.derive(nil, irredundant, 0)
}

// store returns noClause for a clause of fewer than two literals. A unit must be unassigned, and the solver at the root
// level.
func (s *Solver) store(lits []literal, flags clauseFlag, glue int) clauseRef {
	switch len(lits) {
	case 0:
		s.refuted = true
		return noClause
	case 1:
		s.assign(lits[0], noClause)
		return noClause
	}
	if flags&redundant == 0 {
		s.touch(lits)
	}
	return s.arena.add(lits, flags, glue)
}

// replace puts a subset of a clause's literals in the place of the clause. See derive.
func (s *Solver) replace(ref clauseRef, subset []literal) clauseRef {
	flags := s.arena.flags(ref) &^ checkedSubsumption
	glue := min(s.arena.glue(ref), len(subset)-1)
	shorter := s.derive(subset, flags, glue)
	s.remove(ref)
	return shorter
}

// remove deletes a clause for good. Its watches stay until the next collectGarbage.
func (s *Solver) remove(ref clauseRef) {
	lits := s.arena.literals(ref)
	s.logDeleted(lits)
	if !s.arena.has(ref, redundant) {
		s.touch(lits)
	}
	s.arena.set(ref, garbage)
}

// satisfied reports whether one of some literals is true.
func (s *Solver) satisfied(lits []literal) bool {
	for _, l := range lits {
		if s.values[l] == isTrue {
			return true
		}
	}
	return false
}
