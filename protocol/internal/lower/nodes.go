package lower

import (
	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

// atNode is f of whichever node v is. It is missing where v is absent.
func (l *lowerer) atNode(v symbolicValue, f func(node int) symbolicValue) symbolicValue {
	result := symbolicValue{missing: ir.True}
	for _, m := range v.members {
		result = l.choose(m.when, f(m.node), result)
	}
	return result
}

// port is the port of a node that leads to another node, and missing where none does.
func (l *lowerer) port(from, to symbolicValue) symbolicValue {
	return l.atNode(from, func(node int) symbolicValue {
		behindPort0 := to.has(l.in.Ring.Neighbour(node, 0))
		behindPort1 := to.has(l.in.Ring.Neighbour(node, 1))
		port := scalar(behindPort1) // a condition is 1 where it holds, and else 0
		port.missing = l.g.Not(l.g.Or(behindPort0, behindPort1))
		return port
	})
}

// via is the node behind a port of a node, and ⊥ where there is no such node or port.
func (l *lowerer) via(from, port symbolicValue) symbolicValue {
	g := l.g
	result := symbolicValue{isNil: ir.True}
	for _, m := range from.members {
		for k := range 2 {
			portIsK := g.And(l.present(port), g.Eq(port.number(), g.Const(int64(k))))
			when := g.And(m.when, portIsK)
			l.addMember(&result, l.in.Ring.Neighbour(m.node, k), when)
			result.isNil = g.And(result.isNil, g.Not(when))
		}
	}
	return result
}

// walk follows the pointer of an OpWalk some number of times. It is unrolled up to the largest number possible.
func (l *lowerer) walk(x *typed.Expr, from, hops symbolicValue) symbolicValue {
	g := l.g
	hopsPresent := l.present(hops)
	maxHops := g.Term(hops.number()).Hi
	var end symbolicValue
	at := from // the node after k hops
	for k := int64(0); k <= maxHops && len(at.members) > 0; k++ {
		if !l.proceed(x.Pos) {
			break
		}
		l.poll(len(at.members))
		stopsHere := g.And(hopsPresent, g.Eq(hops.number(), g.Const(k)))
		var next symbolicValue
		for _, m := range at.members {
			l.addMember(&end, m.node, g.And(m.when, stopsHere))
			for _, target := range l.read(m.node, x.Variable).members {
				l.addMember(&next, target.node, g.And(m.when, target.when))
			}
		}
		at = next
	}
	end.isNil = ir.True
	for _, m := range end.members {
		end.isNil = g.And(end.isNil, g.Not(m.when))
	}
	return end
}

// set lowers the operations that give a set of nodes.
func (l *lowerer) set(op typed.Op, args []symbolicValue) symbolicValue {
	ring := l.in.Ring
	var set symbolicValue
	switch op {
	case typed.OpAllNodes:
		for node := range ring.Size() {
			l.addMember(&set, node, ir.True)
		}
	case typed.OpNeighbours:
		for _, m := range args[0].members {
			l.addMember(&set, ring.Left(m.node), m.when)
			l.addMember(&set, ring.Right(m.node), m.when)
		}
	case typed.OpSetOf, typed.OpUnion: // a node has members just as a set has
		for _, arg := range args {
			for _, m := range arg.members {
				l.addMember(&set, m.node, m.when)
			}
		}
	case typed.OpIntersection:
		for _, m := range args[0].members {
			l.addMember(&set, m.node, l.g.And(m.when, args[1].has(m.node)))
		}
	case typed.OpDifference:
		for _, m := range args[0].members {
			l.addMember(&set, m.node, l.g.And(m.when, l.g.Not(args[1].has(m.node))))
		}
	}
	return set
}
