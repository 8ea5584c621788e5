package fixpoint

import (
	"cleck/internal/logic/bdd"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// relation is the steps of a system, kept node by node. Their product is never built.
// It is right only about the steps that leave the configurations that it cares for, which makes it far smaller.
type relation struct {
	*space
	care  bdd.Set
	parts []*part // nil until needed
}

// part relates the current bits of a node and its neighbours to the primed bits of the node.
type part struct {
	guards, rules []bdd.Set
	enabled       bdd.Set
	stays         bdd.Set // where the scheduler may pass over the node
	moves         bdd.Set // by any rule
	either        bdd.Set // moves or stays
	counted       bdd.Set // like either, but it keeps the motion variables of its turn
}

// stepsFrom returns the relation that cares for a set.
func (s *space) stepsFrom(care bdd.Set) *relation {
	return &relation{space: s, care: care, parts: make([]*part, s.Nodes())}
}

func (r *relation) part(node int) *part {
	if r.parts[node] != nil {
		return r.parts[node]
	}
	r.progress("building the steps of node %d", node)
	translate, care := r.translator(), r.care.Apply(r.turnOf(node).unread)
	p := &part{enabled: translate(r.Enabled[node]).Simplify(care), stays: r.same(current, primed, node)}
	moves := r.none
	for _, move := range r.Moves[node] {
		guard := translate(move.Guard).Simplify(care)
		rule := guard
		for bit, variable := range r.variables(primed, node) {
			rule = rule.And(r.Literal(variable, true).Iff(translate(move.Next[bit])))
		}
		rule = rule.Simplify(care)
		p.guards, p.rules, moves = append(p.guards, guard), append(p.rules, rule), moves.Or(rule)
	}
	if r.Scheduler == protocol.Synchronous {
		p.stays = p.stays.Minus(p.enabled)
	}
	r.parts[node] = r.withMoves(node, *p, moves.Simplify(care))
	return r.parts[node]
}

func (s *space) withMoves(node int, p part, moves bdd.Set) *part {
	p.moves, p.either, p.counted = moves, moves.Or(p.stays), moves.Or(p.stays.And(s.turnOf(node).mayStay))
	return &p
}

// within returns a relation that cares only for a part of what r does.
func (r *relation) within(care bdd.Set) *relation {
	narrow := r.stepsFrom(care)
	for node := range r.parts {
		moves := r.part(node).moves.Simplify(care.Apply(r.turnOf(node).unread))
		narrow.parts[node] = r.withMoves(node, *r.part(node), moves)
	}
	return narrow
}

// enabled is where a duty is enabled.
func (r *relation) enabled(duty circuit.FairnessConstraint) bdd.Set {
	if len(duty.Rules) == 1 {
		return r.part(duty.Node).guards[duty.Rules[0]]
	}
	return r.part(duty.Node).enabled
}

// serving is the moves that fire a rule of a duty.
func (r *relation) serving(duty circuit.FairnessConstraint) bdd.Set {
	if len(duty.Rules) == 1 {
		return r.part(duty.Node).rules[duty.Rules[0]]
	}
	return r.part(duty.Node).moves
}

// stuck is the deadlocks of a set.
func (r *relation) stuck(set bdd.Set) bdd.Set {
	for node := 0; node < r.Nodes() && !set.Empty(); node++ {
		set = set.Minus(r.part(node).enabled)
	}
	return set
}
