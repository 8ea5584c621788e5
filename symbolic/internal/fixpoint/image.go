package fixpoint

import (
	"slices"

	"cleck/protocol"
	"cleck/symbolic/internal/bdd"
	"cleck/symbolic/internal/circuit"
)

// relation is the steps of a system, kept node by node. Their product is never built.
type relation struct {
	*space
	parts      []*part
	lastReader []int // by position in a row
	// Plans for the whole row.
	prime, dropPrimed *bdd.Plan
}

// part relates the current bits of a node and its neighbours to the primed bits of the node.
type part struct {
	rules []bdd.Set
	moves bdd.Set // by any rule
	stays bdd.Set // where the scheduler may pass over the node
	any   bdd.Set // moves or stays

	strict, idle bdd.Set
	strictly     *bdd.Plan
	alone        *bdd.Plan // finishes a step of this node only
	together     *bdd.Plan // finishes the step for the nodes whose current bits no later node reads
	back         *bdd.Plan // drops the primed bits of the node
}

func newRelation(s *space) *relation {
	r := &relation{space: s, parts: make([]*part, s.Nodes())}
	r.prime = s.Plan(nil, s.renaming(current, primed, s.allNodes()...))
	r.dropPrimed = s.Plan(s.variables(primed, s.allNodes()...), nil)
	r.lastReader = make([]int, len(s.Bits))
	for node, moves := range s.Moves {
		gates := slices.Clone(s.Bits[node*s.NodeBits():][:s.NodeBits()])
		for _, move := range moves {
			gates = append(append(gates, move.Guard), move.Next...)
		}
		for _, position := range s.Support(gates...) {
			r.lastReader[position] = node
		}
	}
	return r
}

// part builds the relation of a node when it is first needed.
func (r *relation) part(node int) *part {
	if r.parts[node] != nil {
		return r.parts[node]
	}
	r.progress("building the steps of node %d", node)
	p, translate := &part{moves: r.none, stays: r.same(current, primed, node)}, r.translator()
	for _, move := range r.Moves[node] {
		rule := translate(move.Guard)
		r.gates[move.Guard] = rule
		for bit, variable := range r.variables(primed, node) {
			rule = rule.And(r.Literal(variable, true).Iff(translate(move.Next[bit])))
		}
		p.rules, p.moves = append(p.rules, rule), p.moves.Or(rule)
	}
	if r.gates[r.Enabled[node]] = translate(r.Enabled[node]); r.Scheduler == protocol.Synchronous {
		p.stays = p.stays.Minus(r.gate(r.Enabled[node]))
	}
	p.any = p.moves.Or(p.stays)
	finished := r.lastReadBy(node)
	rename := map[int]int{}
	for _, variable := range finished {
		rename[variable+primed] = variable
	}
	p.together = r.Plan(finished, rename)
	// The flag of a node says that it, or one before it, moves.
	before := r.none
	if node > 0 {
		before, finished = r.Literal(r.motion+node-1, true), append(finished, r.motion+node-1)
	}
	if p.idle = before; node < r.Nodes()-1 {
		p.idle = before.Or(r.Literal(r.motion+node, false))
	}
	p.strictly, p.strict = r.Plan(finished, rename), p.moves.Or(p.stays.And(p.idle))
	p.alone = r.Plan(r.variables(current, node), r.renaming(primed, current, node))
	p.back = r.Plan(r.variables(primed, node), nil)
	r.parts[node] = p
	return p
}

// lastReadBy lists the current variables that no node after this one reads or writes.
func (r *relation) lastReadBy(node int) (variables []int) {
	for position, last := range r.lastReader {
		if last == node {
			variables = append(variables, r.places[position])
		}
	}
	return variables
}

// within returns a relation that has the same steps from a set, and smaller diagrams.
func (r *relation) within(set bdd.Set) *relation {
	narrow := *r
	narrow.parts = nil
	for node := range r.parts {
		p := *r.part(node)
		p.moves = p.moves.Simplify(set)
		p.any, p.strict = p.moves.Or(p.stays), p.moves.Or(p.stays.And(p.idle))
		narrow.parts = append(narrow.parts, &p)
	}
	return &narrow
}

// serving is the moves that fire a rule of a duty.
func (r *relation) serving(duty circuit.Duty) bdd.Set {
	if len(duty.Rules) == 1 {
		return r.part(duty.Node).rules[duty.Rules[0]]
	}
	return r.part(duty.Node).moves
}

// mover applies the moves of one node to a set, and finishes with a plan.
type mover func(node int, set bdd.Set, plan *bdd.Plan) bdd.Set

func (r *relation) plainly(node int, set bdd.Set, plan *bdd.Plan) bdd.Set {
	return set.Product(r.part(node).moves, plan)
}

// post is where one step leads from a set.
func (r *relation) post(set bdd.Set) bdd.Set {
	if r.Scheduler == protocol.Central {
		return r.postBy(r.plainly, set)
	}
	for node := range r.parts {
		set = set.Product(r.part(node).strict, r.part(node).strictly)
		if Debug {
			println("  ", set.Nodes(), r.Work()>>20)
		}
	}
	return set
}

var Debug bool

func (r *relation) postBy(move mover, set bdd.Set) bdd.Set {
	moved := r.none
	for node := range r.parts {
		p := r.part(node)
		if r.Scheduler == protocol.Central {
			moved = moved.Or(move(node, set, p.alone))
			continue
		}
		moved = move(node, set.Or(moved), p.together).Or(moved.Product(p.stays, p.together))
		if node+1 < len(r.parts) {
			set = set.Product(p.stays, p.together)
		}
	}
	return moved
}

// postOrStay is post, and may add the set itself or part of it. That makes it cheaper.
func (r *relation) postOrStay(set bdd.Set) bdd.Set {
	if r.Scheduler == protocol.Central {
		return r.post(set)
	}
	for node := range r.parts {
		p := r.part(node)
		set = set.Product(p.any, p.together)
	}
	return set
}

// postServing is where the steps that fire a rule of the duty lead from a set.
func (r *relation) postServing(set bdd.Set, duty circuit.Duty) bdd.Set {
	serving := r.serving(duty)
	if r.Scheduler == protocol.Central {
		return set.Product(serving, r.part(duty.Node).alone)
	}
	for node := range r.parts {
		p := r.part(node)
		if node == duty.Node {
			set = set.Product(serving, p.together)
		} else {
			set = set.Product(p.any, p.together)
		}
	}
	return set
}

// pre is the part of a set from which one step leads into a target.
func (r *relation) pre(set, target bdd.Set) bdd.Set {
	idle, moved := target.Apply(r.prime), r.none
	for node := range r.parts {
		p := r.part(node)
		movers := idle
		if r.Scheduler != protocol.Central {
			movers = idle.Or(moved)
		}
		moved = movers.Product(p.moves, p.back).Or(moved.Product(p.stays, p.back))
		idle = idle.Product(p.stays, p.back)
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
