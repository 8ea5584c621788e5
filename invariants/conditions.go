package invariants

import (
	"context"

	"cleck/protocol"
	"cleck/protocol/ir"
)

// namedCondition is a guard, a predicate, a definition that gives a condition, or the sides of a claim, as terms.
type namedCondition struct {
	name  protocol.Name
	terms []ir.Condition
	// aligned says that the terms correspond one to one with those of any other aligned version: there is one for each
	// node, or none depends on an argument. Otherwise there is one for each way in which the definition is called.
	aligned bool
}

// lowerNamedConditions lowers the rules and every condition that the model names, in order of declaration.
// Where ctx ends first, it returns that limit together with the conditions, which then have no terms.
func lowerNamedConditions(ctx context.Context, instance *protocol.Instance) (*ir.Program, []namedCondition, error) {
	program, probes, err := instance.ProbesContext(ctx)
	var conditions []namedCondition
	for _, probe := range probes {
		conditions = append(conditions, namedCondition{name: probe.Name, terms: probe.Terms, aligned: probe.Aligned})
	}
	return program, conditions, err
}
