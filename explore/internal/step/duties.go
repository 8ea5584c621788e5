package step

import (
	"slices"

	"cleck/protocol"
)

// Duty is something that fairness or a round waits for: a rule at a node, or with AnyRule the node itself.
type Duty = protocol.Activation

// AnyRule is the Rule of a Duty that every move of its node meets.
const AnyRule = -1

// Duties lists what the system's fairness would owe if the loaded configuration stayed as it is.
func (s *Stepper) Duties() (duties []Duty) {
	for _, node := range s.enabled {
		switch s.system.Fairness {
		case protocol.NodeFairness:
			duties = append(duties, Duty{Node: node, Rule: AnyRule})
		case protocol.RuleFairness:
			for _, rule := range s.rulesOf(node) {
				duties = append(duties, Duty{Node: node, Rule: int(rule)})
			}
		}
	}
	return duties
}

// Enabled has a bit for each of at most 64 duties that is enabled.
func (s *Stepper) Enabled(duties []Duty) (mask uint64) {
	for i, duty := range duties {
		if rules := s.rulesOf(duty.Node); len(rules) > 0 && (duty.Rule == AnyRule || slices.Contains(rules, uint64(duty.Rule))) {
			mask |= 1 << i
		}
	}
	return mask
}

// Met has, for each step, a bit for each of at most 64 duties that the step carries out.
func (s *Stepper) Met(duties []Duty) []uint64 {
	var storage [64]uint64
	masks := storage[:0]
	for _, node := range s.enabled {
		for _, rule := range s.rulesOf(node) {
			var mask uint64
			for i, duty := range duties {
				if duty.Node == node && (duty.Rule == AnyRule || duty.Rule == int(rule)) {
					mask |= 1 << i
				}
			}
			masks = append(masks, mask)
		}
	}
	var rows [16][]uint64
	byNode := rows[:0]
	for _, node := range s.enabled {
		moves := len(s.rulesOf(node))
		byNode, masks = append(byNode, masks[:moves]), masks[moves:]
	}
	return s.combine(&s.masks, []uint64{0}, byNode)
}
