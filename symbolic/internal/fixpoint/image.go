package fixpoint

import (
	"cleck/internal/logic/bdd"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// mover applies the moves of one node to a set, and finishes with a plan.
type mover func(node int, set bdd.Set, plan *bdd.Plan) bdd.Set

// post is where one step leads from a set.
func (r *relation) post(set bdd.Set) bdd.Set {
	if r.Scheduler == protocol.Central {
		return r.postBy(func(node int, set bdd.Set, plan *bdd.Plan) bdd.Set { return set.Product(r.part(node).moves, plan) }, set)
	}
	for _, t := range r.turns {
		set = set.Product(r.part(t.node).counted, t.counted)
	}
	return set
}

// postBy is post with a say in each move.
func (r *relation) postBy(move mover, set bdd.Set) bdd.Set {
	moved := r.none
	for i, t := range r.turns {
		if r.Scheduler == protocol.Central {
			moved = moved.Or(move(t.node, set, t.alone))
			continue
		}
		stays := r.part(t.node).stays
		if moved = move(t.node, set.Or(moved), t.together).Or(moved.Product(stays, t.together)); i+1 < len(r.turns) {
			set = set.Product(stays, t.together)
		}
	}
	return moved
}

// postOrStay is post, and may add the set itself or part of it. That makes it cheaper.
func (r *relation) postOrStay(set bdd.Set) bdd.Set {
	if r.Scheduler == protocol.Central {
		return r.post(set)
	}
	for _, t := range r.turns {
		set = set.Product(r.part(t.node).either, t.together)
	}
	return set
}

// postServing is where the steps that fire a rule of the duty lead from a set.
func (r *relation) postServing(set bdd.Set, duty circuit.FairnessConstraint) bdd.Set {
	if r.Scheduler == protocol.Central {
		return set.Product(r.serving(duty), r.turnOf(duty.Node).alone)
	}
	for _, t := range r.turns {
		if t.node == duty.Node {
			set = set.Product(r.serving(duty), t.together)
		} else {
			set = set.Product(r.part(t.node).either, t.together)
		}
	}
	return set
}

// pre is where one step leads into a set.
func (r *relation) pre(set bdd.Set) bdd.Set {
	if r.Scheduler == protocol.Central {
		sources := r.none
		for _, t := range r.turns {
			sources = sources.Or(set.Apply(t.prime).Product(r.part(t.node).moves, t.back))
		}
		return sources
	}
	set = set.Apply(r.prime)
	for _, t := range r.turns {
		set = set.Product(r.part(t.node).counted, t.back)
	}
	return set
}

// reach is the part of a region that some run inside it reaches from the sources, which lie inside it too.
func (r *relation) reach(sources, region bdd.Set) bdd.Set {
	reached := sources
	for frontier := sources; !frontier.Empty() && !reached.Equal(region); {
		frontier = r.postOrStay(frontier).And(region).Minus(reached)
		reached = reached.Or(frontier)
	}
	return reached
}
