package protocol

import (
	"context"
	"slices"

	"cleck/internal/base/limit"
	"cleck/protocol/internal/syntax"
	"cleck/protocol/ir"
)

const (
	maxLowered   = 10_000_000 // terms of one program, about 1 GB while it is built
	loweredWork  = 2_000_000  // expressions visited, and as many again for each node beyond the first few
	maxTableSize = maxDomain
)

// lowerer evaluates the typed tree on a configuration whose digits are unknown.
type lowerer struct {
	*ir.Graph
	ctx     context.Context
	in      *Instance
	program *ir.Program
	calls   map[loweredCall]operand
	results map[*function][]operand // of those calls, in order
	reads   map[Read]operand
	work    int
	err     error
}

type loweredCall struct {
	fn   *function
	args string
}

// Lower turns the rules, and some conditions, into IR. It fails where a limit on size or on integers is passed.
func (in *Instance) Lower(conditions ...*Condition) (*ir.Program, error) {
	return in.LowerContext(context.Background(), conditions...)
}

// LowerContext is Lower, but gives up soon after ctx ends. Its error then wraps the cause of ctx.
func (in *Instance) LowerContext(ctx context.Context, conditions ...*Condition) (*ir.Program, error) {
	if err := limit.Check(ctx); err != nil {
		return nil, err
	}
	l := in.lowerRules(ctx)
	for _, c := range conditions {
		l.program.Conditions = append(l.program.Conditions, l.condition(l.call(c.fn, nil)))
	}
	if l.err != nil {
		return nil, l.err
	}
	return l.program, nil
}

func (l *lowerer) condition(v operand) ir.Condition {
	return ir.Condition{Value: l.truth(v), Fault: v.fault}
}

func (in *Instance) lowerRules(ctx context.Context) *lowerer {
	graph := ir.NewGraph()
	p := &ir.Program{Graph: graph}
	for _, d := range in.Domains {
		p.Sizes = append(p.Sizes, d.Size())
	}
	l := &lowerer{Graph: graph, ctx: ctx, in: in, program: p, calls: map[loweredCall]operand{}, results: map[*function][]operand{}, reads: map[Read]operand{}}
	l.work = loweredWork * (4 + in.Ring.Size()/8)
	for node := range in.Ring.Size() {
		moves, fault := make([]ir.Move, len(in.Model.rules)), ir.False
		for rule, fn := range in.Model.rules {
			var ruleFault ir.Ref
			moves[rule], ruleFault = l.move(fn, node)
			fault = l.Or(fault, ruleFault)
		}
		p.Moves, p.Faults = append(p.Moves, moves), append(p.Faults, fault)
	}
	return l
}

func (l *lowerer) fail(pos syntax.Pos, format string, args ...any) {
	if l.err == nil {
		l.err = syntax.Errorf(pos, format, args...)
	}
}

func (l *lowerer) spend(pos syntax.Pos) bool {
	if l.work--; (l.work < 0 || l.Len() > maxLowered) && pos.File != nil {
		l.fail(pos, "the model is too large on this ring once its quantifiers and calls are unfolded")
	}
	if l.err == nil && l.work%1024 == 0 {
		l.err = limit.Check(l.ctx)
	}
	return l.err == nil
}

func (l *lowerer) move(rule *function, node int) (move ir.Move, fault ir.Ref) {
	frame := make([]operand, rule.slots)
	frame[0] = nodeOperand(node)
	for variable, size := range l.program.Sizes {
		move.Next = append(move.Next, l.Var(l.program.Slot(node, variable), size))
	}
	for _, line := range rule.stmts {
		move.Guard = l.Or(move.Guard, l.truth(l.expr(line.cond, frame)))
	}
	if line := rule.stmts[0]; len(rule.stmts) == 1 {
		// Next matters only where the guard holds, so it need not repeat the guard.
		fault = l.And(move.Guard, l.stmts(line.then, frame, node, move.Next))
		return move, l.Or(l.expr(line.cond, frame).fault, fault)
	}
	return move, l.stmts(rule.stmts, frame, node, move.Next)
}

// stmts updates next, and returns the condition under which the statements are a model error.
func (l *lowerer) stmts(stmts []*stmt, frame []operand, node int, next []ir.Ref) (fault ir.Ref) {
	for _, s := range stmts {
		switch {
		case s.cond != nil:
			cond, then := l.expr(s.cond, frame), slices.Clone(next)
			taken := l.truth(cond)
			inside := l.Ite(taken, l.stmts(s.then, frame, node, then), l.stmts(s.otherwise, frame, node, next))
			for i := range next {
				next[i] = l.Ite(taken, then[i], next[i])
			}
			fault = l.Or(fault, l.Or(cond.fault, inside))
		case s.targets == nil:
			command := s.value.callee
			args, argFault := l.exprs(s.value.args, frame)
			fault = l.Or(fault, l.Or(argFault, l.stmts(command.stmts, operandFrame(command, args), node, next)))
		default:
			result := l.expr(s.value, frame)
			fault = l.Or(fault, result.fault)
			for i, target := range s.targets {
				assigned := result
				if len(s.targets) > 1 {
					assigned = l.component(result, i)
				}
				digit, inside := l.digitOf(assigned, node, l.in.Domains[target])
				next[target], fault = digit, l.Or(fault, l.Not(inside))
			}
		}
	}
	return fault
}

// digitOf encodes a value, and gives the condition under which the domain has it.
func (l *lowerer) digitOf(v operand, node int, d *Domain) (digit, inside ir.Ref) {
	if d.kind == nodeKind {
		port := l.port(nodeOperand(node), v)
		v = operand{parts: port.parts, none: v.none, missing: l.And(port.missing, l.Not(v.none))}
	}
	first := true
	for _, alt := range d.alternatives {
		here, offset := v.none, ir.False
		if alt.ranges != nil {
			here = l.Not(l.absent(v))
		}
		for i, r := range alt.ranges {
			position, within := l.positionIn(v.part(i), r)
			here = l.And(here, within)
			offset = l.small(ir.Add, l.small(ir.Mul, offset, l.Const(r[1]-r[0]+1)), position)
		}
		if here == ir.False {
			continue
		}
		if offset = l.small(ir.Add, offset, l.Const(int64(alt.first))); first {
			digit, first = offset, false
		}
		digit, inside = l.Ite(here, offset, digit), l.Or(inside, here)
	}
	return digit, inside
}

// positionIn gives x - r[0] where x is within r. Elsewhere it gives 0, so that a digit never leaves its domain.
func (l *lowerer) positionIn(x ir.Ref, r [2]int64) (position, within ir.Ref) {
	within = l.And(l.Not(l.Less(x, l.Const(r[0]))), l.Not(l.Less(l.Const(r[1]), x)))
	shifted := l.small(ir.Sub, l.Ite(within, x, l.Const(r[0])), l.Const(r[0]))
	if t := l.Term(shifted); t.Lo < 0 || t.Hi > r[1]-r[0] {
		if t.Hi-t.Lo < smallTable {
			return l.Map(shifted, func(x int64) int64 { return min(max(x, 0), r[1]-r[0]) }), within
		}
		return l.small(ir.Mod, shifted, l.Const(r[1]-r[0]+1)), within
	}
	return shifted, within
}

// smallTable is the size up to which a table is cheaper, for every engine, than arithmetic.
const smallTable = 256

// small is arithmetic on digits and counts. It overflows only for a domain that lies at the very edge of the integers.
func (l *lowerer) small(op ir.Op, a, b ir.Ref) ir.Ref {
	return l.arith(op, a, b, l.in.Model.variables[0].decl.Pos)
}

func (l *lowerer) arith(op ir.Op, a, b ir.Ref, pos syntax.Pos) ir.Ref {
	result, fits := l.Arith(op, a, b)
	if !fits {
		l.fail(pos, "this may overflow: integers stay within ±2^60")
	}
	return result
}

// read decodes a variable of a known node.
func (l *lowerer) read(node, variable int) operand {
	if known, ok := l.reads[Read{node, variable}]; ok {
		return known
	}
	d := l.in.Domains[variable]
	digit := l.Var(l.program.Slot(node, variable), d.size)
	var v operand
	if alt := d.alternatives[0]; len(d.alternatives) == 1 && len(alt.ranges) == 1 {
		v.parts = []ir.Ref{l.small(ir.Add, digit, l.Const(alt.ranges[0][0]))}
	} else {
		v.none = l.Map(digit, func(x int64) int64 { return boolean(len(d.components(int(x))) == 0).number })
		// ⊥ borrows the components of another value, which keeps their bounds tight.
		filler := d.components(0)
		if len(filler) == 0 {
			filler = d.components(d.size - 1)
		}
		for i := range filler {
			v.parts = append(v.parts, l.Map(digit, func(x int64) int64 {
				if parts := d.components(int(x)); len(parts) > 0 {
					return parts[i]
				}
				return filler[i]
			}))
		}
	}
	if d.kind == nodeKind {
		v = l.via(nodeOperand(node), v)
	}
	l.reads[Read{node, variable}] = v
	return v
}
