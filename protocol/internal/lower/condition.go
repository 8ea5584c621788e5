package lower

import (
	"fmt"

	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

// test lowers the operations that give a condition. The result is never absent: a comparison with a missing value is
// simply false.
func (l *lowerer) test(op typed.Op, args []symbolicValue) ir.Ref {
	g := l.g
	first := args[0]
	switch op {
	case typed.OpNot:
		return g.Not(l.isTrue(first))
	case typed.OpEqualsAny:
		return l.equalsAny(first, args[1:])
	case typed.OpDiffersAll:
		return l.differsFromAll(first, args[1:])
	case typed.OpInSet:
		return l.inSet(first, args[1])
	case typed.OpNotInSet:
		return g.Not(g.Or(first.missing, l.inSet(first, args[1])))
	case typed.OpEnabled:
		return l.enabled(first)
	}
	ordered := l.compare(op, args)
	return g.And(l.present(args...), ordered)
}

func (l *lowerer) equalsAny(v symbolicValue, others []symbolicValue) ir.Ref {
	g := l.g
	someEqual := ir.False
	for _, w := range others {
		equal := g.And(g.Not(w.missing), l.identical(v, w))
		someEqual = g.Or(someEqual, equal)
	}
	return g.And(g.Not(v.missing), someEqual)
}

func (l *lowerer) differsFromAll(v symbolicValue, others []symbolicValue) ir.Ref {
	g := l.g
	someMissingOrEqual := ir.False
	for _, w := range others {
		missingOrEqual := g.Or(w.missing, l.identical(v, w))
		someMissingOrEqual = g.Or(someMissingOrEqual, missingOrEqual)
	}
	return g.Not(g.Or(v.missing, someMissingOrEqual))
}

func (l *lowerer) inSet(node, set symbolicValue) ir.Ref {
	inSet := ir.False
	for _, m := range node.members {
		inSet = l.g.Or(inSet, l.g.And(m.when, set.has(m.node)))
	}
	return inSet
}

// enabled leaves out the faults of the guards. Those are in Program.Faults, which count in every configuration.
func (l *lowerer) enabled(node symbolicValue) ir.Ref {
	enabled := ir.False
	for _, m := range node.members {
		moves := l.program.Moves[m.node]
		l.poll(len(moves))
		for _, move := range moves {
			enabled = l.g.Or(enabled, l.g.And(m.when, move.Guard))
		}
	}
	return enabled
}

// compare orders integers. The result means nothing where one of them is absent.
func (l *lowerer) compare(op typed.Op, args []symbolicValue) ir.Ref {
	g := l.g
	a := args[0].number()
	b := args[1].number()
	switch op {
	case typed.OpLess:
		return g.Less(a, b)
	case typed.OpLessEq:
		return g.Not(g.Less(b, a))
	case typed.OpInRange:
		return g.Not(l.outsideRange(a, b, args[2].number()))
	case typed.OpNotInRange:
		return l.outsideRange(a, b, args[2].number())
	}
	panic(fmt.Sprintf("lower: unexpected comparison %d", op))
}

func (l *lowerer) outsideRange(x, lo, hi ir.Ref) ir.Ref {
	return l.g.Or(l.g.Less(x, lo), l.g.Less(hi, x))
}
