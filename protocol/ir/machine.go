package ir

// Machine evaluates terms for one goroutine. It computes only what a result needs, and each term once between resets.
type Machine struct {
	// Digits holds the configuration, by slot. Call Reset after changing it.
	Digits []int

	graph *Graph
	cells []cell // by term
	epoch uint64 // counts the resets, from 1
}

// cell is the value of a term. It is valid only in the epoch in which it was written, so a Reset need not clear it.
type cell struct {
	epoch uint64
	value int64
}

// NewMachine returns a Machine for a finished Program.
func NewMachine(p *Program) *Machine {
	nodes := len(p.Moves)
	return &Machine{
		Digits: make([]int, nodes*len(p.Sizes)),
		graph:  p.Graph,
		cells:  make([]cell, p.Len()),
		epoch:  1,
	}
}

// Reset forgets every value computed or assumed so far.
func (m *Machine) Reset() {
	m.epoch++
}

// Assume fixes the value of a term until the next Reset, so that its operands are not evaluated.
//
// Deprecated: Nothing checks that the value agrees with the digits, so results can be those of no configuration.
// Set Digits instead.
func (m *Machine) Assume(r Ref, value int64) {
	m.cells[r] = cell{m.epoch, value}
}

// Holds evaluates a condition.
func (m *Machine) Holds(r Ref) bool {
	return m.Value(r) != 0
}

// Value evaluates a term.
func (m *Machine) Value(r Ref) int64 {
	if c := m.cells[r]; c.epoch == m.epoch {
		return c.value
	}
	return m.compute(r)
}

// compute evaluates a term that has no valid cell. And, Or and Ite evaluate only the operands that they need.
func (m *Machine) compute(r Ref) int64 {
	var value int64
	switch t := &m.graph.terms[r]; t.Op {
	case Const:
		value = t.Lo
	case Var:
		value = int64(m.Digits[t.Aux])
	case Table:
		operand := t.Args[0]
		index := m.Value(operand) - m.graph.terms[operand].Lo
		value = m.graph.tables[t.Aux][index]
	case Not:
		value = 1 - m.Value(t.Args[0])
	case And:
		if m.Value(t.Args[0]) != 0 {
			value = m.Value(t.Args[1])
		}
	case Or:
		value = m.Value(t.Args[0])
		if value == 0 {
			value = m.Value(t.Args[1])
		}
	case Eq:
		value = truth(m.Value(t.Args[0]) == m.Value(t.Args[1]))
	case Ite:
		if m.Value(t.Args[0]) != 0 {
			value = m.Value(t.Args[1])
		} else {
			value = m.Value(t.Args[2])
		}
	default:
		value = Compute(t.Op, m.Value(t.Args[0]), m.Value(t.Args[1]), 0)
	}
	m.cells[r] = cell{m.epoch, value}
	return value
}
