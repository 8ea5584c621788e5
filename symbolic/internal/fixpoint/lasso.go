package fixpoint

import (
	"cleck/internal/logic/bdd"
	"cleck/protocol"
)

// loops is the points that loops have come to: where each began, where it is, and what it still owes.
type loops struct {
	marked   bdd.Set // the run has passed a mark that counts: in the loop or, for a leadsto, on the way to it
	unmarked bdd.Set
}

// lasso returns the shortest fair lasso whose loop begins in starts and stays in cycles, or nil if none is shorter
// than a length. It follows all loops at once, each paired with its first configuration.
func (s *search) lasso(starts, cycles bdd.Set, below int) *protocol.Counterexample {
	l, returned := s.ledger(s.FairnessConstraints(s.Fairness)), s.same(current, saved, s.allNodes()...)
	var layers []loops
	arrived, seen := loops{s.none, s.none}, loops{s.none, s.none}
	for length := 0; length+1 < below; length++ {
		s.deepen(length + 1)
		marked, unmarked := s.loopStarts(length)
		layer := loops{marked: arrived.marked.Or(l.open(marked.And(starts)).And(returned)).Minus(seen.marked)}
		seen.marked = seen.marked.Or(layer.marked)
		layer.unmarked = arrived.unmarked.Or(l.open(unmarked.And(starts)).And(returned)).Minus(seen.unmarked).Minus(seen.marked)
		seen.unmarked, layers = seen.unmarked.Or(layer.unmarked), append(layers, layer)

		next := l.step(layer.unmarked, cycles)
		arrived = loops{l.step(layer.marked, cycles).Or(next.And(s.marks)), next.Minus(s.marks)}
		if closed := arrived.marked.And(l.paid).And(returned); !closed.Empty() {
			return s.finishLasso(s.trailFrom(closed), layers, l)
		}
	}
	return nil
}

// loopStarts is where a loop can begin after a stem of a length.
func (s *search) loopStarts(length int) (marked, unmarked bdd.Set) {
	if s.claim.Waits() {
		return s.waitingAt(length), s.atDepth(length).Minus(s.marks)
	}
	return s.atDepth(length).And(s.marks), s.atDepth(length).Minus(s.marks)
}

func (s *search) finishLasso(t *trail, layers []loops, l *ledger) *protocol.Counterexample {
	start, thisLoop := t.here, s.only(saved, t.configs[0])
	marked := true
	for length := len(layers) - 1; ; length-- {
		layer := layers[length]
		if marked = marked && t.stepBack(layer.marked.And(thisLoop), l.duties); !marked {
			t.mustStepBack(layer.unmarked.And(thisLoop), l.duties)
		}
		startsMarked, startsUnmarked := s.loopStarts(length)
		switch {
		case !t.here.Equal(start) || !t.mayOweAll(l):
		case marked && s.claim.Waits() && start.Meets(startsMarked):
			return &protocol.Counterexample{Run: s.finishWaiting(t, length), Kind: protocol.LassoKind, Loop: length}
		case marked && start.Meets(startsMarked), !marked && start.Meets(startsUnmarked):
			return &protocol.Counterexample{Run: s.finish(t, length), Kind: protocol.LassoKind, Loop: length}
		}
	}
}
