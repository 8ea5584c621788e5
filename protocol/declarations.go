package protocol

import (
	"context"

	"cleck/protocol/internal/lower"
	"cleck/protocol/internal/syntax"
	"cleck/protocol/ir"
)

// Name identifies a declaration, such as {"def", "Er_T"}. A setting, such as the fairness, has only a Kind.
type Name struct {
	Kind string `json:"kind"`
	Name string `json:"name"`
}

// String gives the kind and the name, as in "def Er_T".
func (n Name) String() string {
	if n.Name == "" {
		return n.Kind
	}
	return n.Kind + " " + n.Name
}

func nameOf(d *syntax.Decl) Name {
	if d.Kind.IsSetting() {
		return Name{Kind: string(d.Kind)}
	}
	return Name{string(d.Kind), d.Name}
}

// Declaration is the text of one declaration, and what it depends on.
type Declaration struct {
	Name
	Text string // without comments and layout, and with symbols spelled in ASCII
	Uses []Name // the declarations that it names directly
}

// Declarations lists what is in force after all extends, in order. It leaves out "protocol" and "extends", which have
// no bearing on what the model means.
func (m *Model) Declarations() []Declaration {
	var all []Declaration
	for _, d := range m.tree.Decls {
		if d.Kind == syntax.ExtendsDecl || d.Kind == syntax.ProtocolDecl {
			continue
		}
		declaration := Declaration{Name: nameOf(d), Text: d.Tokens}
		for _, used := range m.tree.Uses[d] {
			declaration.Uses = append(declaration.Uses, nameOf(used))
		}
		all = append(all, declaration)
	}
	return all
}

// Probe is a guard, a predicate, the sides of a claim, or a definition that gives a condition, as terms.
//
// Deprecated: It is the raw material of invariants.Compare and invariants.Cover. Use those.
type Probe struct {
	Name
	Terms []ir.Condition
	// Aligned is set where Terms has one entry for each node, or no entry depends on an argument. The entries of two
	// models then correspond. Otherwise there is one for each way in which the definition is called.
	Aligned bool
}

// Probes lowers the rules and every condition that the model names, in order of declaration.
//
// Deprecated: It serves cleck's own comparison and coverage of models, and cannot be stopped. Use invariants.Compare or
// invariants.Cover for those, and [Instance.LowerContext] for the terms of predicates and claims.
func (in *Instance) Probes() (*ir.Program, []Probe, error) {
	return in.ProbesContext(context.Background())
}

// ProbesContext is [Instance.Probes], but gives up soon after ctx ends. Its error then wraps [context.Cause] of ctx,
// and the probes have no Terms. It is exported only for package invariants.
func (in *Instance) ProbesContext(ctx context.Context) (*ir.Program, []Probe, error) {
	program, byDecl, err := lower.Probes(ctx, in.tree)
	var probes []Probe
	for _, d := range in.tree.Model.Decls {
		if probe, found := byDecl[d]; found {
			probes = append(probes, Probe{Name: nameOf(d), Terms: probe.Terms, Aligned: probe.Aligned})
		}
	}
	return program, probes, err
}
