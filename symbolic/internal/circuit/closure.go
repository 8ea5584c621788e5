package circuit

import (
	"fmt"
	"slices"

	"cleck/internal/aig"
	"cleck/protocol"
)

// neighbourhood is the most nodes that a local condition reads.
const neighbourhood = 3

// exitDepth is how often an exit is split. Deeper splits make more cases, but hardly easier ones.
const exitDepth = 0

// Exit is one way in which a step can leave a predicate.
type Exit struct {
	broken []aig.Lit // one of these is false after the step…
	facts  []aig.Lit // …and each of these is true
}

// Exits splits "the step ends outside one of these conjuncts" into cases that a solver settles far sooner one by one
// than together. Local conjuncts that read the same nodes share a case.
func (r *Ring) Exits(conjuncts []aig.Lit) []Exit { return r.exits(conjuncts, nil, exitDepth) }

func (r *Ring) exits(conjuncts, facts []aig.Lit, depth int) []Exit {
	var local, wide []Exit
	caseOf := map[string]int{}
	for _, c := range conjuncts {
		if nodes := r.Reads(c); len(nodes) <= neighbourhood {
			key := fmt.Sprint(nodes)
			if _, known := caseOf[key]; !known {
				caseOf[key], local = len(local), append(local, Exit{facts: facts})
			}
			local[caseOf[key]].broken = append(local[caseOf[key]].broken, c)
			continue
		}
		// The conjunct is false where all these parts are true. The largest, if it is a disjunction, gives cases.
		parts := r.Conjuncts(c.Not())
		largest := slices.MaxFunc(parts, func(a, b aig.Lit) int { return r.Size(a) - r.Size(b) })
		if depth == 0 || len(parts) == 1 {
			wide = append(wide, Exit{broken: []aig.Lit{c}, facts: facts})
			continue
		}
		parts = slices.DeleteFunc(parts, func(l aig.Lit) bool { return l == largest })
		wide = append(wide, r.exits(r.Conjuncts(largest.Not()), slices.Concat(facts, parts), depth-1)...)
	}
	return append(local, wide...)
}

// Reads lists the nodes whose bits some gates depend on, in order.
func (r *Ring) Reads(gates ...aig.Lit) []int {
	nodes := []int{}
	for _, input := range r.Support(gates...) {
		nodes = append(nodes, input/r.NodeBits())
	}
	return slices.Compact(nodes)
}

// Leaves asks for a step that starts in a predicate and takes an exit.
func (s System) Leaves(g *aig.Graph, predicate aig.Lit, exit Exit) *Query {
	q, movers := s.Somewhere(g, predicate), s.Reads(slices.Concat(exit.broken, exit.facts)...) // the other nodes might as well stay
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
	for _, c := range exit.broken {
		intact = g.And(intact, after.at(c))
	}
	q.frames, q.goals = append(q.frames, after), append(q.goals, legal, before.leadsTo(next), after.at(s.Valid), intact.Not())
	for _, c := range exit.facts {
		q.goals = append(q.goals, after.at(c))
	}
	return q
}
