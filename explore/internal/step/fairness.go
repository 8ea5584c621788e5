package step

import (
	"slices"

	"cleck/protocol"
)

// FairnessConstraint is what weak fairness, or a round, waits for: a rule at a node, or with AnyRule the node itself.
// It is enabled where one of its moves is, and taken by a step that has one of them.
type FairnessConstraint struct {
	Node, Rule int
}

// AnyRule is the Rule of a constraint that every move of its node takes.
const AnyRule = -1

// MaxConstraints is how many constraints a mask has bits for. Bit i of a mask stands for the i-th of a list.
const MaxConstraints = 64

// MaskOfAll has the bit of each of some constraints.
func MaskOfAll(constraints []FairnessConstraint) uint64 {
	return 1<<len(constraints) - 1
}

// EnabledConstraints lists the constraints of the system's fairness that are enabled in the loaded configuration.
func (s *Stepper) EnabledConstraints() []FairnessConstraint {
	var constraints []FairnessConstraint
	for _, node := range s.enabled {
		switch s.circuits.system.Fairness {
		case protocol.NodeFairness:
			constraints = append(constraints, FairnessConstraint{Node: node, Rule: AnyRule})
		case protocol.RuleFairness:
			for _, rule := range s.rulesOf(node) {
				constraints = append(constraints, FairnessConstraint{Node: node, Rule: int(rule)})
			}
		}
	}
	return constraints
}

// EnabledMask says which of some constraints are enabled.
func (s *Stepper) EnabledMask(constraints []FairnessConstraint) uint64 {
	var mask uint64
	for i, constraint := range constraints {
		rules := s.rulesOf(constraint.Node)
		if len(rules) == 0 {
			continue
		}
		if constraint.Rule == AnyRule || slices.Contains(rules, uint64(constraint.Rule)) {
			mask |= 1 << i
		}
	}
	return mask
}

// TakenMasks says, for each step, which of some constraints it takes.
func (s *Stepper) TakenMasks(constraints []FairnessConstraint) []uint64 {
	// The arrays keep the usual cases off the heap.
	var maskArray [64]uint64
	var nodeArray [16][]uint64

	moveMasks := maskArray[:0]
	for _, node := range s.enabled {
		for _, rule := range s.rulesOf(node) {
			moveMasks = append(moveMasks, takenByMove(constraints, node, int(rule)))
		}
	}
	masksByNode := nodeArray[:0]
	for _, node := range s.enabled {
		moves := len(s.rulesOf(node))
		masksByNode = append(masksByNode, moveMasks[:moves])
		moveMasks = moveMasks[moves:]
	}
	// The masks of different nodes have no bit in common, so their sum is their union.
	return s.combine(&s.takenMasks, []uint64{0}, masksByNode)
}

// takenByMove says which of some constraints one move takes.
func takenByMove(constraints []FairnessConstraint, node, rule int) uint64 {
	var mask uint64
	for i, constraint := range constraints {
		if constraint.Node == node && (constraint.Rule == AnyRule || constraint.Rule == rule) {
			mask |= 1 << i
		}
	}
	return mask
}
