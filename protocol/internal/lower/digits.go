package lower

import (
	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

// This file converts between values and digits, as typed.Domain does, but on terms.

// nodeVariable is a variable of a node, both by number.
type nodeVariable struct {
	node, variable int
}

// digit is the term for the digit that a variable of a node has before the step.
func (l *lowerer) digit(node, variable int) ir.Ref {
	return l.g.Var(l.program.Slot(node, variable), l.in.Domains[variable].Size)
}

// read gives the value of a variable of a known node. A pointer becomes the node that it leads to.
func (l *lowerer) read(node, variable int) symbolicValue {
	key := nodeVariable{node, variable}
	if v, cached := l.cachedReads[key]; cached {
		return v
	}
	domain := l.in.Domains[variable]
	v := l.decode(l.digit(node, variable), domain)
	if domain.Kind == typed.NodeKind {
		v = l.via(knownNode(node), v)
	}
	l.cachedReads[key] = v
	return v
}

// decode gives the value that has a digit: by one addition where the domain is one range, and else by tables.
func (l *lowerer) decode(digit ir.Ref, domain *typed.Domain) symbolicValue {
	if len(domain.Boxes) == 1 && len(domain.Boxes[0].Ranges) == 1 {
		lowest := l.g.Const(domain.Boxes[0].Ranges[0].Lo)
		return scalar(l.internalArith(ir.Add, digit, lowest))
	}
	var v symbolicValue
	v.isNil = l.table(digit, func(d int64) int64 {
		if len(domain.Components(int(d))) == 0 {
			return 1
		}
		return 0
	})
	// The components of ⊥ are arbitrary. Borrowing those of another value keeps the bounds of the tables tight.
	standIn := domain.Components(0)
	if len(standIn) == 0 {
		standIn = domain.Components(domain.Size - 1)
	}
	for i := range standIn {
		component := l.table(digit, func(d int64) int64 {
			if components := domain.Components(int(d)); len(components) > 0 {
				return components[i]
			}
			return standIn[i]
		})
		v.components = append(v.components, component)
	}
	return v
}

// encode gives the digit with which a variable of a node holds a value, and the condition that its domain has the
// value. Even where it has not, the digit is one of the domain: the engines size their fields by its bounds.
func (l *lowerer) encode(v symbolicValue, node, variable int) (digit, inDomain ir.Ref) {
	g := l.g
	domain := l.in.Domains[variable]
	if domain.Kind == typed.NodeKind {
		v = l.pointerAsPort(node, v)
	}
	digit = zero
	inDomain = ir.False
	firstPossibleBox := true
	for _, box := range domain.Boxes {
		l.poll(1)
		offset, inBox := l.offsetInBox(v, box)
		if inBox == ir.False {
			continue
		}
		digitInBox := l.internalArith(ir.Add, offset, g.Const(int64(box.FirstDigit)))
		if firstPossibleBox {
			digit = digitInBox // this box needs no test: it also serves where the value is in none
			firstPossibleBox = false
		} else {
			digit = g.Ite(inBox, digitInBox, digit)
		}
		inDomain = g.Or(inDomain, inBox)
	}
	return digit, inDomain
}

// pointerAsPort is what a node stores to point at a target: a port or ⊥. It is missing if the target is no neighbour.
func (l *lowerer) pointerAsPort(node int, target symbolicValue) symbolicValue {
	port := l.port(knownNode(node), target)
	return symbolicValue{
		missing:    l.g.And(port.missing, l.g.Not(target.isNil)),
		isNil:      target.isNil,
		components: port.components,
	}
}

// offsetInBox gives the number of a value among those of a box, and the condition that it is one of them.
func (l *lowerer) offsetInBox(v symbolicValue, box typed.Box) (offset, inBox ir.Ref) {
	if box.IsNil() {
		return zero, v.isNil
	}
	offset = zero
	inBox = l.present(v)
	for i, r := range box.Ranges {
		componentOffset, inRange := l.offsetInRange(v.component(i), r)
		inBox = l.g.And(inBox, inRange)
		scaled := l.internalArith(ir.Mul, offset, l.g.Const(r.Len()))
		offset = l.internalArith(ir.Add, scaled, componentOffset)
	}
	return offset, inBox
}

// offsetInRange gives x - r.Lo where x is within r, and 0 elsewhere.
func (l *lowerer) offsetInRange(x ir.Ref, r typed.Range) (offset, inRange ir.Ref) {
	g := l.g
	lo := g.Const(r.Lo)
	atLeastLo := g.Not(g.Less(x, lo))
	atMostHi := g.Not(g.Less(g.Const(r.Hi), x))
	inRange = g.And(atLeastLo, atMostHi)
	offset = l.internalArith(ir.Sub, g.Ite(inRange, x, lo), lo)

	// The offset lies in 0..last, but the graph's bounds do not follow conditions and may be wider.
	// An operation that leaves such values as they are narrows them.
	last := r.Len() - 1
	bounds := *g.Term(offset)
	switch {
	case bounds.Lo >= 0 && bounds.Hi <= last:
		return offset, inRange
	case bounds.Hi-bounds.Lo < smallTableSize:
		return l.table(offset, func(x int64) int64 { return clamp(x, 0, last) }), inRange
	}
	return l.internalArith(ir.Mod, offset, g.Const(r.Len())), inRange
}
