package fixpoint

import (
	"maps"
	"slices"

	"cleck/internal/logic/bdd"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// byCount sorts the runs that are waiting for Q by the number of steps, or rounds, that they have completed meanwhile.
// It has no empty set.
type byCount map[int]bdd.Set

// overrunSearch looks for a run that completes as many steps or rounds as the claim's bound, and is still waiting.
type overrunSearch struct {
	search  *search
	tracker *pendingTracker
	layers  []byCount // by the length of the whole run
	seen    byCount   // the union of the layers
	roots   *bdd.Roots
}

// shortestOverrun returns the shortest run that passes the claim's bound, if it has fewer steps than below.
func (s *search) shortestOverrun(below int) (overrun *protocol.Counterexample, found bool) {
	e := s.encoding
	var constraints []circuit.FairnessConstraint // without any, nothing is ever pending, so each step counts
	if s.claim.Form == protocol.WithinRounds {
		constraints = e.system.FairnessConstraints(protocol.NodeFairness)
	}
	o := &overrunSearch{
		search:  s,
		tracker: newPendingTracker(s.space.steps, constraints),
		seen:    byCount{},
		roots:   e.bdds.NewRoots(),
	}
	defer o.roots.Release()
	for length := range below {
		s.beginLength(length)
		layer := o.nextLayer()
		if ends, passed := layer[s.claim.Bound]; passed {
			return &protocol.Counterexample{Run: o.trace(ends), Kind: protocol.BoundKind}, true
		}
		if len(layer) == 0 && length >= s.space.depths() {
			break
		}
		o.layers = append(o.layers, layer)
	}
	return nil, false
}

// nextLayer is the runs that begin to wait at the next length, and those of the last layer after one more step.
func (o *overrunSearch) nextLayer() byCount {
	s := o.search
	length := len(o.layers)
	layer := byCount{}
	temporaries := s.encoding.bdds.Temporaries()
	o.addUnseen(layer, 0, o.tracker.start(s.space.atDepth(length).And(s.bad)))
	temporaries.Release()
	if length == 0 {
		return layer
	}
	last := o.layers[length-1]
	for _, count := range slices.Sorted(maps.Keys(last)) {
		next := o.tracker.step(last[count], s.region)
		finished := o.tracker.finished(next)
		o.addUnseen(layer, count, next.Minus(finished))
		o.addUnseen(layer, count+1, o.tracker.start(finished))
		temporaries.Release()
	}
	return layer
}

// addUnseen adds to a layer the part of a set that no layer has with that count.
func (o *overrunSearch) addUnseen(layer byCount, count int, set bdd.Set) {
	unseen := set.Minus(o.withCount(o.seen, count))
	if !unseen.Empty() {
		o.add(layer, count, unseen)
		o.add(o.seen, count, unseen)
	}
}

func (o *overrunSearch) add(sets byCount, count int, set bdd.Set) {
	if old, found := sets[count]; found {
		sets[count] = o.roots.Replace(old, old.Or(set))
	} else {
		sets[count] = o.roots.Add(set)
	}
}

func (o *overrunSearch) withCount(sets byCount, count int) bdd.Set {
	if set, found := sets[count]; found {
		return set
	}
	return o.search.encoding.empty
}

// trace follows a run that has passed the bound back through the layers. It may find one that has less pending than
// the layers say. That one completes its rounds no later.
func (o *overrunSearch) trace(ends bdd.Set) protocol.Run {
	s := o.search
	constraints := o.tracker.constraints
	t := newBackwardTrace(s.space.steps, ends)
	count := s.claim.Bound
	for length := len(o.layers); ; length-- {
		roundMayBegin := length == len(o.layers) || t.dealsWithAll(constraints)
		if roundMayBegin && count == 0 && s.waitCanBegin(t, length) {
			return s.space.complete(t, length)
		}
		before := o.layers[length-1]
		if roundMayBegin && t.stepBackEndingRound(o.withCount(before, count-1), constraints) {
			count--
		} else {
			t.mustStepBack(o.withCount(before, count), constraints)
		}
	}
}

// stepBackEndingRound is stepBack over a step that leaves nothing pending.
func (t *backwardTrace) stepBackEndingRound(layer bdd.Set, constraints []circuit.FairnessConstraint) bool {
	mayBePending := t.mayBePending
	t.mayBePending = nil
	if t.stepBack(layer, constraints) {
		return true
	}
	t.mayBePending = mayBePending
	return false
}
