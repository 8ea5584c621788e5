package cdcl

// Gate detection finds, among the clauses of a variable, some that define it as a function of others. Elimination
// then needs only the resolvents of a gate clause with another clause (Eén and Biere): those of two gate clauses are
// tautologies, and those of two other clauses follow from the ones that it keeps.

import "slices"

// maxIfThenElseOccurrences bounds the search for an if-then-else gate, which is cubic.
const maxIfThenElseOccurrences = 40

// findGate returns clauses that define the pivot, or none. It is given the clauses of the pivot and of its negation.
func (s *Solver) findGate(pivot literal, positive, negative []clauseRef) []clauseRef {
	if gate := s.findAndGate(pivot, positive, negative); gate != nil {
		return gate
	}
	if gate := s.findAndGate(pivot.not(), negative, positive); gate != nil {
		return gate
	}
	if len(positive)+len(negative) > maxIfThenElseOccurrences {
		return nil
	}
	return s.findIfThenElseGate(pivot, positive, negative)
}

// findAndGate looks for out = a ∧ b ∧ …, which is (¬out a), (¬out b), … and (out ¬a ¬b …). With one input
// it is an equivalence.
func (s *Solver) findAndGate(out literal, positive, negative []clauseRef) []clauseRef {
	var binaries []clauseRef
	implied := s.buffer[:0] // for each of the binaries, the literal that out implies
	for _, ref := range negative {
		if lits := s.arena.literals(ref); len(lits) == 2 {
			binaries = append(binaries, ref)
			implied = append(implied, otherWatched(lits, out.not()))
		}
	}
	s.buffer = implied
	s.setMarks(implied, true)
	defer s.setMarks(implied, false)

	notInput := func(l literal) bool { return l != out && !s.marked[l.not()] }
	for _, ref := range positive {
		lits := s.arena.literals(ref)
		if slices.ContainsFunc(lits, notInput) {
			continue
		}
		gate := []clauseRef{ref}
		for _, l := range lits {
			if l != out {
				gate = append(gate, binaries[slices.Index(implied, l.not())])
			}
		}
		return gate
	}
	return nil
}

// findIfThenElseGate looks for (out c a), (out ¬c b), (¬out c ¬a) and (¬out ¬c ¬b).
// With b = ¬a it is an exclusive or.
func (s *Solver) findIfThenElseGate(out literal, positive, negative []clauseRef) []clauseRef {
	// A branch is a pair (out c a), (¬out c ¬a): it defines out where c is false.
	type branch struct {
		condition literal
		clauses   [2]clauseRef
	}
	var branches []branch
	for _, ref := range positive {
		lits := s.arena.literals(ref)
		if len(lits) != 3 {
			continue
		}
		for _, condition := range lits {
			if condition == out {
				continue
			}
			third := lits[0] ^ lits[1] ^ lits[2] ^ out ^ condition // the other two cancel out
			partner := s.findTernary(negative, condition, third.not())
			if partner == noClause {
				continue
			}
			for _, other := range branches {
				if other.condition == condition.not() {
					return []clauseRef{ref, partner, other.clauses[0], other.clauses[1]}
				}
			}
			branches = append(branches, branch{condition: condition, clauses: [2]clauseRef{ref, partner}})
		}
	}
	return nil
}

// findTernary returns a clause of three literals that has a and b, or noClause.
func (s *Solver) findTernary(refs []clauseRef, a, b literal) clauseRef {
	s.spend(1 + len(refs)/4)
	for _, ref := range refs {
		lits := s.arena.literals(ref)
		if len(lits) == 3 && slices.Contains(lits, a) && slices.Contains(lits, b) {
			return ref
		}
	}
	return noClause
}
