package fixpoint

import (
	"cleck/internal/logic/bdd"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// Under the central scheduler an image is a union over the nodes. Under the others it is a chain of relational
// products, in each of which one node moves or stays.

func (r *relation) central() bool { return r.encoding.system.Scheduler == protocol.Central }

// unionOverStages is the union of what a function gives for each stage.
func (r *relation) unionOverStages(image func(*stage) bdd.Set) bdd.Set {
	temporaries := r.encoding.bdds.Temporaries()
	union := r.encoding.empty
	for _, st := range r.encoding.schedule.stages {
		union = union.Or(image(st))
		temporaries.ReleaseExcept(union)
	}
	return union
}

// throughStages passes a set through a function for each stage in turn.
func (r *relation) throughStages(set bdd.Set, apply func(bdd.Set, *stage) bdd.Set) bdd.Set {
	temporaries := r.encoding.bdds.Temporaries()
	for _, st := range r.encoding.schedule.stages {
		set = apply(set, st)
		temporaries.ReleaseExcept(set)
	}
	return set
}

// post is the image of a set: where one step leads from it.
func (r *relation) post(set bdd.Set) bdd.Set {
	if r.central() {
		return r.unionOverStages(func(st *stage) bdd.Set {
			return set.Product(r.moves(st.node).byAnyRule, st.postAlone)
		})
	}
	return r.throughStages(set, func(set bdd.Set, st *stage) bdd.Set {
		return set.Product(r.moves(st.node).counting, st.postCounting)
	})
}

// postOrStay is post, but may add any part of the set itself. It is cheaper, as it need not see that some node moves.
func (r *relation) postOrStay(set bdd.Set) bdd.Set {
	if r.central() {
		return r.post(set)
	}
	return r.throughStages(set, func(set bdd.Set, st *stage) bdd.Set {
		return set.Product(r.moves(st.node).orStays, st.postTogether)
	})
}

// postFiring is where those steps lead from a set that fire a rule of a fairness constraint.
func (r *relation) postFiring(set bdd.Set, constraint circuit.FairnessConstraint) bdd.Set {
	if r.central() {
		return set.Product(r.firing(constraint), r.encoding.schedule.ofNode[constraint.Node].postAlone)
	}
	return r.throughStages(set, func(set bdd.Set, st *stage) bdd.Set {
		if st.node == constraint.Node {
			return set.Product(r.firing(constraint), st.postTogether)
		}
		return set.Product(r.moves(st.node).orStays, st.postTogether)
	})
}

// moveFunc takes the relational product of a set with the moves of one node, under a plan.
type moveFunc func(node int, set bdd.Set, plan *bdd.Plan) bdd.Set

// postWith is post for a caller that has more to do whenever a node moves.
func (r *relation) postWith(move moveFunc, set bdd.Set) bdd.Set {
	if r.central() {
		return r.unionOverStages(func(st *stage) bdd.Set { return move(st.node, set, st.postAlone) })
	}
	e := r.encoding
	temporaries := e.bdds.Temporaries()
	noneMoved := set
	someMoved := e.empty
	for _, st := range e.schedule.stages {
		stays := r.part(st.node).stays
		thisMoves := move(st.node, noneMoved.Or(someMoved), st.postTogether)
		someMoved = thisMoves.Or(someMoved.Product(stays, st.postTogether))
		temporaries.ReleaseExcept(noneMoved, someMoved)
		if !e.schedule.isLast(st) {
			noneMoved = noneMoved.Product(stays, st.postTogether)
		}
	}
	temporaries.ReleaseExcept(someMoved)
	return someMoved
}

// pre is the preimage of a set: from where one step leads into it. Only its part inside the care set is right.
func (r *relation) pre(set bdd.Set) bdd.Set {
	if r.central() {
		return r.unionOverStages(func(st *stage) bdd.Set {
			return set.Transform(st.primeNode).Product(r.moves(st.node).byAnyRule, st.pre)
		})
	}
	return r.throughStages(set.Transform(r.encoding.toPrimed), func(set bdd.Set, st *stage) bdd.Set {
		return set.Product(r.moves(st.node).counting, st.pre)
	})
}

// reach is the part of a region that some run inside it reaches from the sources, which lie inside it too.
func (r *relation) reach(sources, region bdd.Set) bdd.Set {
	temporaries := r.encoding.bdds.Temporaries()
	reached := sources
	frontier := sources
	for !frontier.Empty() && !reached.Equal(region) {
		frontier = r.postOrStay(frontier).And(region).Minus(reached)
		reached = reached.Or(frontier)
		temporaries.ReleaseExcept(frontier, reached)
	}
	return reached
}
