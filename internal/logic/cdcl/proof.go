package cdcl

// The proof is in the style of DRUP: each derived clause has the reverse unit propagation (RUP) property, that unit
// propagation refutes its negation. A clause that variable elimination sets aside is not deleted from the proof, so
// restoring it takes no step at all.

// Proof receives the steps of a proof as they happen. The slices are only lent.
type Proof interface {
	// Assume is told each clause that the caller adds, and no other.
	Assume(clause []int32)
	// Derive is told a clause that follows from the present ones by reverse unit propagation.
	Derive(clause []int32)
	// Delete is told a present clause that no later step needs. Its literals may come in another order.
	Delete(clause []int32)
}

type proofLog struct {
	sink   Proof
	buffer []int32
	units  int // how many of the root-level literals have been logged
}

func (s *Solver) logDerived(lits []literal) {
	if s.proof.sink != nil {
		s.proof.sink.Derive(s.exportClause(lits))
	}
}

func (s *Solver) logDeleted(lits []literal) {
	if s.proof.sink != nil {
		s.proof.sink.Delete(s.exportClause(lits))
	}
}

// logUnits derives the root-level literals, so that the clauses that implied them may be deleted.
func (s *Solver) logUnits() {
	for ; s.proof.units < len(s.trail); s.proof.units++ {
		s.logDerived(s.trail[s.proof.units : s.proof.units+1])
	}
}

func (s *Solver) exportClause(lits []literal) []int32 {
	s.proof.buffer = s.proof.buffer[:0]
	for _, l := range lits {
		s.proof.buffer = append(s.proof.buffer, s.export(l))
	}
	// The checker works for each step too, and must not make the looks at the limits rare.
	s.limits.nextCheck -= ticksPerProofStep
	return s.proof.buffer
}
