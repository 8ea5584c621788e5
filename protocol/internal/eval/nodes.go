package eval

import (
	"slices"

	"cleck/protocol/internal/typed"
)

// port is the port of a node that leads to another node, and missing where none does.
func (e *Evaluator) port(node, neighbour int) value {
	for port := range 2 {
		if e.in.Ring.Neighbour(node, port) == neighbour {
			return integer(int64(port))
		}
	}
	return missingValue
}

// via is the node behind a port of a node, and ⊥ where there is no such node or port.
func (e *Evaluator) via(node, port value) value {
	if !node.isPresent() || !port.isPresent() {
		return nilValue
	}
	if port.number != 0 && port.number != 1 {
		return nilValue
	}
	return nodeValue(e.in.Ring.Neighbour(node.node(), int(port.number)))
}

// walk follows the pointer of an OpWalk some number of times. It gives ⊥ where it cannot.
func (e *Evaluator) walk(x *typed.Expr, from, hops value) value {
	if !from.isPresent() || !hops.isPresent() || hops.number < 0 {
		return nilValue
	}
	at := from
	for range hops.number {
		if !at.isPresent() || !e.proceed(x) {
			break
		}
		at = e.read(at.node(), x.Variable)
	}
	return at
}

// nodesOfSet lists the members of the set that an operation gives, in any order and perhaps with repeats.
func (e *Evaluator) nodesOfSet(op typed.Op, args []value) []int64 {
	ring := e.in.Ring
	var nodes []int64
	switch op {
	case typed.OpAllNodes:
		for node := range ring.Size() {
			nodes = append(nodes, int64(node))
		}
	case typed.OpNeighbours:
		if args[0].isPresent() {
			node := args[0].node()
			nodes = []int64{int64(ring.Left(node)), int64(ring.Right(node))}
		}
	case typed.OpSetOf:
		for _, member := range args {
			if member.isPresent() {
				nodes = append(nodes, member.number)
			}
		}
	case typed.OpUnion:
		nodes = slices.Concat(args[0].list, args[1].list)
	case typed.OpIntersection:
		for _, node := range args[0].list {
			if slices.Contains(args[1].list, node) {
				nodes = append(nodes, node)
			}
		}
	case typed.OpDifference:
		for _, node := range args[0].list {
			if !slices.Contains(args[1].list, node) {
				nodes = append(nodes, node)
			}
		}
	}
	return nodes
}
