package cdcl

// Unit propagation with two watched literals. A clause is watched by its first two literals, and is visited only when
// one of them becomes false. The invariant, once the trail is propagated: if a watched literal is false, then the
// clause has a true literal of no higher level. Backtracking keeps this true without any work.
//
// A watch carries a blocking literal of the clause: while that is true, the clause need not be read. For a binary
// clause it is the other literal, so that the clause is never read.

import "slices"

// watch is an entry in a literal's watch list.
type watch struct {
	blocker literal
	tagged  uint32 // the clauseRef, with binaryTag if the clause has two literals
}

const (
	binaryTag = 1 << 31

	// initialWatches is the first capacity of a watch list. It spares most lists of a circuit any growth.
	initialWatches = 8
)

func (w watch) binary() bool      { return w.tagged&binaryTag != 0 }
func (w watch) clause() clauseRef { return clauseRef(w.tagged &^ binaryTag) }

func (s *Solver) watchClause(ref clauseRef) {
	lits := s.arena.literals(ref)
	tagged := uint32(ref)
	if len(lits) == 2 {
		tagged |= binaryTag
	}
	s.watches[lits[0]] = append(s.watches[lits[0]], watch{blocker: lits[1], tagged: tagged})
	s.watches[lits[1]] = append(s.watches[lits[1]], watch{blocker: lits[0], tagged: tagged})
	s.limits.watchBytes += bytesPerWatchedClause
}

// propagate assigns every literal that a clause forces. It returns a clause that has become false, or noClause.
func (s *Solver) propagate() clauseRef {
	start := s.propagated
	conflict := noClause
	for conflict == noClause && s.propagated < len(s.trail) {
		falsified := s.trail[s.propagated].not()
		s.propagated++
		conflict = s.visitWatches(falsified)
	}
	s.stats.Propagations += int64(s.propagated - start)
	s.spend(s.propagated - start)
	return conflict
}

// visitWatches restores the invariant for the clauses that watch a false literal, or returns one that is false. Half
// of the solver's time is spent here, so it is one loop that makes no calls but inlined ones.
func (s *Solver) visitWatches(falsified literal) clauseRef {
	values := s.values
	watches := s.watches[falsified]
	kept := 0
	for i, w := range watches {
		watches[kept] = w
		kept++
		if values[w.blocker] == isTrue {
			continue
		}
		ref := w.clause()
		other := w.blocker
		if !w.binary() {
			s.ticks++
			lits := s.arena.literals(ref)
			other = otherWatched(lits, falsified)
			if values[other] == isTrue {
				watches[kept-1].blocker = other
				continue
			}
			found := findNonFalse(lits, int(s.arena[ref+searchWord]), values)
			if found >= 0 {
				s.arena[ref+searchWord] = literal(found)
				replacement := lits[found]
				if values[replacement] == isTrue {
					watches[kept-1].blocker = replacement
					continue
				}
				lits[0] = other
				lits[1] = replacement
				lits[found] = falsified
				s.watches[replacement] = append(s.watches[replacement], watch{blocker: other, tagged: w.tagged})
				kept--
				continue
			}
		}
		if values[other] == isFalse {
			kept += copy(watches[kept:], watches[i+1:])
			s.watches[falsified] = s.watches[falsified][:kept]
			return ref
		}
		s.assign(other, ref)
	}
	s.watches[falsified] = s.watches[falsified][:kept]
	return noClause
}

// otherWatched is given one of a clause's first two literals, and returns the other without a branch.
func otherWatched(lits []literal, one literal) literal {
	return lits[0] ^ lits[1] ^ one
}

// findNonFalse returns the position of an unwatched literal that is not false, or -1. It goes round from where the last
// search ended (Gent's circular search), which avoids quadratic work on long clauses.
func findNonFalse(lits []literal, from int, values []truth) int {
	for i := from; i < len(lits); i++ {
		if values[lits[i]] != isFalse {
			return i
		}
	}
	for i := firstUnwatched; i < from; i++ {
		if values[lits[i]] != isFalse {
			return i
		}
	}
	return -1
}

// propagateRoot propagates at the root level, where a conflict refutes the formula.
func (s *Solver) propagateRoot() {
	if !s.refuted && s.propagate() != noClause {
		s.deriveEmptyClause()
	}
}

func (s *Solver) unwatchClause(ref clauseRef) {
	for _, l := range s.arena.literals(ref)[:2] {
		s.ticks += int64(len(s.watches[l]) / 8)
		s.watches[l] = slices.DeleteFunc(s.watches[l], func(w watch) bool { return w.clause() == ref })
	}
}
