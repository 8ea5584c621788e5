// Package eval is the reference semantics of the rule language: it walks the typed tree in one configuration.
//
// It is written to be checked by eye against docs/language.md, not to be fast. It replays every counterexample that an
// engine reports, and tests compare the lowering with it, so it must share no code with package lower or with the IR.
//
// A model error, such as a division by zero, is kept in the Evaluator. From then on every expression is missing and
// nothing more is computed, and each exported method returns that first error.
package eval

import (
	"slices"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

// maxWork bounds the operations spent on one configuration, which nested quantifiers could make endless.
const maxWork = 100_000_000

// Evaluator evaluates a model in one configuration. It is for one goroutine.
type Evaluator struct {
	in     *typed.Instance
	config [][]int // by node and variable, the digit of the value

	cachedCalls map[callKey]value
	// unsetParams has the parameters that are yet to be evaluated. It is empty except inside Instantiate.
	unsetParams map[int]bool

	work int
	err  error
}

// New returns the Evaluator of a configuration, which must not change while it is in use.
// The configuration may be nil for what does not read it: parameters, domains, bounds and starts.
func New(in *typed.Instance, config [][]int) Evaluator {
	return Evaluator{in: in, config: config, cachedCalls: map[callKey]value{}}
}

// Nodes is the number of nodes in the configuration.
func (e *Evaluator) Nodes() int {
	return len(e.config)
}

// Holds evaluates a condition that takes no arguments.
func (e *Evaluator) Holds(condition *typed.Function) (bool, error) {
	result := e.call(condition)
	if e.err != nil {
		return false, e.err
	}
	return result.isTrue(), nil
}

// Move is an enabled rule, by number, and the digits that its node would have after it.
type Move struct {
	Rule int
	To   []int
}

// Moves lists the enabled rules of a node, in order.
func (e *Evaluator) Moves(node int) ([]Move, error) {
	var moves []Move
	for number, rule := range e.in.Model.Rules {
		if e.ruleEnabled(rule, node) {
			next := slices.Clone(e.config[node])
			e.execute(rule.Stmts, newFrame(rule, nodeValue(node)), node, next)
			moves = append(moves, Move{number, next})
		}
	}
	if e.err != nil {
		return nil, e.err
	}
	return moves, nil
}

// ruleEnabled evaluates the guard of every line, even after a true one, since a model error in any of them counts.
func (e *Evaluator) ruleEnabled(rule *typed.Function, node int) bool {
	frame := newFrame(rule, nodeValue(node))
	enabled := false
	for _, line := range rule.Stmts {
		if e.holds(line.Cond, frame) {
			enabled = true
		}
	}
	return enabled
}

func (e *Evaluator) nodeEnabled(node int) bool {
	for _, rule := range e.in.Model.Rules {
		if e.ruleEnabled(rule, node) {
			return true
		}
	}
	return false
}

// read gives the value of a variable of a node. A pointer becomes the node that it leads to.
func (e *Evaluator) read(node, variable int) value {
	domain := e.in.Domains[variable]
	components := domain.Components(e.config[node][variable])
	switch {
	case len(components) == 0:
		return nilValue
	case domain.Kind == typed.TupleKind:
		return value{list: components}
	case domain.Kind == typed.NodeKind:
		port := int(components[0])
		return nodeValue(e.in.Ring.Neighbour(node, port))
	}
	return integer(components[0])
}

// fail records a model error, unless there is one already, and returns a value to go on with.
func (e *Evaluator) fail(pos syntax.Pos, format string, args ...any) value {
	if e.err == nil {
		e.err = syntax.Errorf(pos, format, args...)
	}
	return missingValue
}

// proceed counts one operation, and reports whether evaluation may go on.
func (e *Evaluator) proceed(x *typed.Expr) bool {
	e.work++
	if e.work > maxWork && x.Pos.File != nil { // without a position, the error waits for the next expression
		e.fail(x.Pos, "evaluating one configuration takes more than %d operations", maxWork)
	}
	return e.err == nil
}
