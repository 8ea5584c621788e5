package cdcl

// Bounded variable elimination (Eén and Biere) replaces the irredundant clauses of a variable by all their resolvents
// on it, if those are not many more. Each resolvent has the RUP property, and reconstruct.go recovers the variable's
// value. The number of extra clauses allowed starts at zero, and grows after each run that had ticks to spare.
//
// Elimination works at the root level, on occurrence lists instead of watches. Units that it finds are assigned at
// once but propagated only after the round, so a clause may hold assigned literals meanwhile.

import (
	"cmp"
	"slices"
)

const (
	maxExtraClauses          = 8
	maxOccurrences           = 1000 // of a variable that is tried
	maxResolventSize         = 100
	eliminationRounds        = 2
	eliminationEffortPercent = 100 // of the search's ticks
	minEliminationTicks      = 1_000_000
	eliminationTicksPerWord  = 10 // roughly what a run costs, for each word of the arena
)

type elimination struct {
	runs            int64
	lastConflicts   int64 // the conflicts at the last run
	lastSearchTicks int64 // the search ticks at the last run
	ticks           int64 // spent in all runs
	extraClauses    int   // how many clauses an elimination may add beyond those it removes

	occurrences [][]clauseRef // by literal: its irredundant clauses, and some garbage; nil between rounds
	unchecked   []clauseRef   // the clauses that wait for subsumeUnchecked
	resolvents  clauseList    // of the variable being tried
}

// touch notes that an irredundant clause has come or gone, so that its variables are worth trying again.
func (s *Solver) touch(lits []literal) {
	for _, l := range lits {
		s.vars[l.variable()].touched = true
	}
}

// eliminationDue also counts ticks, since many easy queries can be much work with few conflicts.
func (s *Solver) eliminationDue() bool {
	e := &s.elimination
	if s.stats.Conflicts-e.lastConflicts >= s.intervals.eliminate*(e.runs+1) {
		return true
	}
	cost := minEliminationTicks + eliminationTicksPerWord*int64(len(s.arena))
	return s.searchTicks()-e.lastSearchTicks >= cost*(e.runs+1)
}

func (s *Solver) eliminate() {
	e := &s.elimination
	e.runs++
	e.lastConflicts = s.stats.Conflicts
	e.lastSearchTicks = s.searchTicks()
	s.backtrack(0)
	start := s.ticks
	deadline := start + minEliminationTicks + s.searchTicks()*eliminationEffortPercent/100 - e.ticks
	for range eliminationRounds {
		if s.interrupted() || s.ticks >= deadline {
			break
		}
		s.eliminationRound(deadline)
		s.propagateRoot()
		if !slices.ContainsFunc(s.vars, variableInfo.worthTrying) {
			break
		}
	}
	if s.ticks < deadline && e.extraClauses < maxExtraClauses {
		e.extraClauses = max(1, 2*e.extraClauses)
		for v := range s.vars {
			s.vars[v].touched = true
		}
	}
	e.ticks += s.ticks - start
}

// eliminationRound tries each touched variable once, unless the ticks reach a deadline.
func (s *Solver) eliminationRound(deadline int64) {
	s.applyUnits()
	defer s.collectGarbage()
	if !s.buildOccurrences() {
		return
	}
	s.subsumeUnchecked(deadline)
	for _, v := range s.eliminationCandidates() {
		if s.interrupted() || s.ticks >= deadline {
			break
		}
		s.tryToEliminate(v)
		s.vars[v].touched = false
		s.subsumeUnchecked(deadline)
	}
	s.dropOccurrences()
	for ref := range s.clauses() {
		if s.arena.has(ref, redundant) && slices.ContainsFunc(s.arena.literals(ref), s.isEliminated) {
			s.remove(ref)
		}
	}
}

func (info variableInfo) worthTrying() bool {
	return info.touched && !info.frozen && !info.eliminated
}

func (s *Solver) isEliminated(l literal) bool {
	return s.vars[l.variable()].eliminated
}

// eliminationCandidates returns the variables to try, those with the fewest possible resolvents first.
func (s *Solver) eliminationCandidates() []variable {
	var candidates []variable
	for v, info := range s.vars {
		if info.worthTrying() {
			candidates = append(candidates, variable(v))
		}
	}
	cost := func(v variable) int {
		positive := len(s.elimination.occurrences[v.positive()])
		negative := len(s.elimination.occurrences[v.positive().not()])
		return positive*negative + positive + negative
	}
	slices.SortFunc(candidates, func(u, v variable) int {
		s.spend(1)
		if cost(u) != cost(v) {
			return cmp.Compare(cost(u), cost(v))
		}
		return cmp.Compare(u, v)
	})
	return candidates
}

func (s *Solver) tryToEliminate(v variable) {
	pivot := v.positive()
	if s.values[pivot] != unassigned {
		return
	}
	positive := s.liveOccurrences(pivot)
	negative := s.liveOccurrences(pivot.not())
	if len(positive)+len(negative) > maxOccurrences {
		return
	}
	if !s.collectResolvents(pivot, positive, negative) {
		return
	}
	for resolvent := range s.elimination.resolvents.all() {
		// An earlier resolvent may have been a unit.
		if !s.satisfied(resolvent) {
			s.buffer = s.appendUnassigned(s.buffer[:0], resolvent)
			s.addOccurrences(s.derive(s.buffer, irredundant, 0))
		}
	}
	s.setAside(v, slices.Concat(positive, negative))
	s.watches[pivot] = nil
	s.watches[pivot.not()] = nil
}

// collectResolvents fills elimination.resolvents, and reports whether they are few and short enough.
func (s *Solver) collectResolvents(pivot literal, positive, negative []clauseRef) bool {
	e := &s.elimination
	e.resolvents = e.resolvents[:0]
	allowed := len(positive) + len(negative) + e.extraClauses
	gate := s.findGate(pivot, positive, negative)
	for _, first := range positive {
		firstInGate := slices.Contains(gate, first)
		for _, second := range negative {
			if len(gate) > 0 && firstInGate == slices.Contains(gate, second) {
				continue
			}
			start := len(e.resolvents)
			if !s.appendResolvent(pivot, s.arena.literals(first), s.arena.literals(second)) {
				continue
			}
			allowed--
			if allowed < 0 || len(e.resolvents)-start > maxResolventSize {
				return false
			}
			e.resolvents = append(e.resolvents, noLiteral)
		}
	}
	return true
}

// appendResolvent appends a resolvent to elimination.resolvents, unless it is a tautology. It reports whether it did.
func (s *Solver) appendResolvent(pivot literal, first, second []literal) bool {
	s.spend(1 + (len(first)+len(second))/8)
	e := &s.elimination
	start := len(e.resolvents)
	s.setMarks(first, true)
	defer s.setMarks(first, false)
	for _, l := range second {
		if l == pivot.not() || s.marked[l] {
			continue
		}
		if s.marked[l.not()] {
			e.resolvents = e.resolvents[:start]
			return false
		}
		e.resolvents = append(e.resolvents, l)
	}
	for _, l := range first {
		if l != pivot {
			e.resolvents = append(e.resolvents, l)
		}
	}
	return true
}
