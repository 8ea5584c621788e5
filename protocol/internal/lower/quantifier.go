package lower

import (
	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

// accumulator is what a quantifier has made of its members so far. Each operation uses the fields that name it.
type accumulator struct {
	someFalse ir.Ref        // forall
	someTrue  ir.Ref        // exists
	total     ir.Ref        // count, sum
	best      ir.Ref        // min, max: the result, where someValue holds
	someValue ir.Ref        // min, max: the body has had a value
	chosen    symbolicValue // a comprehension
}

// quantify unrolls a quantifier. The fault of the body counts for every member, even once the result is certain.
func (l *lowerer) quantify(x *typed.Expr, frame []symbolicValue) symbolicValue {
	g := l.g
	var acc accumulator
	bodyFault := ir.False
	setFault := l.forEachCandidate(x, frame, func(candidate symbolicValue, isMember ir.Ref) {
		frame[x.Local] = candidate
		body := l.expr(x.Args[1], frame)
		bodyFault = g.Or(bodyFault, g.And(isMember, body.fault))
		l.accumulate(x, &acc, candidate, isMember, body)
	})
	fault := g.Or(setFault, bodyFault)

	var result symbolicValue
	switch x.Op {
	case typed.OpForall:
		result = scalar(g.Not(acc.someFalse))
	case typed.OpExists:
		result = scalar(acc.someTrue)
	case typed.OpCount, typed.OpSum:
		result = scalar(acc.total)
	case typed.OpMinOver, typed.OpMaxOver:
		result = scalar(acc.best)
		result.missing = g.Not(acc.someValue)
	case typed.OpFilter:
		result = acc.chosen
	}
	result.fault = fault
	return result
}

// accumulate adds the value that the body has for one candidate, where that candidate is a member.
func (l *lowerer) accumulate(x *typed.Expr, acc *accumulator, candidate symbolicValue, isMember ir.Ref,
	body symbolicValue) {
	g := l.g
	hasValue := g.And(isMember, l.present(body))
	switch x.Op {
	case typed.OpForall:
		acc.someFalse = g.Or(acc.someFalse, g.And(isMember, g.Not(l.isTrue(body))))
	case typed.OpExists:
		acc.someTrue = g.Or(acc.someTrue, g.And(isMember, l.isTrue(body)))
	case typed.OpCount:
		acc.total = l.internalArith(ir.Add, acc.total, g.And(isMember, l.isTrue(body)))
	case typed.OpSum:
		acc.total = l.arith(ir.Add, acc.total, g.Ite(hasValue, body.number(), zero), x.Pos)
	case typed.OpFilter:
		l.addMember(&acc.chosen, candidate.members[0].node, g.And(isMember, l.isTrue(body)))
	case typed.OpMinOver, typed.OpMaxOver:
		l.accumulateBest(x.Op, acc, hasValue, body.number())
	}
}

func (l *lowerer) accumulateBest(op typed.Op, acc *accumulator, hasValue, number ir.Ref) {
	g := l.g
	if acc.someValue == ir.False {
		acc.best = number // it is arbitrary so far, and this keeps 0 out of its bounds
	}
	var better ir.Ref
	if op == typed.OpMinOver {
		better = l.min(acc.best, number)
	} else {
		better = l.max(acc.best, number)
	}
	bestWithThis := g.Ite(acc.someValue, better, number)
	acc.best = g.Ite(hasValue, bestWithThis, acc.best)
	acc.someValue = g.Or(acc.someValue, hasValue)
}

// forEachCandidate visits every node or integer that may be in a quantifier's set or range, with the condition that
// it is. It returns the fault of the set or range itself.
func (l *lowerer) forEachCandidate(x *typed.Expr, frame []symbolicValue, visit func(symbolicValue, ir.Ref)) ir.Ref {
	g := l.g
	over := x.Args[0]
	if over.Op != typed.OpRange {
		set := l.expr(over, frame)
		for _, m := range set.members {
			visit(knownNode(m.node), m.when)
		}
		return set.fault
	}
	ends, fault := l.operands(over.Args, frame)
	endsPresent := l.present(ends...)
	lo, hi := ends[0].number(), ends[1].number()
	lowest, highest := g.Term(lo).Lo, g.Term(hi).Hi
	if highest-lowest > int64(l.stepsLeft) {
		l.stepsLeft = 0 // the range alone passes the limit, so refuse it without unrolling it
	}
	for i := lowest; i <= highest; i++ {
		if !l.proceed(x.Pos) {
			break
		}
		candidate := g.Const(i)
		inRange := g.Not(l.outsideRange(candidate, lo, hi))
		visit(scalar(candidate), g.And(endsPresent, inRange))
	}
	return fault
}
