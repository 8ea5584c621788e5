package cdcl

// Vivification (Piette, Hamadi and Saïs; Luo and others) decides the negations of a learned clause's literals one by
// one. If propagation reaches a conflict, or makes another of its literals true, then the decisions that took part
// give a subset of the clause with the RUP property, which replaces it.
//
// The literals of each clause are taken most frequent first, and the clauses in lexicographic order, so that one
// clause can reuse the decisions of the one before.

import (
	"cmp"
	"slices"
)

const (
	vivificationEffortPercent = 10 // of the search's ticks
	maxVivifiedGlue           = 3
	maxVivificationCandidates = 1000
)

type vivification struct {
	lastConflicts int64 // the conflicts at the last run
	ticks         int64 // spent on candidates in all runs
}

// vivificationCandidate is a clause with a sorted copy of its literals.
type vivificationCandidate struct {
	ref  clauseRef
	lits []literal
}

func (s *Solver) vivificationDue() bool {
	return s.stats.Conflicts >= s.vivification.lastConflicts+s.intervals.vivify
}

func (s *Solver) vivify() {
	v := &s.vivification
	v.lastConflicts = s.stats.Conflicts
	s.backtrack(0)
	// Choosing the candidates is not charged to the allowance, since on a large formula it would use it all.
	candidates := s.sortCandidates(s.clausesToVivify())
	start := s.ticks
	deadline := start + s.searchTicks()*vivificationEffortPercent/100 - v.ticks
	for _, candidate := range candidates {
		if s.interrupted() || s.ticks >= deadline {
			break
		}
		s.vivifyClause(candidate)
	}
	s.unassign(0)
	s.limits.scratchBytes = 0
	v.ticks += s.ticks - start
}

// clausesToVivify returns the latest learned clauses of low glue that have not been tried.
func (s *Solver) clausesToVivify() []clauseRef {
	var refs []clauseRef
	for ref := range s.clauses() {
		untried := s.arena.has(ref, redundant) && !s.arena.has(ref, triedVivification)
		if untried && s.arena.size(ref) > 2 && s.arena.glue(ref) <= maxVivifiedGlue {
			refs = append(refs, ref)
		}
	}
	return refs[max(0, len(refs)-maxVivificationCandidates):]
}

// sortCandidates puts some clauses, and copies of their literals, in order. It returns none if it has no memory.
func (s *Solver) sortCandidates(refs []clauseRef) []vivificationCandidate {
	words := len(s.values)
	for _, ref := range refs {
		words += s.arena.size(ref)
	}
	if !s.reserveScratch(int64(words)*bytesPerWord + int64(len(refs))*2*bytesPerSlice) {
		return nil
	}
	counts := make([]int32, len(s.values))
	for _, ref := range refs {
		for _, l := range s.arena.literals(ref) {
			counts[l]++
		}
	}
	frequentFirst := func(a, b literal) int {
		if counts[a] != counts[b] {
			return cmp.Compare(counts[b], counts[a])
		}
		return cmp.Compare(a, b)
	}
	candidates := make([]vivificationCandidate, len(refs))
	for i, ref := range refs {
		lits := slices.Clone(s.arena.literals(ref))
		slices.SortFunc(lits, frequentFirst)
		candidates[i] = vivificationCandidate{ref: ref, lits: lits}
		s.spend(len(lits))
	}
	slices.SortFunc(candidates, func(a, b vivificationCandidate) int {
		if order := slices.CompareFunc(a.lits, b.lits, frequentFirst); order != 0 {
			return order
		}
		return cmp.Compare(a.ref, b.ref)
	})
	return candidates
}

// vivifyClause leaves the trail propagated and without a conflict, for the next candidate to reuse.
func (s *Solver) vivifyClause(candidate vivificationCandidate) {
	s.arena.set(candidate.ref, triedVivification)
	conflict, trueLiteral := s.falsify(candidate.lits)
	subset := s.buffer[:0]
	switch {
	case conflict != noClause:
		subset = s.appendDecisionsBehind(subset, s.arena.literals(conflict))
		s.unassign(s.level() - 1)
	case s.assigned[trueLiteral.variable()].level == 0:
		return // applyUnits will remove it
	default:
		subset = append(subset, trueLiteral)
		subset = s.appendDecisionsBehind(subset, []literal{trueLiteral})
	}
	s.buffer = subset
	if len(subset) == len(candidate.lits) {
		return
	}
	s.stats.Vivified++
	s.unassign(0)
	s.unwatchClause(candidate.ref)
	shorter := s.replace(candidate.ref, subset)
	if shorter != noClause {
		s.watchClause(shorter)
	}
	s.propagateRoot()
}

// falsify decides the negations of a watched clause's literals, until there is a conflict or one of them is true. One
// of the two must happen, since the clause itself propagates. Only negations of its literals are left as decisions.
func (s *Solver) falsify(lits []literal) (conflict clauseRef, trueLiteral literal) {
	level := 0 // the decisions up to here are negations of lits
	for _, l := range lits {
		if level < s.level() && s.trail[s.levels[level+1].start] == l.not() {
			level++
			continue
		}
		if s.values[l] == isFalse && int(s.assigned[l.variable()].level) <= level {
			continue
		}
		s.unassign(level)
		if s.values[l] == isTrue {
			return noClause, l
		}
		s.openLevel()
		level++
		s.assign(l.not(), noClause)
		if conflict := s.propagate(); conflict != noClause {
			return conflict, noLiteral
		}
	}
	panic("cdcl: propagation missed a false clause")
}
