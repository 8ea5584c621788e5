package protocol

import (
	"cleck/protocol/ir"
)

// exprs lowers operands that are all evaluated, and moves their faults into one condition.
func (l *lowerer) exprs(list []*expr, frame []operand) (args []operand, fault ir.Ref) {
	args = make([]operand, len(list))
	for i, x := range list {
		args[i] = l.expr(x, frame)
		fault, args[i].fault = l.Or(fault, args[i].fault), ir.False
	}
	return args, fault
}

func (l *lowerer) call(fn *function, args []operand) operand {
	var text []byte
	for _, arg := range args {
		text = arg.appendKey(text)
	}
	key := loweredCall{fn, string(text)}
	result, known := l.calls[key]
	if !known {
		result = l.expr(fn.body, operandFrame(fn, args))
		l.calls[key], l.results[fn] = result, append(l.results[fn], result)
	}
	return result
}

func (l *lowerer) expr(x *expr, frame []operand) operand {
	if !l.spend(x.pos) {
		return operand{}
	}
	switch x.op {
	case opConst:
		return scalar(l.Const(x.value))
	case opNil:
		return operand{none: ir.True}
	case opSize:
		return scalar(l.Const(int64(l.in.Ring.Size())))
	case opLocal:
		return frame[x.slot]
	case opParam:
		return scalar(l.Const(l.in.params[x.slot].number))
	case opAnd, opOr, opImplies, opIf, opDefault:
		return l.branch(x, frame)
	case opForall, opExists, opCount, opSum, opMinOver, opMaxOver, opFilter:
		return l.quantify(x, frame)
	}
	args, fault := l.exprs(x.args, frame)
	var result operand
	switch {
	case x.op == opCall:
		result = l.call(x.callee, args)
	case x.op == opRead:
		result = l.at(args[0], func(node int) operand { return l.read(node, x.slot) })
	case x.typ.kind == boolKind:
		result = scalar(l.test(x, args))
	case x.typ.kind == setKind:
		result = l.set(x, args)
	case x.typ.kind == nodeKind:
		result = l.node(x, args)
	default:
		result = l.compute(x, args)
	}
	result.fault = l.Or(fault, result.fault)
	return result
}

// branch lowers the operators that evaluate only what they need. A side that is never needed is not lowered.
func (l *lowerer) branch(x *expr, frame []operand) operand {
	first := l.expr(x.args[0], frame)
	side := func(i int, needed ir.Ref) operand {
		if needed == ir.False {
			return operand{}
		}
		return l.expr(x.args[i], frame)
	}
	var result operand
	switch x.op {
	case opDefault:
		absent := l.absent(first)
		result = l.choose(absent, side(1, absent), operand{parts: first.parts, members: first.members})
	case opIf:
		holds := l.truth(first)
		result = l.choose(holds, side(1, holds), side(2, l.Not(holds)))
	case opOr:
		holds := l.truth(first)
		second := side(1, l.Not(holds))
		result = operand{parts: []ir.Ref{l.Or(holds, l.truth(second))}, fault: l.And(l.Not(holds), second.fault)}
	default:
		holds := l.truth(first)
		second := side(1, holds)
		otherwise := ir.False
		if x.op == opImplies {
			otherwise = ir.True
		}
		result = operand{parts: []ir.Ref{l.Ite(holds, l.truth(second), otherwise)}, fault: l.And(holds, second.fault)}
	}
	result.fault = l.Or(first.fault, result.fault)
	return result
}

func (l *lowerer) test(x *expr, args []operand) ir.Ref {
	a := args[0]
	result := ir.False
	switch x.op {
	case opNot:
		return l.Not(l.truth(a))
	case opEq, opAnyEq:
		for _, b := range args[1:] {
			result = l.Or(result, l.And(l.Not(b.missing), l.same(a, b)))
		}
		return l.And(l.Not(a.missing), result)
	case opNe, opAllNe:
		for _, b := range args[1:] {
			result = l.Or(result, l.Or(b.missing, l.same(a, b)))
		}
		return l.Not(l.Or(a.missing, result))
	case opInSet, opNotInSet:
		for _, m := range a.members {
			result = l.Or(result, l.And(m.when, args[1].has(m.node)))
		}
		if x.op == opNotInSet {
			return l.Not(l.Or(a.missing, result))
		}
		return result
	case opEnabled:
		for _, m := range a.members {
			for _, move := range l.program.Moves[m.node] {
				result = l.Or(result, l.And(m.when, move.Guard))
			}
		}
		return result
	case opLess:
		result = l.Less(a.part(0), args[1].part(0))
	case opLessEq:
		result = l.Not(l.Less(args[1].part(0), a.part(0)))
	case opInRange, opNotInRange:
		if result = l.Or(l.Less(a.part(0), args[1].part(0)), l.Less(args[2].part(0), a.part(0))); x.op == opInRange {
			result = l.Not(result)
		}
	}
	return l.And(l.Not(l.absent(args...)), result)
}

func (l *lowerer) set(x *expr, args []operand) (set operand) {
	if x.op == opAllNodes {
		for node := range l.in.Ring.Size() {
			l.include(&set, node, ir.True)
		}
	}
	for i, arg := range args {
		for _, m := range arg.members {
			switch {
			case x.op == opNeighbours:
				l.include(&set, l.in.Ring.Left(m.node), m.when)
				l.include(&set, l.in.Ring.Right(m.node), m.when)
			case x.op == opSetOf || x.op == opUnion:
				l.include(&set, m.node, m.when)
			case x.op == opInter && i == 0:
				l.include(&set, m.node, l.And(m.when, args[1].has(m.node)))
			case x.op == opMinus && i == 0:
				l.include(&set, m.node, l.And(m.when, l.Not(args[1].has(m.node))))
			}
		}
	}
	return set
}

func (l *lowerer) node(x *expr, args []operand) operand {
	switch x.op {
	case opLeft:
		return l.at(args[0], func(node int) operand { return nodeOperand(l.in.Ring.Left(node)) })
	case opRight:
		return l.at(args[0], func(node int) operand { return nodeOperand(l.in.Ring.Right(node)) })
	case opVia:
		return l.via(args[0], args[1])
	}
	var end operand
	hops, counted := args[1].part(0), l.Not(l.absent(args[1]))
	for k, at := int64(0), args[0]; k <= l.Term(hops).Hi && len(at.members) > 0 && l.spend(x.pos); k++ {
		var next operand
		for _, m := range at.members {
			l.include(&end, m.node, l.And(m.when, l.And(counted, l.Eq(hops, l.Const(k)))))
			for _, to := range l.read(m.node, x.slot).members {
				l.include(&next, to.node, l.And(m.when, to.when))
			}
		}
		at = next
	}
	end.none = ir.True
	for _, m := range end.members {
		end.none = l.And(end.none, l.Not(m.when))
	}
	return end
}

var arithmeticOps = map[opcode]ir.Op{opAdd: ir.Add, opSub: ir.Sub, opMul: ir.Mul, opDiv: ir.Div, opMod: ir.Mod}

// compute lowers the operations that give an integer or a tuple.
func (l *lowerer) compute(x *expr, args []operand) operand {
	result := operand{missing: l.absent(args...)}
	a := args[0].part(0)
	switch x.op {
	case opID:
		return l.at(args[0], func(node int) operand { return scalar(l.Const(int64(l.in.Ring.IDs[node]))) })
	case opIndex:
		return l.at(args[0], func(node int) operand { return scalar(l.Const(int64(node))) })
	case opPort:
		return l.port(args[0], args[1])
	case opComponent:
		return l.component(args[0], x.slot)
	case opTuple:
		for _, arg := range args {
			result.parts = append(result.parts, arg.part(0))
		}
		return result
	case opCardinality:
		for _, m := range args[0].members {
			a = l.small(ir.Add, a, m.when)
		}
	case opMin, opMax:
		for _, arg := range args[1:] {
			a = l.extreme(x.op == opMin, a, arg.part(0))
		}
	case opAbs:
		a = l.extreme(false, a, l.small(ir.Sub, ir.False, a))
	case opBits:
		a = l.bitLength(a)
	case opPow2:
		if l.Term(a).Hi > 60 {
			l.fail(x.pos, "this may overflow: integers stay within ±2^60")
		}
		a = l.tabulate(a, -1, 60, func(k int64) int64 { return 1 << (k + 1) >> 1 })
	case opBit:
		a = l.highBit(x, a, args[1].part(0))
	default:
		b := args[1].part(0)
		if x.op == opDiv || x.op == opMod {
			result.fault = l.And(l.Not(result.missing), l.Eq(b, ir.False))
		}
		a = l.arith(arithmeticOps[x.op], a, b, x.pos)
	}
	result.parts = []ir.Ref{a}
	return result
}

func (l *lowerer) extreme(least bool, a, b ir.Ref) ir.Ref {
	if least {
		return l.Ite(l.Less(b, a), b, a)
	}
	return l.Ite(l.Less(a, b), b, a)
}

// tabulate is f of a, where f is constant up to lo and from hi on.
func (l *lowerer) tabulate(a ir.Ref, lo, hi int64, f func(int64) int64) ir.Ref {
	if t := l.Term(a); t.Hi-t.Lo >= smallTable {
		clamped := l.extreme(true, l.extreme(false, a, l.Const(lo)), l.Const(hi))
		// The bounds of a minimum are those of both its sides; a remainder narrows them.
		shifted := l.small(ir.Mod, l.small(ir.Sub, clamped, l.Const(lo)), l.Const(hi-lo+1))
		return l.Map(shifted, func(x int64) int64 { return f(min(max(x+lo, lo), hi)) })
	}
	return l.Map(a, func(x int64) int64 { return f(min(max(x, lo), hi)) })
}

func (l *lowerer) bitLength(a ir.Ref) ir.Ref {
	size := l.extreme(false, a, l.small(ir.Sub, ir.False, a))
	length := ir.False
	for k := range bitLength(l.Term(size).Hi) {
		length = l.Ite(l.Less(size, l.Const(1<<k)), length, l.Const(k+1))
	}
	return length
}

func (l *lowerer) highBit(x *expr, index, number ir.Ref) ir.Ref {
	t := *l.Term(number)
	switch {
	case t.Op == ir.Const:
		return l.tabulate(index, 0, 62, func(i int64) int64 { return highBit(i, t.Lo) })
	case t.Op == ir.Ite: // the id of one of several nodes
		l.spend(x.pos)
		if l.err == nil {
			return l.Ite(t.Args[0], l.highBit(x, index, t.Args[1]), l.highBit(x, index, t.Args[2]))
		}
	case t.Hi-t.Lo >= maxTableSize:
		l.fail(x.pos, "Bit needs an id, or an integer with at most %d possible values", maxTableSize)
	}
	result := l.Const(-1)
	for i := int64(1); i <= bitLength(t.Hi) && l.err == nil; i++ {
		result = l.Ite(l.Eq(index, l.Const(i)), l.Map(number, func(x int64) int64 { return highBit(i, x) }), result)
	}
	return result
}
