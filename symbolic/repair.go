package symbolic

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// repaired tries to prove that a leadsto holds, and takes one round at worst, at little cost on a ring of any size.
// It succeeds if Q is a conjunction of local conditions that no step breaks, each with a node that must move while it
// is false and that makes it true by any move.
func (a *argument) repaired() bool {
	claim := a.trial.gates
	allowsARound := claim.Form == protocol.LeadsTo || claim.Form == protocol.WithinRounds && claim.Bound > 0
	return allowsARound && a.Fairness != protocol.NoFairness && a.attracts(claim.Q, map[aig.Lit]bool{}) && a.possible(claim.P, claim.Q.Not())
}

// attracts proves a condition whole or, failing that, both its halves.
func (a *argument) attracts(condition aig.Lit, known map[aig.Lit]bool) bool {
	proved, tried := known[condition]
	if !tried && a.err == nil {
		nodes := a.Reads(condition)
		proved = len(nodes) <= circuit.Neighbourhood && slices.ContainsFunc(nodes, func(node int) bool { return a.mends(node, condition) })
		if older, newer, isGate := a.Gates.Operands(condition); !proved && isGate && !condition.Negated() {
			proved = a.attracts(newer, known) && a.attracts(older, known)
		}
		known[condition] = proved
	}
	return proved
}

// mends reports whether one node makes a condition true for good in every fair run.
func (a *argument) mends(node int, condition aig.Lit) bool {
	mustMove := func(duty circuit.FairnessConstraint) bool {
		return duty.Node == node && a.nowhere(condition.Not(), duty.Enabled.Not())
	}
	return a.nowhere(condition.Not(), a.Enabled[node].Not()) &&
		a.never(func(g *aig.Graph) *circuit.Query { return a.Lingers(g, condition, node) }) &&
		slices.ContainsFunc(a.FairnessConstraints(a.Fairness), mustMove) &&
		a.never(func(g *aig.Graph) *circuit.Query { return a.Leaves(g, condition, []aig.Lit{condition}) })
}
