package fixpoint

import (
	"cleck/protocol"
	"cleck/symbolic/internal/bdd"
	"cleck/symbolic/internal/circuit"
)

// mover applies the moves of one node to a set, and finishes with a plan.
type mover func(node int, set bdd.Set, plan *bdd.Plan) bdd.Set

// post is where one step leads from a set.
func (r *relation) post(set bdd.Set) bdd.Set {
	if r.Scheduler == protocol.Central {
		return r.postBy(func(node int, set bdd.Set, plan *bdd.Plan) bdd.Set { return set.Product(r.part(node).moves, plan) }, set)
	}
	for node, plans := range r.schedules {
		set = set.Product(r.part(node).counted, plans.counted)
	}
	return set
}

// postBy is post with a say in each move.
func (r *relation) postBy(move mover, set bdd.Set) bdd.Set {
	moved := r.none
	for node, plans := range r.schedules {
		if r.Scheduler == protocol.Central {
			moved = moved.Or(move(node, set, plans.alone))
			continue
		}
		stays := r.part(node).stays
		if moved = move(node, set.Or(moved), plans.together).Or(moved.Product(stays, plans.together)); node+1 < r.Nodes() {
			set = set.Product(stays, plans.together)
		}
	}
	return moved
}

// postOrStay is post, and may add the set itself or part of it. That makes it cheaper.
func (r *relation) postOrStay(set bdd.Set) bdd.Set {
	if r.Scheduler == protocol.Central {
		return r.post(set)
	}
	for node, plans := range r.schedules {
		set = set.Product(r.part(node).either, plans.together)
	}
	return set
}

// postServing is where the steps that fire a rule of the duty lead from a set.
func (r *relation) postServing(set bdd.Set, duty circuit.Duty) bdd.Set {
	if r.Scheduler == protocol.Central {
		return set.Product(r.serving(duty), r.schedules[duty.Node].alone)
	}
	for node, plans := range r.schedules {
		if node == duty.Node {
			set = set.Product(r.serving(duty), plans.together)
		} else {
			set = set.Product(r.part(node).either, plans.together)
		}
	}
	return set
}

// pre is the part of a set from which one step leads into a target.
func (r *relation) pre(set, target bdd.Set) bdd.Set {
	idle, moved := target.Apply(r.prime), r.none
	for node, plans := range r.schedules {
		p, movers := r.part(node), idle
		if r.Scheduler != protocol.Central {
			movers = idle.Or(moved)
		}
		moved = movers.Product(p.moves, plans.back).Or(moved.Product(p.stays, plans.back))
		idle = idle.Product(p.stays, plans.back)
	}
	return set.And(moved)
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
