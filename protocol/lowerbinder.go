package protocol

import "cleck/protocol/ir"

// eachMember binds a binder's local to everything that may be in its set, and passes on when it is.
// It returns the fault of the set itself.
func (l *lowerer) eachMember(x *expr, frame []operand, visit func(node int, when ir.Ref)) ir.Ref {
	if x.args[0].op != opRange {
		set := l.expr(x.args[0], frame)
		for _, m := range set.members {
			frame[x.slot] = nodeOperand(m.node)
			visit(m.node, m.when)
		}
		return set.fault
	}
	ends, fault := l.exprs(x.args[0].args, frame)
	lo, hi, defined := ends[0].part(0), ends[1].part(0), l.Not(l.absent(ends...))
	if l.Term(hi).Hi-l.Term(lo).Lo > int64(l.work) {
		l.work = 0 // no need to find out the slow way
	}
	for i := l.Term(lo).Lo; i <= l.Term(hi).Hi && l.spend(x.pos); i++ {
		member := l.Const(i)
		frame[x.slot] = scalar(member)
		visit(-1, l.And(defined, l.Not(l.Or(l.Less(member, lo), l.Less(hi, member)))))
	}
	return fault
}

func (l *lowerer) quantify(x *expr, frame []operand) operand {
	var result operand
	total, found, bodyFault := ir.False, ir.False, ir.False
	setFault := l.eachMember(x, frame, func(node int, when ir.Ref) {
		body := l.expr(x.args[1], frame)
		bodyFault = l.Or(bodyFault, l.And(when, body.fault))
		counts := l.And(when, l.Not(l.absent(body)))
		switch x.op {
		case opForall:
			total = l.Or(total, l.And(when, l.Not(l.truth(body))))
		case opExists:
			total = l.Or(total, l.And(when, l.truth(body)))
		case opCount:
			total = l.small(ir.Add, total, l.And(when, l.truth(body)))
		case opSum:
			total = l.arith(ir.Add, total, l.Ite(counts, body.part(0), ir.False), x.pos)
		case opFilter:
			l.include(&result, node, l.And(when, l.truth(body)))
		default:
			if found == ir.False {
				total = body.part(0)
			}
			better := l.Ite(found, l.extreme(x.op == opMinOver, total, body.part(0)), body.part(0))
			total, found = l.Ite(counts, better, total), l.Or(found, counts)
		}
	})
	result.fault = l.Or(setFault, bodyFault)
	switch x.op {
	case opFilter:
		return result
	case opForall:
		total = l.Not(total)
	case opMinOver, opMaxOver:
		result.missing = l.Not(found)
	}
	result.parts = []ir.Ref{total}
	return result
}
