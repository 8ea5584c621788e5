package protocol

import (
	"context"
	"slices"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/ir"
)

// Name identifies a declaration, such as {"def", "Er_T"}. A setting, such as the fairness, has only a Kind.
type Name struct {
	Kind string `json:"kind"`
	Name string `json:"name"`
}

func (n Name) String() string {
	if n.Name == "" {
		return n.Kind
	}
	return n.Kind + " " + n.Name
}

// Declaration is what tools that compare models need to know of one.
type Declaration struct {
	Name
	Text string // without comments and layout, and with symbols spelled out
	Uses []Name // directly
}

func nameOf(d *syntax.Decl) Name { return Name{d.Kind, keyOf(d.Kind, d.Name).name} }

// Declarations lists what is in force after all extends, in order.
func (m *Model) Declarations() []Declaration {
	var all []Declaration
	for _, d := range m.decls {
		if d.Kind == "extends" || d.Kind == "protocol" {
			continue
		}
		declaration := Declaration{Name: nameOf(d), Text: d.Tokens}
		for _, used := range m.uses[d] {
			declaration.Uses = append(declaration.Uses, nameOf(used))
		}
		all = append(all, declaration)
	}
	return all
}

// Probe is a guard, a predicate, a side of a claim, or a definition that gives a condition, as terms.
type Probe struct {
	Name
	Terms []ir.Condition
	// Aligned is set where Terms has one entry for each node, or none depends on an argument, so that two models'
	// entries correspond. Otherwise there is one for each way in which the definition is called.
	Aligned bool
}

// Probes lowers the rules and every condition that the model names, in order of declaration.
func (in *Instance) Probes() (*ir.Program, []Probe, error) {
	l, m := in.lowerRules(context.Background()), in.Model
	byName := map[Name]Probe{}
	for rule, fn := range m.rules {
		probe := Probe{Aligned: true}
		for node, moves := range l.program.Moves {
			probe.Terms = append(probe.Terms, ir.Condition{Value: moves[rule].Guard, Fault: l.program.Faults[node]})
		}
		byName[nameOf(fn.decl)] = probe
	}
	lowered := func(conditions ...*Condition) Probe {
		probe := Probe{Aligned: true}
		for _, c := range slices.DeleteFunc(conditions, func(c *Condition) bool { return c == nil }) {
			probe.Terms = append(probe.Terms, l.condition(l.call(c.fn, nil)))
		}
		return probe
	}
	for _, p := range m.Predicates {
		byName[nameOf(p.fn.decl)] = lowered(p)
	}
	for _, claim := range m.Claims {
		byName[Name{"claim", claim.Name}] = lowered(claim.P, claim.Q)
	}
	var probes []Probe
	for _, d := range m.decls {
		probe, known := byName[nameOf(d)]
		if calls := m.conditions[d]; len(calls) > 0 {
			probe, known = l.probeOfDefinition(calls), true
		}
		if probe.Name = nameOf(d); known {
			probes = append(probes, probe)
		}
	}
	return l.program, probes, l.err
}

func (l *lowerer) probeOfDefinition(calls []*function) Probe {
	var results []operand
	probe := Probe{Aligned: true}
	switch fn := calls[0]; {
	case len(fn.params) == 0:
		results = append(results, l.call(fn, nil))
	case len(fn.params) == 1 && fn.params[0].kind == nodeKind:
		for node := range l.in.Ring.Size() {
			results = append(results, l.call(fn, []operand{nodeOperand(node)}))
		}
	default:
		for _, fn := range calls {
			results = append(results, l.results[fn]...)
		}
		probe.Aligned = false
	}
	for _, result := range results {
		probe.Terms = append(probe.Terms, l.condition(result))
	}
	return probe
}
