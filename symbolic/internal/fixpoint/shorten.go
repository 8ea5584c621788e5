package fixpoint

import (
	"math"

	"cleck/internal/logic/bdd"
	"cleck/protocol"
)

// someLasso refutes a claim that has no deadlock, given the hull of its fair cycles.
func (s *search) someLasso(hull, marks bdd.Set) Finding {
	start := s.onFairCycle(hull, marks)
	return s.shorten(s.lasso(start, hull, math.MaxInt), func() bdd.Set { return hull })
}

// shorten refutes a claim at once with a counterexample, or with an overrun of its bound, and leaves the costly search
// among all lassos to an improvement. At equal length a deadlock goes before a lasso, and that before an overrun.
func (s *search) shorten(best *protocol.Counterexample, hull func() bdd.Set) Finding {
	const farBound = 64 // beyond it a lasso, if there is one, is the quicker to find
	if best == nil && s.claim.Bound > farBound {
		if cycles := hull(); !cycles.Empty() {
			return s.someLasso(cycles, s.everything)
		}
	}
	if best == nil {
		best = s.overrun(math.MaxInt)
	} else if s.claim.Bounded() {
		best = firstOf(s.overrun(len(best.Steps)), best)
	}
	finding := refuted(*best, false)
	finding.Improve = func() Finding {
		below := len(best.Steps)
		if best.Kind == protocol.BoundKind {
			below++
		}
		if below > 1 {
			if cycles := s.beforeCycles(hull()); !cycles.Empty() {
				best = firstOf(s.lasso(cycles, cycles, below), best)
			}
		}
		return refuted(*best, true)
	}
	return finding
}

func firstOf(a, b *protocol.Counterexample) *protocol.Counterexample {
	if a != nil {
		return a
	}
	return b
}
