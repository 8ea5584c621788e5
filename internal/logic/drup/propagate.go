package drup

// Unit propagation, with two watched literals for each clause. A literal is assigned only when all the other literals
// of a clause are false, and a conflict is reported only when all are. A mistake in the watches could therefore miss a
// propagation and reject a right proof, but could not accept a wrong one.

func (c *Checker) isFalse(l literal) bool {
	return c.isTrue[l.not()]
}

func (c *Checker) assign(l literal) {
	c.isTrue[l] = true
	c.trail = append(c.trail, l)
}

// follows reports whether a clause has the RUP property.
func (c *Checker) follows(lits []literal) bool {
	if c.refuted {
		return true
	}
	units := len(c.trail)
	defer c.undo(units)
	for _, l := range lits {
		if c.isTrue[l] {
			return true
		}
		if !c.isFalse(l) {
			c.assign(l.not())
		}
	}
	return c.propagatesToConflict(units)
}

// undo cuts the trail to a length.
func (c *Checker) undo(length int) {
	for _, l := range c.trail[length:] {
		c.isTrue[l] = false
	}
	c.trail = c.trail[:length]
}

// propagatesToConflict propagates the trail from a position on.
func (c *Checker) propagatesToConflict(start int) bool {
	for next := start; next < len(c.trail); next++ {
		if c.findsConflict(c.trail[next].not()) {
			return true
		}
	}
	return false
}

// findsConflict visits the clauses that watch a false literal. Each is satisfied, gets another watch, forces its other
// watched literal, or is a conflict.
func (c *Checker) findsConflict(falsified literal) bool {
	watches := c.watches[falsified]
	kept := 0
	conflict := false
	for _, w := range watches {
		if !conflict && !c.isTrue[w.blocker] {
			lits := w.clause.lits
			if lits[0] == falsified {
				lits[0], lits[1] = lits[1], lits[0]
			}
			w.blocker = lits[0]
			switch {
			case c.isTrue[lits[0]]:
			case c.moveSecondWatch(w):
				continue
			case c.isFalse(lits[0]):
				conflict = true
			default:
				c.assign(lits[0])
			}
		}
		watches[kept] = w
		kept++
	}
	clear(watches[kept:])
	c.watches[falsified] = watches[:kept]
	return conflict
}

// moveSecondWatch replaces a clause's second literal by a later one that is not false. It reports whether it could.
func (c *Checker) moveSecondWatch(w watch) bool {
	lits := w.clause.lits
	for i := 2; i < len(lits); i++ {
		if !c.isFalse(lits[i]) {
			lits[1], lits[i] = lits[i], lits[1]
			c.watches[lits[1]] = append(c.watches[lits[1]], w)
			return true
		}
	}
	return false
}
