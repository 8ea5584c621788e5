package eval

import (
	"context"
	"slices"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

// Start returns the configuration of a start, which must assign every variable of every node.
func Start(in *typed.Instance, start *typed.Function) ([][]int, error) {
	const unassigned = -1 // no digit
	e := newEvaluator(context.Background(), in, nil, baseSteps)
	config := make([][]int, in.Ring.Size())
	for node := range config {
		digits := slices.Repeat([]int{unassigned}, len(in.Domains))
		e.steps = 0 // each node has the whole limit, and all share the cache of calls
		e.nextPoll = pollInterval
		e.execute(start.Stmts, newFrame(start, nodeValue(node)), node, digits)
		if e.err != nil {
			return nil, e.err
		}
		if variable := slices.Index(digits, unassigned); variable >= 0 {
			return nil, syntax.Errorf(start.Decl.Pos, "start %s does not assign %s at node %d",
				start.Decl.Name, e.variableName(variable), node)
		}
		config[node] = digits
	}
	return config, nil
}

// execute carries out statements at a node. They read the configuration, and write the node's digits to next.
func (e *Evaluator) execute(stmts []*typed.Stmt, frame []value, node int, next []int) {
	for _, s := range stmts {
		if e.err != nil {
			return
		}
		switch s.Form {
		case syntax.Conditional:
			if e.holds(s.Cond, frame) {
				e.execute(s.Then, frame, node, next)
			} else {
				e.execute(s.Else, frame, node, next)
			}
		case syntax.CommandCall:
			command := s.Call.Callee
			args := e.evalAll(s.Call.Args, frame)
			e.execute(command.Stmts, newFrame(command, args...), node, next)
		case syntax.Assignment:
			result := e.eval(s.Value, frame)
			for i, variable := range s.Targets {
				assigned := result
				if len(s.Targets) > 1 {
					assigned = result.component(i)
				}
				e.assign(s.Pos, assigned, node, variable, next)
			}
		}
	}
}

// assign writes the digit of a value to next. It is a model error if the variable's domain lacks the value.
func (e *Evaluator) assign(pos syntax.Pos, v value, node, variable int, next []int) {
	domain := e.in.Domains[variable]
	name := e.variableName(variable)
	var components []int64
	switch {
	case v.presence == missing:
		e.fail(pos, "node %d assigns a missing value to %s; give a default with ??", node, name)
		return
	case v.presence == isNil: // has no components
	case domain.Kind == typed.NodeKind:
		port := e.port(node, v.node())
		if !port.isPresent() {
			e.fail(pos, "node %d points %s at node %d, which is not its neighbour", node, name, v.node())
			return
		}
		components = []int64{port.number}
	case domain.Kind == typed.TupleKind:
		components = v.list
	default:
		components = []int64{v.number}
	}
	digit, inside := domain.Digit(components)
	if !inside {
		text := typed.FormatValue(domain.Kind, components, domain.Symbols)
		e.fail(pos, "node %d assigns %s to %s, outside its domain %s", node, text, name, domain)
		return
	}
	next[variable] = digit
}

func (e *Evaluator) variableName(variable int) string {
	return e.in.Model.Variables[variable].Decl.Name
}
