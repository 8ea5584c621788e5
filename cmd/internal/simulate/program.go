package simulate

import (
	"context"
	"fmt"
	"slices"

	"cleck/protocol"
	"cleck/protocol/ir"
)

// program is a model and a target on one ring, as circuits. All the runs on that ring share it.
type program struct {
	domainSizes []int // by variable

	ruleCircuit *circuit
	moves       [][]ir.Move // by node and rule; their terms are roots of ruleCircuit
	ruleErrors  []ir.Ref    // by node: the root that is true where a rule has a model error

	// The target has a circuit of its own, so that a step can be tried on it without being taken.
	targetCircuit *circuit
	target        *protocol.Condition
	targetTerms   ir.Condition // the roots of targetCircuit
}

func compile(ctx context.Context, instance *protocol.Instance, target *protocol.Condition) (*program, error) {
	lowered, err := instance.LowerContext(ctx, target)
	if err != nil {
		return nil, fmt.Errorf("with the target %s: %w", target.Text, err)
	}
	ruleRoots := slices.Clone(lowered.Faults)
	for _, move := range slices.Concat(lowered.Moves...) {
		ruleRoots = append(ruleRoots, move.Guard)
		ruleRoots = append(ruleRoots, move.Next...)
	}
	targetTerms := lowered.Conditions[0]
	return &program{
		domainSizes:   lowered.Sizes,
		ruleCircuit:   newCircuit(lowered, ruleRoots...),
		moves:         lowered.Moves,
		ruleErrors:    lowered.Faults,
		targetCircuit: newCircuit(lowered, targetTerms.Value, targetTerms.Fault),
		target:        target,
		targetTerms:   targetTerms,
	}, nil
}

func (p *program) nodeCount() int {
	return len(p.moves)
}

// variableCount is the number of variables of one node.
func (p *program) variableCount() int {
	return len(p.domainSizes)
}

// firstSlot is where a node's variables begin, among those of the whole ring.
func (p *program) firstSlot(node int) int {
	return node * p.variableCount()
}
