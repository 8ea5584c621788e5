package protocol

import (
	"fmt"
	"slices"
	"strings"
)

// Reason says why a definition has its value, by what decided it: of a false "and" only the false side, of a true
// "exists" only the first witness. Reasons that share a part share its pointer.
type Reason struct {
	Name      string // of the definition, predicate or rule
	Node      int    // its first argument, where that is a node, and else -1
	Arguments string // as values, such as "2, PL, ⊥"
	Value     string // such as "true", "3" or "{0, 2}"
	Formula   string // as the model has it
	Reads     []Read // the variables that it read itself
	Because   []*Reason
}

// Read is a variable of a node, both by number.
type Read struct{ Node, Variable int }

// explainer retraces an evaluation.
type explainer struct {
	*Evaluator
	reasons map[explainedCall]*Reason
}

type explainedCall struct {
	fn        *function
	arguments string
}

// Why explains the value of a condition.
func (e *Evaluator) Why(c *Condition) (*Reason, error) {
	x := explainer{e, map[explainedCall]*Reason{}}
	return x.ofCall(c.fn, nil, nil), e.err
}

// WhyGuard explains why a rule is enabled at a node, or why it is not.
func (e *Evaluator) WhyGuard(a Activation) (*Reason, error) {
	x := explainer{e, map[explainedCall]*Reason{}}
	return x.ofGuard(e.in.Model.rules[a.Rule], a.Node), e.err
}

func (x explainer) ofGuard(rule *function, node int) *Reason {
	enabled, frame := x.enabled(rule, node), nodeFrame(rule, node)
	reason := &Reason{Name: rule.decl.Name, Node: node, Arguments: fmt.Sprint(node), Value: fmt.Sprint(enabled)}
	var guards []string
	for i, line := range rule.stmts {
		if x.eval(line.cond, frame).isTrue() == enabled {
			guards = append(guards, "when "+rule.decl.Body[i].Cond.String())
			x.trace(line.cond, frame, reason)
		}
	}
	reason.Formula = strings.Join(guards, " ")
	return reason
}

func (x explainer) ofCall(fn *function, exprs []*expr, args []value) *Reason {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = x.format(arg, exprs[i].typ)
	}
	key := explainedCall{fn, strings.Join(texts, ", ")}
	if x.reasons[key] == nil {
		reason := &Reason{Name: fn.decl.Name, Node: -1, Arguments: key.arguments, Formula: fn.decl.Expr.String()}
		if len(args) > 0 && exprs[0].typ.kind == nodeKind && args[0].presence == present {
			reason.Node = int(args[0].number)
		}
		reason.Value = x.format(x.call(fn, args), fn.body.typ)
		x.trace(fn.body, newFrame(fn, args), reason)
		x.reasons[key] = reason
	}
	return x.reasons[key]
}

func (x explainer) format(v value, t typ) string {
	switch {
	case v.presence == missing:
		return "missing"
	case v.presence == none:
		return "⊥"
	case t.kind == variableKind:
		return x.in.Model.Variables[t.variable]
	case t.kind == nodeKind:
		return fmt.Sprint(v.number)
	case t.kind == setKind:
		return "{" + strings.ReplaceAll(strings.Trim(fmt.Sprint(v.list), "[]"), " ", ", ") + "}"
	case t.kind == tupleKind:
		return formatParts(t.kind, v.list, nil)
	}
	return formatParts(t.kind, []int64{v.number}, x.in.Model.symbols)
}

func (r *Reason) because(cause *Reason) {
	if !slices.Contains(r.Because, cause) {
		r.Because = append(r.Because, cause)
	}
}

func (r *Reason) read(node int64, variable int) {
	if read := (Read{int(node), variable}); !slices.Contains(r.Reads, read) {
		r.Reads = append(r.Reads, read)
	}
}

// trace adds to a reason the calls and reads that decided an expression.
func (x explainer) trace(e *expr, frame []value, into *Reason) {
	if x.err != nil {
		return
	}
	if e.op >= opForall {
		x.traceBinder(e, frame, into)
		return
	}
	for _, arg := range x.decisive(e, frame) {
		x.trace(arg, frame, into)
	}
	switch e.op {
	case opCall:
		into.because(x.ofCall(e.callee, e.args, x.evalAll(e.args, frame)))
	case opRead:
		if node := x.eval(e.args[0], frame); node.presence == present {
			into.read(node.number, e.slot)
		}
	case opWalk:
		at, hops := x.eval(e.args[0], frame), x.eval(e.args[1], frame).number
		for hops = min(hops, int64(len(x.config))); hops > 0 && at.presence == present; hops-- {
			into.read(at.number, e.slot)
			at = x.read(int(at.number), e.slot)
		}
	case opEnabled:
		node, enabled := x.eval(e.args[0], frame), x.eval(e, frame).isTrue()
		for _, rule := range x.in.Model.rules {
			if node.presence == present && x.enabled(rule, int(node.number)) == enabled {
				into.because(x.ofGuard(rule, int(node.number)))
			}
		}
	}
}

// decisive picks the operands that gave an expression its value.
func (x explainer) decisive(e *expr, frame []value) []*expr {
	holds := func(i int) bool { return x.eval(e.args[i], frame).isTrue() }
	switch e.op {
	case opAnd, opOr, opImplies:
		if holds(0) == (e.op == opOr) {
			return e.args[:1]
		}
		if holds(1) == (e.op != opAnd) {
			return e.args[1:]
		}
	case opIf:
		if holds(0) {
			return e.args[:2]
		}
		return []*expr{e.args[0], e.args[2]}
	case opDefault:
		if x.eval(e.args[0], frame).presence == present {
			return e.args[:1]
		}
	}
	return e.args
}

func (x explainer) traceBinder(e *expr, frame []value, into *Reason) {
	x.trace(e.args[0], frame, into)
	result := x.eval(e, frame)
	witnessed := e.op == opExists && result.isTrue() || e.op == opForall && !result.isTrue()
	// A count or a sum is explained by the members that add to it, where there are any.
	contributed := (e.op == opCount || e.op == opSum) && result.number != 0
	for range x.members(e, frame) {
		holds := x.eval(e.args[1], frame).isTrue()
		if witnessed && holds != result.isTrue() || contributed && !holds {
			continue
		}
		if x.trace(e.args[1], frame, into); witnessed {
			return
		}
	}
}
