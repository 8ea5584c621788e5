package invariants

import (
	"context"
	"fmt"
	"slices"

	"cleck/explore"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// Coverage is the parts of a model that a scope never exercises. A definition of one node counts at every node,
// whether or not anything asks for it there; any other counts for each way in which it is called.
type Coverage struct {
	NeverFires []string `json:"never_fires"` // rules
	NeverTrue  []string `json:"never_true"`  // definitions and predicates
	NeverFalse []string `json:"never_false"`
	Unused     []string `json:"unused"`            // definitions and commands that no rule, start, predicate or claim uses
	Unknown    string   `json:"unknown,omitempty"` // the limit that left the first three lists incomplete
}

// Cover finds the Coverage of a system's scope.
func Cover(ctx context.Context, system protocol.System, opts Options) (*Coverage, error) {
	engine, err := opts.EngineFor(system)
	if err != nil {
		return nil, err
	}
	program, probes, err := system.Probes()
	if err != nil {
		return nil, err
	}
	probes = slices.DeleteFunc(probes, func(p protocol.Probe) bool { return p.Kind == "claim" || len(p.Terms) == 0 })
	var goals []ir.Ref
	for _, probe := range probes {
		sometimes, notAlways := ir.False, ir.False
		for _, term := range probe.Terms {
			sound := program.Not(term.Fault)
			sometimes = program.Or(sometimes, program.And(sound, term.Value))
			notAlways = program.Or(notAlways, program.And(sound, program.Not(term.Value)))
		}
		goals = append(goals, sometimes, notAlways)
	}
	c := &Coverage{NeverFires: []string{}, NeverTrue: []string{}, NeverFalse: []string{}, Unused: unused(system.Model)}
	never := make([]bool, len(goals))
	if engine == Symbolic && system.Scope.All() {
		c.Unknown, err = neverAtAll(ctx, system, program, goals, opts, never)
	} else {
		c.Unknown, err = neverInScope(ctx, system, program, goals, opts, never)
	}
	for i, probe := range probes {
		switch name := probe.Name.Name; {
		case probe.Kind == "rule" && never[2*i]:
			c.NeverFires = append(c.NeverFires, name)
		case probe.Kind != "rule" && never[2*i]:
			c.NeverTrue = append(c.NeverTrue, name)
		case probe.Kind != "rule" && never[2*i+1]:
			c.NeverFalse = append(c.NeverFalse, name)
		}
	}
	return c, err
}

func neverAtAll(ctx context.Context, system protocol.System, program *ir.Program, goals []ir.Ref, opts Options, never []bool) (limit string, err error) {
	ctx, cancel := Symbolic.limited(ctx)
	defer cancel(nil)
	solved, err := satisfyAll(ctx, system.Instance, program, goals, opts)
	for i, a := range solved.answers {
		if never[i] = a.impossible; !a.impossible && a.config == nil {
			limit = fmt.Sprint(context.Cause(ctx))
		}
	}
	return limit, err
}

func neverInScope(ctx context.Context, system protocol.System, program *ir.Program, goals []ir.Ref, opts Options, never []bool) (limit string, err error) {
	for _, goal := range goals {
		program.Conditions = append(program.Conditions, ir.Condition{Value: goal})
	}
	occurs, limit, err := explore.Occurring(ctx, system, program, opts.explicit())
	for i := range occurs {
		never[i] = !occurs[i]
	}
	return limit, err
}

func unused(model *protocol.Model) []string {
	uses, helper := map[protocol.Name][]protocol.Name{}, func(n protocol.Name) bool { return n.Kind == "def" || n.Kind == "command" }
	var roots []protocol.Name
	for _, d := range model.Declarations() {
		if uses[d.Name] = d.Uses; !helper(d.Name) {
			roots = append(roots, d.Name)
		}
	}
	used, names := reach(roots, uses), []string{}
	for _, d := range model.Declarations() {
		if !used[d.Name] {
			names = append(names, d.Name.Name)
		}
	}
	return names
}
