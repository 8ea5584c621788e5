package cdcl

// Conflict analysis resolves the false clause with the reasons of its literals, latest first, until only one literal
// of the current level is left: the first unique implication point (UIP). The resolvent is learned. Its negation
// propagates to the same conflict, so it has the RUP property; and after the backjump it forces the UIP's negation.

const maxReasonSideFactor = 10

// analysis is the working space of conflict analysis.
type analysis struct {
	marks   []analysisMark // by variable; all zero between analyses
	visited []variable     // the variables with marks
	learned []literal      // the negated UIP comes first
	bumped  []variable     // the variables that the decision heuristic is to favour
	stamp   int64          // see levelInfo
}

type analysisMark uint8

const (
	seen       analysisMark = 1 << iota // the analysis has met the variable
	implied                             // its literal is in the learned clause, or follows from that clause's
	notImplied                          // minimization could not show that
)

func (a *analysis) mark(v variable, mark analysisMark) {
	if a.marks[v] == 0 {
		a.visited = append(a.visited, v)
	}
	a.marks[v] |= mark
}

func (a *analysis) clearMarks() {
	for _, v := range a.visited {
		a.marks[v] = 0
	}
	a.visited = a.visited[:0]
}

// learnFrom learns a clause from a conflict, jumps back, and assigns the literal that the clause forces.
func (s *Solver) learnFrom(conflict clauseRef) {
	s.stats.Conflicts++
	if s.level() == 0 {
		s.deriveEmptyClause()
		return
	}
	a := &s.analysis
	s.findFirstUIP(conflict)
	a.bumped = append(a.bumped[:0], a.visited...)
	glue := s.countLevels(a.learned) - 1
	s.minimize()
	s.addReasonSide()
	s.bumpVariables(a.bumped)
	s.spend(len(a.visited))
	a.clearMarks()
	s.restarts.noteConflict(glue)
	s.updateTargetPhases()

	s.backtrack(s.placeSecondWatch(a.learned))
	ref := s.derive(a.learned, redundant|usedLately, glue)
	if ref != noClause {
		s.watchClause(ref)
		s.assign(a.learned[0], ref)
	}
}

// findFirstUIP leaves the first-UIP clause in analysis.learned.
func (s *Solver) findFirstUIP(conflict clauseRef) {
	a := &s.analysis
	a.learned = append(a.learned[:0], noLiteral)
	level := int32(s.level())
	position := len(s.trail)
	unresolved := 0 // the resolvent's literals of the current level
	ref := conflict
	for {
		s.noteUse(ref)
		for _, l := range s.arena.literals(ref) {
			v := l.variable()
			if a.marks[v] != 0 || s.assigned[v].level == 0 {
				continue
			}
			a.mark(v, seen)
			if s.assigned[v].level == level {
				unresolved++
			} else {
				a.learned = append(a.learned, l)
			}
		}
		position--
		for a.marks[s.trail[position].variable()] == 0 {
			position--
		}
		latest := s.trail[position]
		unresolved--
		if unresolved == 0 {
			a.learned[0] = latest.not()
			return
		}
		ref = s.assigned[latest.variable()].reason
	}
}

// countLevels returns the number of decision levels among some assigned literals.
func (s *Solver) countLevels(lits []literal) int {
	s.analysis.stamp++
	stamp := s.analysis.stamp
	count := 0
	for _, l := range lits {
		level := &s.levels[s.assigned[l.variable()].level]
		if level.stamp != stamp {
			level.stamp = stamp
			count++
		}
	}
	return count
}

// placeSecondWatch moves to the second place a literal of the highest level after the first's, and returns that level.
func (s *Solver) placeSecondWatch(learned []literal) int {
	highest := int32(0)
	for i := 1; i < len(learned); i++ {
		level := s.assigned[learned[i].variable()].level
		if level > highest {
			highest = level
			learned[1], learned[i] = learned[i], learned[1]
		}
	}
	return int(highest)
}

// addReasonSide adds to analysis.bumped the variables that forced the learned clause's literals, since they are close
// to the conflict too (Liang and others). It stops before they swamp the conflict's own variables.
func (s *Solver) addReasonSide() {
	a := &s.analysis
	enough := maxReasonSideFactor * len(a.bumped)
	for _, learned := range a.learned {
		reason := s.assigned[learned.variable()].reason
		if reason == noClause || len(a.bumped) > enough {
			continue
		}
		for _, l := range s.arena.literals(reason) {
			v := l.variable()
			if a.marks[v]&seen == 0 && s.assigned[v].level > 0 {
				a.mark(v, seen)
				a.bumped = append(a.bumped, v)
			}
		}
	}
}

// bumpVariables makes the variables of a conflict the next to be decided.
func (s *Solver) bumpVariables(vars []variable) {
	if s.mode.stable {
		s.heap.bump(vars)
	} else {
		s.queue.bump(vars)
	}
}
