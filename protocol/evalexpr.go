package protocol

import (
	"iter"
	"slices"

	"cleck/protocol/ir"
)

// maxWork bounds the operations spent on one configuration, which nested quantifiers could make endless.
const maxWork = 100_000_000

func (e *Evaluator) spend(x *expr) bool {
	if e.work++; e.work > maxWork && x.pos.File != nil {
		e.fail(x.pos, "evaluating one configuration takes more than %d operations", maxWork)
	}
	return e.err == nil
}

func (e *Evaluator) evalAll(list []*expr, frame []value) []value {
	values := make([]value, len(list))
	for i, x := range list {
		values[i] = e.eval(x, frame)
	}
	return values
}

func (e *Evaluator) eval(x *expr, frame []value) value {
	if !e.spend(x) {
		return missingValue
	}
	holds := func(i int) bool { return e.eval(x.args[i], frame).isTrue() }
	switch x.op {
	case opConst:
		return value{number: x.value}
	case opNil:
		return noValue
	case opSize:
		return integer(e.in.Ring.Size())
	case opLocal:
		return frame[x.slot]
	case opParam:
		return e.param(x.slot)
	case opNot:
		return boolean(!holds(0))
	case opAnd:
		return boolean(holds(0) && holds(1))
	case opOr:
		return boolean(holds(0) || holds(1))
	case opImplies:
		return boolean(!holds(0) || holds(1))
	case opIf:
		if holds(0) {
			return e.eval(x.args[1], frame)
		}
		return e.eval(x.args[2], frame)
	case opDefault:
		if first := e.eval(x.args[0], frame); first.presence == present {
			return first
		}
		return e.eval(x.args[1], frame)
	case opForall, opExists, opCount, opSum, opMinOver, opMaxOver, opFilter:
		return e.quantify(x, frame)
	}
	return e.apply(x, e.evalAll(x.args, frame))
}

// apply is the operations that evaluate all their operands.
func (e *Evaluator) apply(x *expr, args []value) value {
	defined := !slices.ContainsFunc(args, func(v value) bool { return v.presence != present })
	switch x.op {
	case opCall:
		return e.callOnce(x, args)
	case opEq, opAnyEq:
		return boolean(slices.ContainsFunc(args[1:], args[0].equals))
	case opNe, opAllNe:
		return boolean(args[0].presence != missing && !slices.ContainsFunc(args[1:], func(v value) bool { return !args[0].differs(v) }))
	case opLess:
		return boolean(defined && args[0].number < args[1].number)
	case opLessEq:
		return boolean(defined && args[0].number <= args[1].number)
	case opInRange, opNotInRange:
		return boolean(defined && (args[1].number <= args[0].number && args[0].number <= args[2].number) == (x.op == opInRange))
	case opInSet, opNotInSet:
		return boolean(args[0].presence != missing && (defined && slices.Contains(args[1].list, args[0].number)) == (x.op == opInSet))
	case opEnabled:
		return boolean(defined && slices.ContainsFunc(e.in.Model.rules, func(rule *function) bool { return e.enabled(rule, int(args[0].number)) }))
	case opVia:
		if !defined || args[1].number != 0 && args[1].number != 1 {
			return noValue
		}
		return integer(e.in.Ring.Neighbour(int(args[0].number), int(args[1].number)))
	case opWalk:
		if !defined || args[1].number < 0 {
			return noValue
		}
		at := args[0]
		for hops := args[1].number; hops > 0 && at.presence == present && e.spend(x); hops-- {
			at = e.read(int(at.number), x.slot)
		}
		return at
	}
	if x.typ.kind == setKind {
		return e.set(x, args)
	}
	if !defined {
		return missingValue
	}
	return e.compute(x, args)
}

func (e *Evaluator) set(x *expr, args []value) value {
	var nodes []int64
	switch x.op {
	case opAllNodes:
		for node := range e.in.Ring.Size() {
			nodes = append(nodes, int64(node))
		}
	case opNeighbours:
		if node := int(args[0].number); args[0].presence == present {
			nodes = []int64{int64(e.in.Ring.Left(node)), int64(e.in.Ring.Right(node))}
		}
	case opSetOf:
		for _, member := range args {
			if member.presence == present {
				nodes = append(nodes, member.number)
			}
		}
	case opUnion:
		nodes = slices.Concat(args[0].list, args[1].list)
	case opInter, opMinus:
		for _, node := range args[0].list {
			if slices.Contains(args[1].list, node) == (x.op == opInter) {
				nodes = append(nodes, node)
			}
		}
	}
	return setOf(nodes...)
}

// compute is the operations whose operands are all present.
func (e *Evaluator) compute(x *expr, args []value) value {
	numbers := make([]int64, len(args))
	for i, arg := range args {
		numbers[i] = arg.number
	}
	switch a := numbers[0]; x.op {
	case opRead:
		return e.read(int(a), x.slot)
	case opID:
		return integer(e.in.Ring.IDs[a])
	case opIndex:
		return args[0]
	case opLeft:
		return integer(e.in.Ring.Left(int(a)))
	case opRight:
		return integer(e.in.Ring.Right(int(a)))
	case opPort:
		return e.port(int(a), int(numbers[1]))
	case opTuple:
		return value{list: numbers}
	case opComponent:
		return args[0].component(x.slot)
	case opCardinality:
		return integer(len(args[0].list))
	case opMin:
		return value{number: slices.Min(numbers)}
	case opMax:
		return value{number: slices.Max(numbers)}
	case opAbs:
		return value{number: max(a, -a)}
	case opBits:
		return value{number: bitLength(a)}
	case opBit:
		return value{number: highBit(a, numbers[1])}
	case opPow2:
		if a < 0 {
			return value{}
		}
		return e.checked(x, 1<<min(a, 61))
	default:
		return e.arithmetic(x, a, numbers[1])
	}
}

func (e *Evaluator) arithmetic(x *expr, a, b int64) value {
	switch {
	case x.op == opAdd:
		return e.checked(x, a+b)
	case x.op == opSub:
		return e.checked(x, a-b)
	case x.op == opMul && b != 0 && max(a, -a) > ir.MaxInt/max(b, -b):
		return e.checked(x, ir.MaxInt+1)
	case x.op == opMul:
		return value{number: a * b}
	case b == 0:
		return e.fail(x.pos, "division by zero")
	case x.op == opMod:
		size := max(b, -b)
		return value{number: (a%size + size) % size}
	}
	quotient := a / b
	if quotient*b != a && (a < 0) != (b < 0) {
		quotient--
	}
	return value{number: quotient}
}

func (e *Evaluator) checked(x *expr, result int64) value {
	if result > ir.MaxInt || result < -ir.MaxInt {
		return e.fail(x.pos, "overflow: integers stay within ±2^60")
	}
	return value{number: result}
}

// members binds a binder's local to each member of its set in turn.
func (e *Evaluator) members(x *expr, frame []value) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		visit := func(member int64) bool {
			frame[x.slot] = value{number: member}
			return e.spend(x) && yield(member)
		}
		if set := x.args[0]; set.op == opRange {
			ends := e.evalAll(set.args, frame)
			for i := ends[0].number; ends[0].presence == present && ends[1].presence == present && i <= ends[1].number && visit(i); i++ {
			}
			return
		}
		for _, node := range e.eval(x.args[0], frame).list {
			if !visit(node) {
				return
			}
		}
	}
}

func (e *Evaluator) quantify(x *expr, frame []value) value {
	var chosen, numbers []int64
	total := 0
	for member := range e.members(x, frame) {
		result := e.eval(x.args[1], frame)
		if total++; result.isTrue() {
			chosen = append(chosen, member)
		}
		if result.presence == present {
			numbers = append(numbers, result.number)
		}
	}
	switch {
	case x.op == opForall:
		return boolean(len(chosen) == total)
	case x.op == opExists:
		return boolean(len(chosen) > 0)
	case x.op == opCount:
		return integer(len(chosen))
	case x.op == opFilter:
		return setOf(chosen...)
	case x.op == opSum:
		var sum value
		for _, number := range numbers {
			sum = e.checked(x, sum.number+number)
		}
		return sum
	case len(numbers) == 0:
		return missingValue
	case x.op == opMinOver:
		return value{number: slices.Min(numbers)}
	}
	return value{number: slices.Max(numbers)}
}
