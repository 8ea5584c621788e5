package simulate

import (
	"math/bits"

	"cleck/protocol/ir"
)

// monitor keeps the value of a circuit current. It evaluates a gate only when one of its inputs has changed.
type monitor struct {
	*circuit
	machine *ir.Machine
	values  []int64
	totals  []int64  // the sum of each gate's inputs
	dirty   []uint64 // a bit for each gate
	first   int      // no earlier word of dirty has a bit
	pending int
}

func newMonitor(c *circuit, machine *ir.Machine) *monitor {
	gates := len(c.gates)
	return &monitor{circuit: c, machine: machine, values: make([]int64, gates), totals: make([]int64, gates), dirty: make([]uint64, gates/64+1)}
}

func (m *monitor) satisfied() bool { return m.values[m.value] != 0 }

func (m *monitor) faulty() bool { return m.values[m.fault] != 0 }

// touch notes that the digit in a slot has changed.
func (m *monitor) touch(slot int) {
	for _, leaf := range m.readers[slot] {
		m.mark(leaf)
	}
}

func (m *monitor) mark(g int32) {
	if word, bit := int(g/64), uint64(1)<<(g%64); m.dirty[word]&bit == 0 {
		m.dirty[word] |= bit
		m.first, m.pending = min(m.first, word), m.pending+1
	}
}

func (m *monitor) evaluateAll() {
	for g := range m.gates {
		m.mark(int32(g))
	}
	m.update()
}

// update takes the marked gates in order, so that each is evaluated once, after its inputs.
func (m *monitor) update() {
	for ; m.pending > 0; m.pending-- {
		for m.dirty[m.first] == 0 {
			m.first++
		}
		g := m.first*64 + bits.TrailingZeros64(m.dirty[m.first])
		m.dirty[m.first] &= m.dirty[m.first] - 1
		if change := m.evaluate(g) - m.values[g]; change != 0 {
			m.values[g] += change
			for _, user := range m.gates[g].users {
				m.totals[user] += change
				m.mark(user)
			}
		}
	}
	m.first = len(m.dirty)
}

func (m *monitor) evaluate(g int) int64 {
	inputs, t := m.gates[g].inputs, m.graph.Term(m.gates[g].term)
	switch {
	case inputs == nil:
		return m.machine.Value(m.gates[g].term)
	case t.Op == ir.Add:
		return m.totals[g]
	case t.Op == ir.Or:
		return min(m.totals[g], 1)
	case t.Op == ir.And:
		return m.totals[g] / int64(len(inputs))
	case t.Op == ir.Table:
		return m.graph.Entries(t)[m.values[inputs[0]]-m.graph.Term(t.Args[0]).Lo]
	}
	var args [3]int64
	for i, input := range inputs {
		args[i] = m.values[input]
	}
	return ir.Compute(t.Op, args[0], args[1], args[2])
}
