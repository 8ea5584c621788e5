package circuit

import (
	"fmt"
	"slices"

	"cleck/internal/logic/aig"
	"cleck/protocol"
)

// Neighbourhood is the most nodes that a local condition reads.
const Neighbourhood = 3

// Reads lists the nodes whose bits some gates depend on, in order.
func (r *Ring) Reads(gates ...aig.Lit) []int {
	nodes := []int{}
	for _, input := range r.Gates.Support(gates...) {
		nodes = append(nodes, input/r.NodeBits())
	}
	return slices.Compact(nodes)
}

// Group splits the conjuncts of a predicate into cases that a solver settles far sooner one by one than together.
// Local conjuncts that read the same nodes share a case, and come first.
func (r *Ring) Group(conjuncts []aig.Lit) [][]aig.Lit {
	var local, wide [][]aig.Lit
	caseOf := map[string]int{}
	for _, c := range conjuncts {
		nodes := r.Reads(c)
		if len(nodes) > Neighbourhood {
			wide = append(wide, []aig.Lit{c})
			continue
		}
		key := fmt.Sprint(nodes)
		if _, known := caseOf[key]; !known {
			caseOf[key], local = len(local), append(local, nil)
		}
		local[caseOf[key]] = append(local[caseOf[key]], c)
	}
	return append(local, wide...)
}

// Leaves asks for a step that starts where a gate holds, and ends where one of some others does not. If the gate
// implies them, there is such a step only if the query has a model.
func (s System) Leaves(g *aig.Graph, inside aig.Lit, conjuncts []aig.Lit) *Query {
	q, movers := s.Somewhere(g, inside), s.Reads(conjuncts...) // the other nodes might as well stay
	if s.Scheduler == protocol.Synchronous {
		movers = nil
	}
	before := q.frames[0]
	legal, next := before.step(movers), slices.Clone(before.row)
	for node := range s.Nodes() {
		if movers == nil || slices.Contains(movers, node) {
			copy(next[node*s.NodeBits():], g.Inputs(s.NodeBits()))
		}
	}
	after, intact := s.frame(g, next), aig.True
	for _, c := range conjuncts {
		intact = g.And(intact, after.at(c))
	}
	q.frames, q.goals = append(q.frames, after), append(q.goals, legal, before.leadsTo(next), after.at(s.Valid), intact.Not())
	return q
}

// Lingers asks for a step that moves a node, and both starts and ends outside a condition that reads that node.
func (s System) Lingers(g *aig.Graph, condition aig.Lit, node int) *Query {
	q := s.Leaves(g, condition.Not(), []aig.Lit{condition})
	q.goals = append(q.goals, g.Any(q.frames[0].fires[node]...))
	return q
}
