package replay

import (
	"slices"

	"cleck/protocol"
)

// FairnessConstraint demands that a node, or one rule at a node, is not enabled for ever without firing.
type FairnessConstraint struct {
	Node    int
	AnyRule bool // node fairness: the constraint is on the node, whichever rule it fires
	Rule    int  // unless AnyRule is set
}

// covers reports whether an activation is one that the constraint speaks of.
func (c FairnessConstraint) covers(activation protocol.Activation) bool {
	return activation.Node == c.Node && (c.AnyRule || activation.Rule == c.Rule)
}

// MetConstraint says how a loop meets a fairness constraint.
type MetConstraint struct {
	Constraint FairnessConstraint
	Fires      bool // it fires in the loop; otherwise it is only disabled there
	Step       int  // the first step in which it fires, or else the first after which it is disabled
}

// checkFairness checks that repeating the loop for ever is weakly fair: nothing stays enabled all the way round
// without firing. What is disabled where the loop starts does not stay enabled, so only the rest needs a look.
func (r *replayer) checkFairness() *Flaw {
	if r.system.Fairness == protocol.NoFairness {
		return nil
	}
	for _, constraint := range constraintsOn(r.evidence.Enabled[r.trace.Loop], r.system.Fairness) {
		met, found := r.findInLoop(constraint)
		if !found {
			return r.unfair(constraint)
		}
		r.evidence.Fairness = append(r.evidence.Fairness, met)
	}
	return nil
}

// constraintsOn lists the constraints on some enabled moves: one for each node, or under rule fairness for each move.
func constraintsOn(enabled []protocol.Move, fairness protocol.Fairness) []FairnessConstraint {
	constraints := make([]FairnessConstraint, len(enabled))
	for i, move := range enabled {
		if fairness == protocol.NodeFairness {
			constraints[i] = FairnessConstraint{Node: move.Node, AnyRule: true}
		} else {
			constraints[i] = FairnessConstraint{Node: move.Node, Rule: move.Rule}
		}
	}
	return slices.Compact(constraints) // the moves of a node are adjacent
}

// findInLoop looks for the step of the loop that meets a constraint.
func (r *replayer) findInLoop(constraint FairnessConstraint) (MetConstraint, bool) {
	for step := r.trace.Loop + 1; step <= r.last; step++ {
		if slices.ContainsFunc(r.trace.Steps[step-1], constraint.covers) {
			return MetConstraint{Constraint: constraint, Fires: true, Step: step}, true
		}
	}
	covered := func(move protocol.Move) bool { return constraint.covers(move.Activation) }
	for step := r.trace.Loop + 1; step <= r.last; step++ {
		if !slices.ContainsFunc(r.evidence.Enabled[step], covered) {
			return MetConstraint{Constraint: constraint, Fires: false, Step: step}, true
		}
	}
	return MetConstraint{}, false
}

func (r *replayer) unfair(constraint FairnessConstraint) *Flaw {
	if constraint.AnyRule {
		return flawf("the loop is unfair: node %d is enabled all the way round and never moves", constraint.Node)
	}
	return flawf("the loop is unfair: rule %s is enabled at node %d all the way round and never fires",
		r.system.Model.Rules[constraint.Rule], constraint.Node)
}
