package circuit

import (
	"cleck/internal/logic/aig"
	"cleck/protocol"
)

// System is a Ring with its scheduler and its fairness.
type System struct {
	*Ring
	Scheduler protocol.Scheduler
	Fairness  protocol.Fairness
}

// FairnessConstraint is some rules of one node. In a fair run, they are infinitely often disabled or one of them fires.
type FairnessConstraint struct {
	Node    int
	Rules   []int
	Enabled aig.Lit
}

// FairnessConstraints lists what a kind of fairness demands. Those of node fairness also define a round.
func (r *Ring) FairnessConstraints(fairness protocol.Fairness) []FairnessConstraint {
	var constraints []FairnessConstraint
	for node, moves := range r.Moves {
		switch fairness {
		case protocol.NodeFairness:
			anyRule := FairnessConstraint{Node: node, Enabled: r.Enabled[node]}
			for rule := range moves {
				anyRule.Rules = append(anyRule.Rules, rule)
			}
			constraints = append(constraints, anyRule)
		case protocol.RuleFairness:
			for rule, move := range moves {
				if move.Guard != aig.False {
					oneRule := FairnessConstraint{Node: node, Rules: []int{rule}, Enabled: move.Guard}
					constraints = append(constraints, oneRule)
				}
			}
		}
	}
	return constraints
}

// Claim is a protocol.Claim in the gates of a Ring.
type Claim struct {
	Form  protocol.ClaimForm
	P     aig.Lit
	Q     aig.Lit // False unless the claim has a leadsto
	Bound int
}

// Waits reports whether the claim has a leadsto.
func (c Claim) Waits() bool { return c.Form == protocol.LeadsTo || c.Bounded() }

// Bounded reports whether the claim has a "within".
func (c Claim) Bounded() bool {
	return c.Form == protocol.WithinSteps || c.Form == protocol.WithinRounds
}

// Safety reports whether one configuration or one step decides the claim.
func (c Claim) Safety() bool { return c.Form == protocol.Closed || c.Form == protocol.Always }
