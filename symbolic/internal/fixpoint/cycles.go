package fixpoint

import (
	"cmp"
	"slices"

	"cleck/internal/logic/bdd"
	"cleck/protocol"
)

// erosion repeats an operation that keeps the part of a set where a further step, or round, fits. The sets that are
// not empty number the units that the longest run inside the first one begins.
type erosion struct {
	unit    string
	advance func(bdd.Set) bdd.Set
	set     bdd.Set
	count   int
	work    int64
}

// noBound lets an erosion run to its end.
const noBound = int(protocol.Unbounded)

// erode takes turns between erosions of one set until the first has the answer, and also returns what that one has
// left. Past a bound it gives up, as Unbounded.
func (s *space) erode(bound int, erosions ...*erosion) (protocol.Worst, bdd.Set) {
	const favour = 4 // how much more work the one in the lead gets
	for {
		e := slices.MaxFunc(erosions, func(a, b *erosion) int { return a.count - b.count })
		if idlest := slices.MinFunc(erosions, func(a, b *erosion) int { return cmp.Compare(a.work, b.work) }); favour*idlest.work < e.work {
			e = idlest
		}
		switch {
		case e.set.Empty():
			return protocol.Worst(e.count), e.set
		case e.count >= bound:
			return protocol.Unbounded, e.set
		}
		s.progress("%d %s, %d BDD nodes", e.count, e.unit, e.set.Nodes())
		s.iterated(e.set)
		before := s.Work()
		next := e.advance(e.set)
		if next.Equal(e.set) {
			return protocol.Unbounded, e.set
		}
		e.set, e.count, e.work = next, e.count+1, e.work+s.Work()-before
	}
}

// forwards ends with what lies on or after a cycle inside a region.
func (r *relation) forwards(region bdd.Set) *erosion {
	const narrowEvery = 4
	steps := 0
	return &erosion{unit: "steps", set: region, advance: func(set bdd.Set) bdd.Set {
		if steps++; steps%narrowEvery == 0 && set.Nodes() > smallSet {
			r = r.within(set)
		}
		return r.post(set).And(set)
	}}
}

// backwards ends with what lies on or before a cycle inside a region.
func (r *relation) backwards(region bdd.Set) *erosion {
	return &erosion{unit: "steps back", set: region, advance: func(set bdd.Set) bdd.Set { return r.pre(set).And(set) }}
}

// longestSteps also returns a part of the region that has all its cycles. With narrow nodes either direction can be
// ten times the faster. Wide ones have much that a step overwrites, which only the forward one is soon rid of.
func (r *relation) longestSteps(region bdd.Set, bound int) (protocol.Worst, bdd.Set) {
	if r.NodeBits() > narrowNode {
		return r.erode(bound, r.forwards(region))
	}
	return r.erode(bound, r.backwards(region), r.forwards(region))
}

// longestRounds may start a round anywhere in the region, since a round that begins later never ends sooner.
func (r *relation) longestRounds(region bdd.Set, bound int) protocol.Worst {
	l := r.ledger(r.FairnessConstraints(protocol.NodeFairness))
	worst, _ := r.erode(bound, &erosion{unit: "rounds", set: region, advance: func(set bdd.Set) bdd.Set { return l.finishRound(set, region) }})
	return worst
}

// hull shrinks a set to what lies on, or after, a fair cycle inside it that meets the marks.
//
// Take a component of the result that no other leads to: each of its configurations has a
// predecessor, and is reached from a mark and from a place where each duty is served or disabled. All of those lie
// in the component, so it has a fair cycle.
func (r *relation) hull(set, marks bdd.Set) bdd.Set {
	for pass := 1; ; pass++ {
		_, set = r.erode(noBound, r.forwards(set))
		if set.Empty() {
			return set
		}
		before := set
		r = r.within(set)
		set = r.reach(set.And(marks), set)
		for _, duty := range r.FairnessConstraints(r.Fairness) {
			if enabled := set.And(r.enabled(duty)); !enabled.Empty() {
				r.progress("pass %d over fair cycles, %d BDD nodes", pass, set.Nodes())
				set = r.reach(set.Minus(enabled).Or(r.postServing(enabled, duty).And(set)), set)
			}
		}
		if set.Equal(before) {
			return set
		}
	}
}

// beforeCycles keeps the part of a set from which a run can stay inside it for ever.
func (r *relation) beforeCycles(set bdd.Set) bdd.Set {
	_, set = r.erode(noBound, r.backwards(set))
	return set
}

// onFairCycle returns one configuration that is on a fair cycle, given a hull that is not empty.
func (r *relation) onFairCycle(hull, marks bdd.Set) bdd.Set {
	for {
		hull = r.beforeCycles(hull)
		config, _ := r.pick(hull)
		candidate := r.only(current, config)
		// The candidate comes after some fair cycle. If it can reach every fair cycle, it is on that one.
		if hull = r.hull(hull.Minus(r.reach(candidate, hull)), marks); hull.Empty() {
			return candidate
		}
	}
}
