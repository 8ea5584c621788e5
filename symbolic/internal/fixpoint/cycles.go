package fixpoint

import (
	"cleck/protocol"
	"cleck/symbolic/internal/bdd"
)

// longest repeats an operation that keeps the part of a set that a further step, or round, can end in. It returns how
// many the longest run inside the set begins, and what no repetition removes. Past a bound it gives up, as Unbounded.
func (s *space) longest(unit string, set bdd.Set, bound int, advance func(bdd.Set) bdd.Set) (protocol.Worst, bdd.Set) {
	for count := 0; ; count++ {
		if set.Empty() {
			return protocol.Worst(count), set
		}
		if count >= bound {
			return protocol.Unbounded, set
		}
		s.progress("%d %s, %d BDD nodes", count, unit, set.Nodes())
		s.iterated(set)
		next := advance(set)
		if next.Equal(set) {
			return protocol.Unbounded, set
		}
		set = next
	}
}

// noBound lets longest run to its end.
const noBound = int(protocol.Unbounded)

// longestSteps also returns the part of the region that lies on or after a cycle inside it.
func (r *relation) longestSteps(region bdd.Set, bound int) (protocol.Worst, bdd.Set) {
	const narrowEvery = 4
	steps := 0
	return r.longest("steps", region, bound, func(set bdd.Set) bdd.Set {
		if steps++; steps%narrowEvery == 0 && set.Nodes() > smallSet {
			r = r.within(set)
		}
		return r.post(set).And(set)
	})
}

// longestRounds may start a round anywhere in the region, since a round that begins later never ends sooner.
func (r *relation) longestRounds(region bdd.Set, bound int) protocol.Worst {
	l := r.ledger(r.Duties(protocol.NodeFairness))
	worst, _ := r.longest("rounds", region, bound, func(set bdd.Set) bdd.Set { return l.finishRound(set, region) })
	return worst
}

// hull shrinks a set to what lies on, or after, a fair cycle inside it that meets the marks.
//
// It works forwards, because what a stabilizing protocol can be in after a few steps is far simpler than what can
// survive that long. Take a component of the result that no other leads to: each of its configurations has a
// predecessor, and is reached from a mark and from a place where each duty is served or disabled. All of those lie
// in the component, so it has a fair cycle.
func (r *relation) hull(set, marks bdd.Set) bdd.Set {
	for pass := 1; ; pass++ {
		_, set = r.longestSteps(set, noBound)
		if set.Empty() {
			return set
		}
		before := set
		r = r.within(set)
		set = r.reach(set.And(marks), set)
		for _, duty := range r.Duties(r.Fairness) {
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
	_, set = r.longest("steps back", set, noBound, func(set bdd.Set) bdd.Set { return r.pre(set, set) })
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
