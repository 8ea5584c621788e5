package cdcl

// The trail lists the true literals in the order of their assignment. It is cut into decision levels: each begins with
// a decision, and goes on with the literals that unit propagation then forced, each by a clause called its reason.

// truth is the value of a literal.
type truth int8

const (
	unassigned truth = 0
	isTrue     truth = 1
	isFalse    truth = -1
)

// assignment says how a variable got its value. It means nothing while the variable has none.
type assignment struct {
	level    int32
	position int32     // on the trail
	reason   clauseRef // noClause for a decision; not to be used at the root level
}

// levelInfo describes a decision level.
type levelInfo struct {
	start int32 // the position of its decision on the trail

	// For conflict analysis: how many of its literals the learned clause has, and the position of the first.
	inClause int32
	earliest int32
	// For counting distinct levels: the last count that included this one.
	stamp int64
}

// level returns the current decision level.
func (s *Solver) level() int {
	return len(s.levels) - 1
}

func (s *Solver) openLevel() {
	s.levels = append(s.levels, levelInfo{start: int32(len(s.trail))})
}

func (s *Solver) assign(l literal, reason clauseRef) {
	s.values[l] = isTrue
	s.values[l.not()] = isFalse
	s.assigned[l.variable()] = assignment{
		level:    int32(len(s.levels) - 1),
		position: int32(len(s.trail)),
		reason:   reason,
	}
	s.trail = append(s.trail, l)
}

// backtrack undoes the levels above a level, saves their phases, and offers their variables for decision again.
func (s *Solver) backtrack(level int) {
	if level >= s.level() {
		return
	}
	undone := s.trail[s.levels[level+1].start:]
	for _, l := range undone {
		s.phases.saved[l.variable()] = phaseOf(l)
	}
	if s.mode.stable {
		for _, l := range undone {
			s.heap.insert(l.variable())
		}
	} else {
		s.queue.noteUnassigned(undone)
	}
	s.unassign(level)
}

// unassign undoes the levels above a level without telling the heuristics. That is right only for levels that were
// opened without asking them.
func (s *Solver) unassign(level int) {
	if level >= s.level() {
		return
	}
	start := int(s.levels[level+1].start)
	values := s.values
	for _, l := range s.trail[start:] {
		values[l] = unassigned
		values[l.not()] = unassigned
	}
	s.trail = s.trail[:start]
	s.levels = s.levels[:level+1]
	s.propagated = min(s.propagated, start)
}
