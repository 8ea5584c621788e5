package invariants

import (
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
func lowerNamedConditions(instance *protocol.Instance) (*ir.Program, []namedCondition, error) {
	program, probes, err := instance.Probes()
	if err != nil {
		return nil, nil, err
	}
	var conditions []namedCondition
	for _, probe := range probes {
		conditions = append(conditions, namedCondition{name: probe.Name, terms: probe.Terms, aligned: probe.Aligned})
	}
	return program, conditions, nil
}
