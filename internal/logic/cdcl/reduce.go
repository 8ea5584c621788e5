package cdcl

// Reduction forgets learned clauses, since each one slows propagation. They fall into three tiers by their glue
// (Audemard and Simon; Oh). Those of tier 1 stay. Those of tier 2 are safe for two reductions after each use in a
// conflict, and the others for one. Of the clauses that are not safe, those of most glue go.

import (
	"cmp"
	"math"
	"slices"
)

const (
	tier1Glue      = 2
	tier2Glue      = 6
	reducedPercent = 75
)

type reduction struct {
	lastConflicts int64 // the conflicts at the last reduction
	unitsApplied  int   // how many root-level literals applyUnits has seen
}

// noteUse records that a clause takes part in a conflict. All its literals are assigned.
func (s *Solver) noteUse(ref clauseRef) {
	if !s.arena.has(ref, redundant) {
		return
	}
	s.arena.set(ref, usedLately)
	if s.arena.glue(ref) > tier1Glue {
		glue := s.countLevels(s.arena.literals(ref)) - 1
		s.arena.setGlue(ref, min(glue, s.arena.glue(ref)))
	}
}

func (s *Solver) reductionDue() bool {
	elapsed := s.stats.Conflicts - s.reduction.lastConflicts
	if elapsed < s.intervals.reduce {
		return false
	}
	return float64(elapsed) >= float64(s.intervals.reduce)*math.Sqrt(float64(s.stats.Reductions+1))
}

func (s *Solver) reduce() {
	s.stats.Reductions++
	s.reduction.lastConflicts = s.stats.Conflicts
	s.backtrack(0)
	var candidates []clauseRef
	for ref := range s.clauses() {
		if !s.arena.has(ref, redundant) {
			continue
		}
		if !s.safeFromReduction(ref) {
			candidates = append(candidates, ref)
		}
		s.age(ref)
	}
	slices.SortFunc(candidates, s.worseFirst)
	for _, ref := range candidates[:len(candidates)*reducedPercent/100] {
		s.remove(ref)
	}
	s.collectGarbage()
}

func (s *Solver) safeFromReduction(ref clauseRef) bool {
	glue := s.arena.glue(ref)
	switch {
	case glue <= tier1Glue:
		return true
	case glue <= tier2Glue:
		return s.arena.has(ref, usedLately|usedEarlier)
	default:
		return s.arena.has(ref, usedLately)
	}
}

func (s *Solver) age(ref clauseRef) {
	used := s.arena.has(ref, usedLately)
	s.arena.unset(ref, usedLately|usedEarlier)
	if used {
		s.arena.set(ref, usedEarlier)
	}
}

// worseFirst orders clauses by falling glue, then by falling size, then from old to new.
func (s *Solver) worseFirst(a, b clauseRef) int {
	s.spend(1)
	if s.arena.glue(a) != s.arena.glue(b) {
		return s.arena.glue(b) - s.arena.glue(a)
	}
	if s.arena.size(a) != s.arena.size(b) {
		return s.arena.size(b) - s.arena.size(a)
	}
	return cmp.Compare(a, b)
}
