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
	vivificationEffortPercent = 20 // of the search's ticks
	maxVivificationCandidates = 300
)

type vivification struct {
	runs  int64
	last  int64 // in conflicts
	ticks int64 // spent in all runs
}

// vivificationCandidate is a clause with a sorted copy of its literals.
type vivificationCandidate struct {
	ref  clauseRef
	lits []literal
}

func (s *Solver) vivificationDue() bool {
	return s.stats.Conflicts >= s.vivification.last+s.intervals.vivify
}

func (s *Solver) vivify() {
	v := &s.vivification
	v.runs++
	v.last = s.stats.Conflicts
	s.backtrack(0)
	start := s.ticks
	deadline := start + s.searchTicks()*vivificationEffortPercent/100 - v.ticks
	for _, candidate := range s.vivificationCandidates() {
		if s.interrupted() || s.ticks >= deadline {
			break
		}
		s.vivifyClause(candidate)
	}
	s.unassign(0)
	s.limits.scratchBytes = 0
	s.collectGarbage()
	v.ticks += s.ticks - start
}

// vivificationCandidates returns the untried clauses of tiers 1 and 2, or none if there is no memory for the list.
func (s *Solver) vivificationCandidates() []vivificationCandidate {
	var candidates []vivificationCandidate
	counts := make([]int32, len(s.values))
	words := 0
	for ref := range s.clauses() {
		if !s.arena.has(ref, redundant) || s.arena.has(ref, triedVivification) {
			continue
		}
		if s.arena.size(ref) == 2 || s.arena.glue(ref) > tier2Glue {
			continue
		}
		candidates = append(candidates, vivificationCandidate{ref: ref})
	}
	candidates = candidates[max(0, len(candidates)-maxVivificationCandidates):]
	for _, candidate := range candidates {
		words += s.arena.size(candidate.ref)
		for _, l := range s.arena.literals(candidate.ref) {
			counts[l]++
		}
	}
	bytes := int64(words+len(counts))*bytesPerWord + int64(cap(candidates))*2*bytesPerSlice
	if !s.hold(bytes) {
		return nil
	}
	s.limits.scratchBytes = bytes

	frequentFirst := func(a, b literal) int {
		if counts[a] != counts[b] {
			return cmp.Compare(counts[b], counts[a])
		}
		return cmp.Compare(a, b)
	}
	space := make([]literal, 0, words)
	for i := range candidates {
		start := len(space)
		space = append(space, s.arena.literals(candidates[i].ref)...)
		candidates[i].lits = space[start:]
		slices.SortFunc(candidates[i].lits, frequentFirst)
		s.spend(len(space) - start)
	}
	slices.SortStableFunc(candidates, func(a, b vivificationCandidate) int {
		s.spend(1)
		return slices.CompareFunc(a.lits, b.lits, frequentFirst)
	})
	return candidates
}

func (s *Solver) vivifyClause(candidate vivificationCandidate) {
	s.arena.set(candidate.ref, triedVivification)
	conflict, trueLiteral := s.falsify(candidate.lits)
	subset := s.buffer[:0]
	switch {
	case conflict != noClause:
		subset = s.appendDecisionsBehind(subset, s.arena.literals(conflict))
		s.unassign(s.level() - 1)
	case s.assigned[trueLiteral.variable()].level == 0:
		return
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
