package fixpoint

import (
	"cleck/internal/logic/bdd"
	"cleck/symbolic/internal/circuit"
)

// ledger pairs each configuration with the duties that a run still owes there: those that have been enabled, and have
// not fired, since some moment. It serves both for rounds and for the fairness of a loop.
// A set may also pair a configuration with more than is owed. That never helps a run, and makes the set simpler.
type ledger struct {
	*relation
	duties []circuit.FairnessConstraint
	paid   bdd.Set   // nothing is owed
	close  *bdd.Plan // forgets the flags
}

func (r *relation) ledger(duties []circuit.FairnessConstraint) *ledger {
	l := &ledger{relation: r, duties: duties, paid: r.everything}
	var flags []int
	for _, duty := range duties {
		flags, l.paid = append(flags, r.flag(duty)), l.paid.And(r.Literal(r.flag(duty), false))
	}
	l.close = r.Plan(flags, nil)
	return l
}

// open makes every enabled duty owed, in a set that has no flags yet.
func (l *ledger) open(set bdd.Set) bdd.Set {
	for _, duty := range l.duties {
		set = set.Minus(l.enabled(duty).Minus(l.Literal(l.flag(duty), true)))
	}
	return set
}

// step is where one step leads within a region, with the duties that it served or disabled struck off.
func (l *ledger) step(set, region bdd.Set) bdd.Set {
	if len(l.duties) == 0 {
		return l.post(set).And(region)
	}
	set = l.postBy(l.serve, set).And(region)
	for _, duty := range l.duties {
		set = set.Or(l.strike(set.Minus(l.enabled(duty)), l.flag(duty)))
	}
	return set
}

func (l *ledger) serve(node int, set bdd.Set, plan *bdd.Plan) bdd.Set {
	moved := l.none
	for _, duty := range l.duties {
		if duty.Node == node {
			moved = moved.Or(l.strike(set.Product(l.serving(duty), plan), l.flag(duty)))
		}
	}
	return moved
}

// finishRound is where the rounds end that begin in a set and stay inside a region.
func (l *ledger) finishRound(set, region bdd.Set) bdd.Set {
	ends := l.none
	for frontier, seen := l.open(set), l.none; !frontier.Empty(); {
		seen = seen.Or(frontier)
		next := l.step(frontier, region)
		ends = ends.Or(next.Product(l.paid, l.close))
		frontier = next.Minus(ends).Minus(seen)
	}
	return ends
}
