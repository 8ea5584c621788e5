package lower

import (
	"context"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

// Probe is the terms of one declaration that is a condition: the guard of a rule at each node, a predicate, the sides
// of a claim, or the calls of a def.
type Probe struct {
	Terms []ir.Condition
	// Aligned says that the place of each term does not depend on the rest of the model, so that two versions of the
	// declaration can be compared term by term.
	Aligned bool
}

// Probes lowers the rules, and every declaration that is a condition. After an error the results are worthless.
func Probes(ctx context.Context, in *typed.Instance) (*ir.Program, map[*syntax.Decl]Probe, error) {
	l := newLowerer(ctx, in)
	model := in.Model
	probes := map[*syntax.Decl]Probe{}
	err := l.run(func() {
		l.rules()
		for number, rule := range model.Rules {
			probes[rule.Decl] = l.guardProbe(number)
		}
		for _, predicate := range model.Predicates {
			probes[predicate.Decl] = l.conditionsProbe(predicate)
		}
		for _, claim := range model.Claims {
			if claim.Q == nil {
				probes[claim.Decl] = l.conditionsProbe(claim.P)
			} else {
				probes[claim.Decl] = l.conditionsProbe(claim.P, claim.Q)
			}
		}
		// Defs come last, when all the calls above are known.
		for _, d := range model.Decls {
			if versions := model.BooleanDefs[d]; len(versions) > 0 {
				probes[d] = l.defProbe(versions)
			}
		}
	})
	return l.program, probes, err
}

func (l *lowerer) guardProbe(rule int) Probe {
	probe := Probe{Aligned: true}
	for node, moves := range l.program.Moves {
		probe.Terms = append(probe.Terms, ir.Condition{Value: moves[rule].Guard, Fault: l.program.Faults[node]})
	}
	return probe
}

// conditionsProbe has one term for each of some functions without arguments.
func (l *lowerer) conditionsProbe(conditions ...*typed.Function) Probe {
	probe := Probe{Aligned: true}
	for _, fn := range conditions {
		probe.Terms = append(probe.Terms, l.condition(l.call(fn, nil)))
	}
	return probe
}

// defProbe has a term for each node where the def takes just a node. Where it takes other arguments there is no
// list of them all, so it has a term for each call that has been lowered.
func (l *lowerer) defProbe(versions []*typed.Function) Probe {
	first := versions[0]
	if len(first.Args) == 0 {
		return l.conditionsProbe(first)
	}
	takesOneNode := len(first.Args) == 1 && first.Args[0].Kind == typed.NodeKind
	var results []symbolicValue
	if takesOneNode {
		for node := range l.in.Ring.Size() {
			results = append(results, l.call(first, []symbolicValue{knownNode(node)}))
		}
	} else {
		for _, version := range versions {
			results = append(results, l.callResults[version]...)
		}
	}
	probe := Probe{Aligned: takesOneNode}
	for _, result := range results {
		probe.Terms = append(probe.Terms, l.condition(result))
	}
	return probe
}
