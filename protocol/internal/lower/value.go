package lower

import (
	"slices"

	"cleck/protocol/ir"
)

// symbolicValue is the value of an expression in every configuration at once: each fact about it is a term.
// The zero symbolicValue is present and has no fault, and reads as 0, false or the empty set.
type symbolicValue struct {
	missing ir.Ref // where it is missing
	isNil   ir.Ref // where it is ⊥; never where it is missing. It is absent where either holds, and else present
	fault   ir.Ref // where evaluating it is a model error

	// components has a term for each component of a tuple, and one for an integer, a condition or an enumeration value.
	// They are arbitrary where the value is absent.
	components []ir.Ref

	// members has the nodes that a set may contain, or that a node may be, in ascending order.
	// Of a node's members exactly one holds where it is present, and none where it is absent.
	members []member
}

// member is a node, and the condition under which it belongs to a value.
type member struct {
	node int
	when ir.Ref
}

func scalar(r ir.Ref) symbolicValue {
	return symbolicValue{components: []ir.Ref{r}}
}

func knownNode(node int) symbolicValue {
	return symbolicValue{members: []member{{node, ir.True}}}
}

func (l *lowerer) constant(x int64) symbolicValue {
	return scalar(l.g.Const(x))
}

// component is 0 for a value that has no such component, as the constant ⊥ has not.
func (v symbolicValue) component(i int) ir.Ref {
	if i < len(v.components) {
		return v.components[i]
	}
	return zero
}

// number is the term of an integer or a condition.
func (v symbolicValue) number() ir.Ref {
	return v.component(0)
}

// findMember gives the index that a node has among the members, or would have.
func (v symbolicValue) findMember(node int) (index int, found bool) {
	return slices.BinarySearchFunc(v.members, node, func(m member, node int) int { return m.node - node })
}

// has is the condition that a set contains a node, or that a node is that node.
func (v symbolicValue) has(node int) ir.Ref {
	if index, found := v.findMember(node); found {
		return v.members[index].when
	}
	return ir.False
}

// addMember makes a node belong to a value under one more condition. It changes the members in place, so the caller
// must be the one who is building the value.
func (l *lowerer) addMember(v *symbolicValue, node int, when ir.Ref) {
	index, found := v.findMember(node)
	switch {
	case found:
		v.members[index].when = l.g.Or(v.members[index].when, when)
	case when != ir.False:
		v.members = slices.Insert(v.members, index, member{node, when})
	}
}

// absent is the condition that one of the values is ⊥ or missing.
func (l *lowerer) absent(values ...symbolicValue) ir.Ref {
	absent := ir.False
	for _, v := range values {
		absent = l.g.Or(absent, l.g.Or(v.missing, v.isNil))
	}
	return absent
}

// present is the condition that none of the values is ⊥ or missing.
func (l *lowerer) present(values ...symbolicValue) ir.Ref {
	return l.g.Not(l.absent(values...))
}

// isTrue counts ⊥ and a missing condition as false.
func (l *lowerer) isTrue(v symbolicValue) ir.Ref {
	return l.g.And(l.present(v), v.number())
}

// project is tuple[i].
func (l *lowerer) project(tuple symbolicValue, i int) symbolicValue {
	v := scalar(tuple.component(i))
	v.missing = l.absent(tuple)
	return v
}

// choose is a where the condition holds, and b elsewhere.
func (l *lowerer) choose(cond ir.Ref, a, b symbolicValue) symbolicValue {
	l.poll(1 + len(a.members) + len(b.members))
	v := symbolicValue{
		missing: l.g.Ite(cond, a.missing, b.missing),
		isNil:   l.g.Ite(cond, a.isNil, b.isNil),
		fault:   l.g.Ite(cond, a.fault, b.fault),
	}
	// A side without components is absent or never chosen, so those of the other side will do for both.
	switch {
	case a.components == nil:
		v.components = b.components
	case b.components == nil:
		v.components = a.components
	default:
		for i := range a.components {
			v.components = append(v.components, l.g.Ite(cond, a.component(i), b.component(i)))
		}
	}
	for _, m := range slices.Concat(a.members, b.members) {
		l.addMember(&v, m.node, l.g.Ite(cond, a.has(m.node), b.has(m.node)))
	}
	return v
}

// identical is the condition that two values are equal. It means nothing where one of them is missing.
func (l *lowerer) identical(a, b symbolicValue) ir.Ref {
	l.poll(len(a.members) + len(b.members))
	g := l.g
	presentAndEqual := g.Not(g.Or(a.isNil, b.isNil))
	for i := range max(len(a.components), len(b.components)) {
		presentAndEqual = g.And(presentAndEqual, g.Eq(a.component(i), b.component(i)))
	}
	for _, m := range slices.Concat(a.members, b.members) {
		inA := a.has(m.node)
		inB := b.has(m.node)
		inBothOrNeither := g.Ite(inA, inB, g.Not(inB))
		presentAndEqual = g.And(presentAndEqual, inBothOrNeither)
	}
	bothNil := g.And(a.isNil, b.isNil)
	return g.Or(bothNil, presentAndEqual)
}
