package cdcl

// Garbage collection compacts the arena and builds the watches anew. It runs only at the root level, where no reason
// is ever looked at, so no clauseRef survives that would have to be updated.

// collectGarbage also applies the root-level units to the clauses. That may give new units, to be propagated.
func (s *Solver) collectGarbage() {
	s.applyUnits()
	end := 0
	for ref := range s.clauses() {
		words := headerWords + s.arena.size(ref)
		end += copy(s.arena[end:], s.arena[ref:int(ref)+words])
	}
	s.arena = s.arena[:end]
	s.rebuildWatches()
}

// applyUnits removes satisfied clauses and false literals. This does for the units so far what propagation would.
func (s *Solver) applyUnits() {
	if s.reduction.unitsApplied == len(s.trail) {
		return
	}
	s.logUnits()
	s.reduction.unitsApplied = len(s.trail)
	s.propagated = len(s.trail)
	for ref := range s.clauses() {
		lits := s.arena.literals(ref)
		if s.satisfied(lits) {
			s.remove(ref)
			continue
		}
		s.buffer = s.appendUnassigned(s.buffer[:0], lits)
		if len(s.buffer) < len(lits) {
			s.replace(ref, s.buffer)
		}
	}
}

func (s *Solver) appendUnassigned(to, lits []literal) []literal {
	for _, l := range lits {
		if s.values[l] == unassigned {
			to = append(to, l)
		}
	}
	return to
}

// rebuildWatches puts binary clauses first, since they propagate most cheaply and give the shortest reasons.
func (s *Solver) rebuildWatches() {
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	for ref := range s.clauses() {
		if s.arena.size(ref) == 2 {
			s.watchClause(ref)
		}
	}
	for ref := range s.clauses() {
		if s.arena.size(ref) > 2 {
			s.watchClause(ref)
		}
	}
	s.measureWatches()
}
