package bdd

// entry is a remembered result. No operation is numbered 0, so an empty entry matches nothing.
type entry struct {
	a, b      edge
	operation uint32
	result    edge
}

const (
	opAnd uint32 = iota + 1
	opSimplify
	opMeets
	firstPlan
)

func (m *Manager) entry(a, b edge, operation uint32) *entry {
	return &m.cache[hash(uint32(a), uint32(b), operation)&uint64(len(m.cache)-1)]
}

// split returns the cofactors of two edges by the first variable of either.
func (m *Manager) split(a, b edge) (level uint32, a0, a1, b0, b1 edge) {
	x, y := &m.nodes[a>>1], &m.nodes[b>>1]
	level, a0, a1, b0, b1 = min(x.level, y.level), a, a, b, b
	if x.level == level {
		a0, a1 = x.low^a&1, x.high^a&1
	}
	if y.level == level {
		b0, b1 = y.low^b&1, y.high^b&1
	}
	return level, a0, a1, b0, b1
}

// Constant is the set of everything, or the empty set.
func (m *Manager) Constant(value bool) Set {
	if value {
		return m.wrap(one)
	}
	return m.wrap(zero)
}

// Literal is the set where a variable has a value.
func (m *Manager) Literal(variable int, value bool) Set {
	return m.run(func() edge { return m.make(m.levels[variable], one, zero) ^ m.Constant(value).edge })
}

// Empty reports whether nothing is in s.
func (s Set) Empty() bool { return s.edge == zero }

// Equal reports whether two sets are the same.
func (s Set) Equal(t Set) bool { return s.edge == t.edge }

// Not is the complement.
func (s Set) Not() Set { return s.manager.wrap(s.edge ^ 1) }

// And is the intersection.
func (s Set) And(t Set) Set {
	return s.manager.run(func() edge { return s.manager.and(s.edge, t.edge) })
}

// Or is the union.
func (s Set) Or(t Set) Set { return s.manager.run(func() edge { return s.manager.or(s.edge, t.edge) }) }

// Minus is the difference.
func (s Set) Minus(t Set) Set {
	return s.manager.run(func() edge { return s.manager.and(s.edge, t.edge^1) })
}

// Iff is the set where s and t agree.
func (s Set) Iff(t Set) Set { return s.And(t).Or(s.Not().Minus(t)) }

func (m *Manager) or(a, b edge) edge { return m.and(a^1, b^1) ^ 1 }

func (m *Manager) and(a, b edge) edge {
	a, b = min(a, b), max(a, b)
	switch {
	case a == zero || a == b^1:
		return zero
	case a == one || a == b:
		return b
	}
	if e := m.entry(a, b, opAnd); e.a == a && e.b == b && e.operation == opAnd {
		return e.result
	}
	m.tick()
	level, a0, a1, b0, b1 := m.split(a, b)
	low, high := m.and(a0, b0), m.and(a1, b1)
	var result edge
	switch {
	case low == a0 && high == a1:
		result = a
	case low == b0 && high == b1:
		result = b
	default:
		result = m.make(level, low, high)
	}
	*m.entry(a, b, opAnd) = entry{a, b, opAnd, result}
	return result
}

// Meets reports whether two sets share an element. It builds no node.
func (s Set) Meets(t Set) bool {
	return !s.manager.run(func() edge { return s.manager.meets(s.edge, t.edge) }).Empty()
}

func (m *Manager) meets(a, b edge) edge {
	a, b = min(a, b), max(a, b)
	switch {
	case a == zero || a == b^1:
		return zero
	case a == one || a == b:
		return one
	}
	if e := m.entry(a, b, opMeets); e.a == a && e.b == b && e.operation == opMeets {
		return e.result
	}
	m.tick()
	_, a0, a1, b0, b1 := m.split(a, b)
	result := m.meets(a0, b0)
	if result == zero {
		result = m.meets(a1, b1)
	}
	*m.entry(a, b, opMeets) = entry{a, b, opMeets, result}
	return result
}

// Simplify returns a set that agrees with s inside care, and usually has fewer nodes.
func (s Set) Simplify(care Set) Set {
	return s.manager.run(func() edge { return s.manager.simplify(s.edge, care.edge) })
}

func (m *Manager) simplify(a, care edge) edge {
	switch {
	case a <= one || care <= one:
		return a
	case a>>1 == care>>1:
		return a ^ care ^ 1
	}
	if e := m.entry(a, care, opSimplify); e.a == a && e.b == care && e.operation == opSimplify {
		return e.result
	}
	m.tick()
	var result edge
	switch level, a0, a1, care0, care1 := m.split(a, care); {
	case a0 == a1:
		result = m.simplify(a, m.or(care0, care1))
	case care0 == zero:
		result = m.simplify(a1, care1)
	case care1 == zero:
		result = m.simplify(a0, care0)
	default:
		result = m.make(level, m.simplify(a0, care0), m.simplify(a1, care1))
	}
	*m.entry(a, care, opSimplify) = entry{a, care, opSimplify, result}
	return result
}

// Nodes is the size of the diagram.
func (s Set) Nodes() int {
	nodes := s.manager.nodes
	seen := make([]uint64, len(nodes)/64+1)
	var count func(edge) int
	count = func(e edge) int {
		index := e >> 1
		if index == 0 || seen[index/64]>>(index%64)&1 == 1 {
			return 0
		}
		seen[index/64] |= 1 << (index % 64)
		return 1 + count(nodes[index].low) + count(nodes[index].high)
	}
	return count(s.edge)
}
