package ir

// Machine evaluates terms for one goroutine. It computes only what a result needs, and each term once between resets.
type Machine struct {
	// Digits holds the configuration, by slot. Call Reset after changing it.
	Digits []int

	graph *Graph
	cells []cell
	epoch uint64
}

type cell struct {
	epoch uint64
	value int64
}

// NewMachine returns a Machine for a finished Program.
func NewMachine(p *Program) *Machine {
	return &Machine{Digits: make([]int, p.Slot(len(p.Moves), 0)), graph: p.Graph, cells: make([]cell, p.Len()), epoch: 1}
}

// Reset forgets every value computed or assumed so far.
func (m *Machine) Reset() { m.epoch++ }

// Assume fixes the value of a term until the next Reset, so that its operands are not evaluated.
func (m *Machine) Assume(r Ref, value int64) { m.cells[r] = cell{m.epoch, value} }

// Holds evaluates a condition.
func (m *Machine) Holds(r Ref) bool { return m.Value(r) != 0 }

// Value evaluates a term.
func (m *Machine) Value(r Ref) int64 {
	if c := m.cells[r]; c.epoch == m.epoch {
		return c.value
	}
	return m.compute(r)
}

func (m *Machine) compute(r Ref) int64 {
	var value int64
	switch t := &m.graph.terms[r]; t.Op {
	case Const:
		value = t.Lo
	case Var:
		value = int64(m.Digits[t.Aux])
	case Table:
		value = m.graph.tables[t.Aux][m.Value(t.Args[0])-m.graph.terms[t.Args[0]].Lo]
	case Not:
		value = 1 - m.Value(t.Args[0])
	case And:
		if m.Value(t.Args[0]) != 0 {
			value = m.Value(t.Args[1])
		}
	case Or:
		if value = m.Value(t.Args[0]); value == 0 {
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
