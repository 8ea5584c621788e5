package eval

import (
	"slices"
	"strconv"
	"strings"

	"cleck/protocol/internal/typed"
)

// NoNode is the Node of a Reason whose first argument is not a node.
const NoNode = -1

// Reason says why a call or a guard has its value. Reasons that share a part share its pointer.
// The fields are those of protocol.Reason, which documents them.
type Reason struct {
	Name      string
	Node      int
	Arguments string
	Value     string
	Formula   string
	Reads     []Read
	Because   []*Reason
}

// Read is a variable of a node, both by number.
type Read struct {
	Node, Variable int
}

func (r *Reason) addCause(cause *Reason) {
	if !slices.Contains(r.Because, cause) {
		r.Because = append(r.Because, cause)
	}
}

func (r *Reason) addRead(node, variable int) {
	read := Read{node, variable}
	if !slices.Contains(r.Reads, read) {
		r.Reads = append(r.Reads, read)
	}
}

// Why explains the value of a condition that takes no arguments.
func (e *Evaluator) Why(condition *typed.Function) (*Reason, error) {
	reason := newExplainer(e).explainCall(condition, nil)
	return reason, e.err
}

// WhyGuard explains why a rule, by number, is enabled at a node, or why it is not.
func (e *Evaluator) WhyGuard(node, rule int) (*Reason, error) {
	reason := newExplainer(e).explainGuard(e.in.Model.Rules[rule], node)
	return reason, e.err
}

// explainer walks an expression a second time, and enters only the operands that decided its value.
// It asks the Evaluator for every value, so an explanation cannot disagree with what it explains.
type explainer struct {
	evaluator *Evaluator
	reasons   map[explainedCall]*Reason
}

type explainedCall struct {
	fn        *typed.Function
	arguments string
}

func newExplainer(e *Evaluator) *explainer {
	return &explainer{evaluator: e, reasons: map[explainedCall]*Reason{}}
}

// explainGuard explains an enabled rule by its true lines, and a disabled one by all its lines.
func (ex *explainer) explainGuard(rule *typed.Function, node int) *Reason {
	enabled := ex.evaluator.ruleEnabled(rule, node)
	reason := &Reason{
		Name:      rule.Decl.Name,
		Node:      node,
		Arguments: strconv.Itoa(node),
		Value:     strconv.FormatBool(enabled),
	}
	frame := newFrame(rule, nodeValue(node))
	var guards []string
	for i, line := range rule.Stmts {
		if ex.evaluator.holds(line.Cond, frame) == enabled {
			guards = append(guards, "when "+rule.Decl.Body[i].Cond.String())
			ex.collect(line.Cond, frame, reason)
		}
	}
	reason.Formula = strings.Join(guards, " ")
	return reason
}

func (ex *explainer) explainCall(fn *typed.Function, args []value) *Reason {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = ex.format(arg, fn.Args[i])
	}
	key := explainedCall{fn, strings.Join(texts, ", ")}
	if reason, known := ex.reasons[key]; known {
		return reason
	}
	result := ex.evaluator.call(fn, args...)
	reason := &Reason{
		Name:      fn.Decl.Name,
		Node:      NoNode,
		Arguments: key.arguments,
		Value:     ex.format(result, fn.Body.Type),
		Formula:   fn.Decl.Expr.String(),
	}
	if len(args) > 0 && fn.Args[0].Kind == typed.NodeKind && args[0].isPresent() {
		reason.Node = args[0].node()
	}
	ex.collect(fn.Body, newFrame(fn, args...), reason)
	ex.reasons[key] = reason
	return reason
}

func (ex *explainer) format(v value, t typed.Type) string {
	switch v.presence {
	case missing:
		return "missing"
	case isNil:
		return "⊥"
	}
	switch t.Kind {
	case typed.VariableKind:
		return ex.evaluator.variableName(t.Variable)
	case typed.NodeKind:
		return strconv.Itoa(v.node())
	case typed.SetKind:
		return "{" + typed.JoinIntegers(v.list, ", ") + "}"
	case typed.TupleKind:
		return typed.FormatValue(t.Kind, v.list, nil)
	}
	return typed.FormatValue(t.Kind, []int64{v.number}, ex.evaluator.in.Model.Symbols)
}

// collect adds to a reason the calls and reads that decided an expression.
func (ex *explainer) collect(x *typed.Expr, frame []value, into *Reason) {
	e := ex.evaluator
	if e.err != nil {
		return
	}
	if x.Op.IsQuantifier() {
		ex.collectQuantifier(x, frame, into)
		return
	}
	for _, operand := range ex.decidingOperands(x, frame) {
		ex.collect(operand, frame, into)
	}
	switch x.Op {
	case typed.OpCall:
		into.addCause(ex.explainCall(x.Callee, e.evalAll(x.Args, frame)))
	case typed.OpRead:
		if node := e.eval(x.Args[0], frame); node.isPresent() {
			into.addRead(node.node(), x.Variable)
		}
	case typed.OpWalk:
		ex.collectWalk(x, frame, into)
	case typed.OpEnabled:
		ex.collectEnabled(x, frame, into)
	}
}

// decidingOperands picks the operands that gave an expression its value.
func (ex *explainer) decidingOperands(x *typed.Expr, frame []value) []*typed.Expr {
	e := ex.evaluator
	switch x.Op {
	case typed.OpAnd:
		return ex.decidingSides(x, frame, false, false)
	case typed.OpOr:
		return ex.decidingSides(x, frame, true, true)
	case typed.OpImplies:
		return ex.decidingSides(x, frame, false, true)
	case typed.OpIf:
		if e.holds(x.Args[0], frame) {
			return []*typed.Expr{x.Args[0], x.Args[1]}
		}
		return []*typed.Expr{x.Args[0], x.Args[2]}
	case typed.OpDefault:
		if e.eval(x.Args[0], frame).isPresent() {
			return x.Args[:1]
		}
	}
	return x.Args
}

// decidingSides picks the first side of a connective that has the value with which it decides alone, or else both.
func (ex *explainer) decidingSides(x *typed.Expr, frame []value, leftDecidesIf, rightDecidesIf bool) []*typed.Expr {
	switch {
	case ex.evaluator.holds(x.Args[0], frame) == leftDecidesIf:
		return x.Args[:1]
	case ex.evaluator.holds(x.Args[1], frame) == rightDecidesIf:
		return x.Args[1:]
	}
	return x.Args
}

// collectWalk adds the pointers that a walk follows. After n hops it can only repeat itself.
func (ex *explainer) collectWalk(x *typed.Expr, frame []value, into *Reason) {
	e := ex.evaluator
	at := e.eval(x.Args[0], frame)
	hops := e.eval(x.Args[1], frame).number
	for range min(hops, int64(e.Nodes())) {
		if !at.isPresent() {
			return
		}
		into.addRead(at.node(), x.Variable)
		at = e.read(at.node(), x.Variable)
	}
}

// collectEnabled explains an enabled node by its enabled rules, and a disabled one by all rules.
func (ex *explainer) collectEnabled(x *typed.Expr, frame []value, into *Reason) {
	e := ex.evaluator
	node := e.eval(x.Args[0], frame)
	if !node.isPresent() {
		return
	}
	enabled := e.holds(x, frame)
	for _, rule := range e.in.Model.Rules {
		if e.ruleEnabled(rule, node.node()) == enabled {
			into.addCause(ex.explainGuard(rule, node.node()))
		}
	}
}

// collectQuantifier explains a true "exists" by its first witness, and a false "forall" by its first counterexample.
// It explains a count or a sum other than 0 by the members that add to it, and all else by every member.
func (ex *explainer) collectQuantifier(x *typed.Expr, frame []value, into *Reason) {
	e := ex.evaluator
	body := x.Args[1]
	ex.collect(x.Args[0], frame, into)
	result := e.eval(x, frame)
	oneMemberDecides := (x.Op == typed.OpExists && result.isTrue()) || (x.Op == typed.OpForall && !result.isTrue())
	nonzeroTotal := (x.Op == typed.OpCount || x.Op == typed.OpSum) && result.number != 0
	for range e.bindEach(x, frame) {
		nonzero := e.holds(body, frame) // for a condition, that is true
		switch {
		case oneMemberDecides:
			if nonzero == result.isTrue() {
				ex.collect(body, frame, into)
				return
			}
		case nonzeroTotal:
			if nonzero {
				ex.collect(body, frame, into)
			}
		default:
			ex.collect(body, frame, into)
		}
	}
}
