package protocol

import (
	"encoding/binary"
	"slices"

	"cleck/protocol/ir"
)

// operand is a value whose every aspect is a term. The zero operand is a present value that cannot fail.
type operand struct {
	missing, none ir.Ref   // never both true
	fault         ir.Ref   // evaluating it is a model error
	parts         []ir.Ref // one for a scalar, or the components of a tuple; arbitrary where the value is absent
	members       []member // by ascending node; for a node exactly one holds where it is present, and else none
}

type member struct {
	node int
	when ir.Ref
}

func scalar(r ir.Ref) operand { return operand{parts: []ir.Ref{r}} }

func nodeOperand(node int) operand { return operand{members: []member{{node, ir.True}}} }

func operandFrame(fn *function, args []operand) []operand {
	frame := make([]operand, fn.slots)
	copy(frame, args)
	return frame
}

func (v operand) part(i int) ir.Ref {
	if i < len(v.parts) {
		return v.parts[i]
	}
	return ir.False
}

func (v operand) search(node int) (int, bool) {
	return slices.BinarySearchFunc(v.members, node, func(m member, node int) int { return m.node - node })
}

func (v operand) has(node int) ir.Ref {
	if at, found := v.search(node); found {
		return v.members[at].when
	}
	return ir.False
}

// appendKey writes what identifies an operand as an argument.
func (v operand) appendKey(key []byte) []byte {
	for _, r := range append([]ir.Ref{v.missing, v.none, ir.Ref(len(v.parts)), ir.Ref(len(v.members))}, v.parts...) {
		key = binary.AppendUvarint(key, uint64(r))
	}
	for _, m := range v.members {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(m.node)), uint64(m.when))
	}
	return key
}

// include adds a node to an operand that the caller is still building.
func (l *lowerer) include(v *operand, node int, when ir.Ref) {
	if at, found := v.search(node); found {
		v.members[at].when = l.Or(v.members[at].when, when)
	} else if when != ir.False {
		v.members = slices.Insert(v.members, at, member{node, when})
	}
}

func (l *lowerer) absent(values ...operand) ir.Ref {
	absent := ir.False
	for _, v := range values {
		absent = l.Or(absent, l.Or(v.missing, v.none))
	}
	return absent
}

func (l *lowerer) truth(v operand) ir.Ref { return l.And(l.Not(l.absent(v)), v.part(0)) }

func (l *lowerer) component(tuple operand, i int) operand {
	return operand{parts: []ir.Ref{tuple.part(i)}, missing: l.absent(tuple)}
}

// choose is a where the condition holds, and b elsewhere.
func (l *lowerer) choose(cond ir.Ref, a, b operand) operand {
	v := operand{missing: l.Ite(cond, a.missing, b.missing), none: l.Ite(cond, a.none, b.none), fault: l.Ite(cond, a.fault, b.fault)}
	switch {
	case a.parts == nil:
		v.parts = b.parts
	case b.parts == nil:
		v.parts = a.parts
	default:
		for i := range a.parts {
			v.parts = append(v.parts, l.Ite(cond, a.parts[i], b.part(i)))
		}
	}
	for _, m := range slices.Concat(a.members, b.members) {
		l.include(&v, m.node, l.Ite(cond, a.has(m.node), b.has(m.node)))
	}
	return v
}

// at is f of whichever node v is, and missing where it is none.
func (l *lowerer) at(v operand, f func(node int) operand) operand {
	result := operand{missing: ir.True}
	for _, m := range v.members {
		result = l.choose(m.when, f(m.node), result)
	}
	return result
}

// same compares two values that are not missing.
func (l *lowerer) same(a, b operand) ir.Ref {
	equal := l.Not(l.Or(a.none, b.none))
	for i := range max(len(a.parts), len(b.parts)) {
		equal = l.And(equal, l.Eq(a.part(i), b.part(i)))
	}
	for _, m := range slices.Concat(a.members, b.members) {
		x, y := a.has(m.node), b.has(m.node)
		equal = l.And(equal, l.Ite(x, y, l.Not(y)))
	}
	return l.Or(l.And(a.none, b.none), equal)
}

// via is the node behind a port of a node, or ⊥.
func (l *lowerer) via(node, port operand) operand {
	v := operand{none: ir.True}
	for _, m := range node.members {
		for k := range 2 {
			when := l.And(m.when, l.And(l.Not(l.absent(port)), l.Eq(port.part(0), l.Const(int64(k)))))
			l.include(&v, l.in.Ring.Neighbour(m.node, k), when)
			v.none = l.And(v.none, l.Not(when))
		}
	}
	return v
}

// port is the port of a node that leads to another, and missing where none does.
func (l *lowerer) port(node, neighbour operand) operand {
	return l.at(node, func(i int) operand {
		zero, one := neighbour.has(l.in.Ring.Neighbour(i, 0)), neighbour.has(l.in.Ring.Neighbour(i, 1))
		return operand{parts: []ir.Ref{one}, missing: l.Not(l.Or(zero, one))}
	})
}
