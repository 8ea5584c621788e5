package bdd

// Empty is the set of no assignment. It is never released.
func (m *Manager) Empty() Set { return m.empty }

// All is the set of all assignments. It is never released.
func (m *Manager) All() Set { return m.all }

// Literal is the set where a variable has a value.
func (m *Manager) Literal(variable int, value bool) Set {
	var result edge
	m.run(func() { result = m.makeNode(m.levels[variable], zero, one) })
	if !value {
		result = result.not()
	}
	return m.newTemporary(result)
}

// Empty reports whether nothing is in s.
func (s Set) Empty() bool { return s.manager.edgeOf(s) == zero }

// Equal reports whether two sets have the same elements.
func (s Set) Equal(t Set) bool { return s.manager.edgeOf(s) == s.manager.edgeOf(t) }

// Size is the number of nodes in the diagram of s, without the terminal.
func (s Set) Size() int {
	m := s.manager
	root := m.edgeOf(s)
	m.begin()
	return m.markReachable([]edge{root})
}

// Copy returns s as a new temporary, which outlives a release of s.
func (s Set) Copy() Set { return s.manager.newTemporary(s.manager.edgeOf(s)) }

// Not is the complement.
func (s Set) Not() Set { return s.manager.newTemporary(s.manager.edgeOf(s).not()) }

// And is the intersection.
func (s Set) And(t Set) Set { return s.combine(t, (*Manager).and) }

// Or is the union.
func (s Set) Or(t Set) Set { return s.combine(t, (*Manager).or) }

// Minus is the difference.
func (s Set) Minus(t Set) Set { return s.combine(t, (*Manager).minus) }

// Iff is the set where s and t agree.
func (s Set) Iff(t Set) Set { return s.combine(t, (*Manager).iff) }

// Simplify returns a set that agrees with s inside care, and usually has fewer nodes. It is the "restrict" operator of
// Coudert and Madre. What it holds outside care depends on the order of the variables.
func (s Set) Simplify(care Set) Set { return s.combine(care, (*Manager).simplify) }

// Meets reports whether two sets share an element. It makes no node.
func (s Set) Meets(t Set) bool {
	m := s.manager
	a := m.edgeOf(s)
	b := m.edgeOf(t)
	m.begin()
	return m.meets(a, b) == one
}

// combine returns the result of a binary operation, as a temporary.
func (s Set) combine(t Set, operation func(m *Manager, a, b edge) edge) Set {
	m := s.manager
	m.mustBeLive(s)
	var result edge
	m.run(func() { result = operation(m, m.edgeOf(s), m.edgeOf(t)) })
	return m.newTemporary(result)
}

// cofactors returns the first level that either of two edges depends on, and what becomes of each edge when the
// variable at that level is false (0) or true (1).
func (m *Manager) cofactors(a, b edge) (level uint32, a0, a1, b0, b1 edge) {
	nodeA := &m.nodes[a.index()]
	nodeB := &m.nodes[b.index()]
	level = min(nodeA.level, nodeB.level)
	a0, a1 = a, a
	if nodeA.level == level {
		a0, a1 = nodeA.low.signedAs(a), nodeA.high.signedAs(a)
	}
	b0, b1 = b, b
	if nodeB.level == level {
		b0, b1 = nodeB.low.signedAs(b), nodeB.high.signedAs(b)
	}
	return level, a0, a1, b0, b1
}

func (m *Manager) or(a, b edge) edge { return m.and(a.not(), b.not()).not() }

func (m *Manager) minus(a, b edge) edge { return m.and(a, b.not()) }

func (m *Manager) iff(a, b edge) edge { return m.ifThenElse(a, b, b.not()) }

func (m *Manager) ifThenElse(condition, then, otherwise edge) edge {
	return m.or(m.and(condition, then), m.minus(otherwise, condition))
}

func (m *Manager) and(a, b edge) edge {
	a, b = min(a, b), max(a, b)
	switch {
	case a == zero || a == b.not():
		return zero
	case a == one || a == b:
		return b
	}
	if entry := m.cached(opAnd, a, b); entry.isFor(opAnd, a, b) {
		return entry.result
	}
	m.tick()
	level, a0, a1, b0, b1 := m.cofactors(a, b)
	low := m.and(a0, b0)
	high := m.and(a1, b1)
	var result edge
	switch { // the result is often an operand, which saves a search for its node
	case low == a0 && high == a1:
		result = a
	case low == b0 && high == b1:
		result = b
	default:
		result = m.makeNode(level, low, high)
	}
	*m.cached(opAnd, a, b) = cacheEntry{a: a, b: b, operation: opAnd, result: result}
	return result
}

// meets returns one if a and b have an assignment in common, and otherwise zero.
func (m *Manager) meets(a, b edge) edge {
	a, b = min(a, b), max(a, b)
	switch {
	case a == zero || a == b.not():
		return zero
	case a == one || a == b:
		return one
	}
	if entry := m.cached(opMeets, a, b); entry.isFor(opMeets, a, b) {
		return entry.result
	}
	m.tick()
	_, a0, a1, b0, b1 := m.cofactors(a, b)
	result := m.meets(a0, b0)
	if result == zero {
		result = m.meets(a1, b1)
	}
	*m.cached(opMeets, a, b) = cacheEntry{a: a, b: b, operation: opMeets, result: result}
	return result
}

func (m *Manager) simplify(a, care edge) edge {
	switch {
	case a <= one || care <= one:
		return a
	case a == care:
		return one
	case a == care.not():
		return zero
	}
	if entry := m.cached(opSimplify, a, care); entry.isFor(opSimplify, a, care) {
		return entry.result
	}
	m.tick()
	level, a0, a1, care0, care1 := m.cofactors(a, care)
	var result edge
	switch {
	case a0 == a1: // only care depends on the variable, and the result should not
		result = m.simplify(a, m.or(care0, care1))
	case care0 == zero:
		result = m.simplify(a1, care1)
	case care1 == zero:
		result = m.simplify(a0, care0)
	default:
		result = m.makeNode(level, m.simplify(a0, care0), m.simplify(a1, care1))
	}
	*m.cached(opSimplify, a, care) = cacheEntry{a: a, b: care, operation: opSimplify, result: result}
	return result
}
