package fixpoint

import (
	"maps"
	"slices"

	"cleck/internal/base/limit"
	"cleck/internal/logic/bdd"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// maxLength is the longest counterexample that is looked for. A search keeps a layer for each step.
const maxLength = 1 << 20

// search looks, breadth first, for the shortest counterexamples of a claim about runs.
type search struct {
	*scope
	claim  circuit.Claim
	region bdd.Set // where a counterexample can end: for a leadsto, after a P and with no Q since
	marks  bdd.Set // what it must pass: P but not Q for a leadsto, and else not P

	waits  []bdd.Set // for a leadsto, the region by the length of the shortest run that waits there
	unseen bdd.Set   // the rest of the region
}

func (s *search) deepen(length int) {
	if s.progress("looking for a counterexample of %d steps", length); length > maxLength {
		limit.Stop(limit.ErrMemory)
	}
}

// waitingAt is the configurations where a run of a length, and no shorter one, is waiting for Q.
func (s *search) waitingAt(length int) bdd.Set {
	for len(s.waits) <= length {
		layer := s.atDepth(len(s.waits)).And(s.marks)
		if len(s.waits) > 0 && !s.unseen.Empty() {
			layer = layer.Or(s.postOrStay(s.waits[len(s.waits)-1]))
		}
		layer = layer.And(s.unseen)
		s.waits, s.unseen = append(s.waits, layer), s.unseen.Minus(layer)
	}
	return s.waits[length]
}

// begins reports whether a trail that has come back to a length is where the wait for Q can begin.
func (s *search) begins(t *trail, length int) bool {
	return t.here.Meets(s.atDepth(length)) && t.here.Meets(s.marks)
}

// finishWaiting leads a trail from waitingAt(length) back to where the scope starts.
func (s *search) finishWaiting(t *trail, length int) protocol.Run {
	for ; !s.begins(t, length); length-- {
		t.mustStepBack(s.waits[length-1], nil)
	}
	return s.finish(t, length)
}

// deadlock returns the shortest run to one of some deadlocks of the region.
func (s *search) deadlock(stuck bdd.Set) *protocol.Counterexample {
	if !s.claim.Waits() {
		return &protocol.Counterexample{Run: s.runTo(s.first(stuck)), Kind: protocol.DeadlockKind}
	}
	for length := 0; ; length++ {
		if s.deepen(length); s.waitingAt(length).Meets(stuck) {
			run := s.finishWaiting(s.trailFrom(s.waits[length].And(stuck)), length)
			return &protocol.Counterexample{Run: run, Kind: protocol.DeadlockKind}
		}
	}
}

// overrun returns the shortest run that passes the claim's bound, or nil if none is shorter than a length.
func (s *search) overrun(below int) *protocol.Counterexample {
	l := s.ledger(nil) // with nothing to owe, every step completes a unit
	if s.claim.Form == protocol.WithinRounds {
		l = s.ledger(s.FairnessConstraints(protocol.NodeFairness))
	}
	var layers []map[int]bdd.Set // by length, then by the units completed
	seen := map[int]bdd.Set{}
	for length := 0; length < below; length++ {
		s.deepen(length)
		layer := map[int]bdd.Set{}
		add := func(count int, set bdd.Set) {
			if set = set.Minus(s.setAt(seen, count)); !set.Empty() {
				layer[count], seen[count] = s.setAt(layer, count).Or(set), s.setAt(seen, count).Or(set)
			}
		}
		if add(0, l.open(s.atDepth(length).And(s.marks))); length > 0 {
			for _, count := range slices.Sorted(maps.Keys(layers[length-1])) {
				next := l.step(layers[length-1][count], s.region)
				complete := next.Product(l.paid, l.close)
				add(count, next.Minus(complete))
				add(count+1, l.open(complete))
			}
		}
		if ends, found := layer[s.claim.Bound]; found {
			return &protocol.Counterexample{Run: s.finishOverrun(s.trailFrom(ends), layers, l), Kind: protocol.BoundKind}
		}
		if len(layer) == 0 && length >= len(s.depths) {
			break
		}
		layers = append(layers, layer)
	}
	return nil
}

func (s *space) setAt(sets map[int]bdd.Set, key int) bdd.Set {
	if set, known := sets[key]; known {
		return set
	}
	return s.none
}

// finishOverrun may find a run that owes less than the layers say. That one completes its rounds no later.
func (s *search) finishOverrun(t *trail, layers []map[int]bdd.Set, l *ledger) protocol.Run {
	for length, count := len(layers), s.claim.Bound; ; length-- {
		if mayOwe := t.mayOwe; length == len(layers) || t.mayOweAll(l) { // a round may begin here
			if count == 0 && s.begins(t, length) {
				return s.finish(t, length)
			}
			if t.mayOwe = nil; t.stepBack(s.setAt(layers[length-1], count-1), l.duties) {
				count--
				continue
			}
			t.mayOwe = mayOwe
		}
		t.mustStepBack(s.setAt(layers[length-1], count), l.duties)
	}
}
