package simulate

import (
	"math/bits"

	"cleck/protocol/ir"
)

// monitor keeps the values of a circuit current. It evaluates a gate only when one of its inputs has changed.
type monitor struct {
	*circuit
	digits []int // by slot
	cells  []cell
	dirty  []uint64 // a bit for each gate
	// Only these words of dirty may have a bit.
	first, last int
}

type cell struct {
	value int64
	sum   int64 // of the gate's inputs
}

// newMonitor needs an update before its first value.
func newMonitor(c *circuit) *monitor {
	m := &monitor{circuit: c, digits: make([]int, len(c.readers)), cells: make([]cell, len(c.gates)), dirty: make([]uint64, len(c.gates)/64+1)}
	for g := range c.gates {
		m.mark(int32(g))
	}
	return m
}

// value is that of a root, as of the last update.
func (m *monitor) value(root ir.Ref) int64 { return m.cells[m.gateOf[root]].value }

func (m *monitor) isTrue(root ir.Ref) bool { return m.value(root) != 0 }

// set changes a digit. No value changes before the next update.
func (m *monitor) set(slot, digit int) {
	if m.digits[slot] == digit {
		return
	}
	if m.digits[slot] = digit; m.readers[slot] != noGate {
		m.mark(m.readers[slot])
	}
}

func (m *monitor) mark(g int32) {
	word := int(g >> 6)
	m.dirty[word] |= 1 << (g & 63)
	m.first, m.last = min(m.first, word), max(m.last, word)
}

// update takes the marked gates in order, so that each is evaluated once, after its inputs.
func (m *monitor) update() {
	gates, cells, dirty, last := m.gates, m.cells, m.dirty, m.last
	for word := m.first; word <= last; word++ {
		for dirty[word] != 0 {
			at := word<<6 + bits.TrailingZeros64(dirty[word])
			dirty[word] &= dirty[word] - 1
			g, c := &gates[at], &cells[at]
			var value int64
			switch g.op {
			case ir.And, ir.Or:
				if c.sum >= g.operand {
					value = 1
				}
			case ir.Add:
				value = c.sum
			case ir.Not:
				value = 1 - c.sum
			case ir.Table:
				value = m.entries[g.operand+c.sum]
			case ir.Const:
				value = g.operand
			case ir.Var:
				value = int64(m.digits[g.operand])
			default:
				value = ir.Compute(g.op, cells[g.inputs[0]].value, cells[g.inputs[1]].value, cells[g.inputs[2]].value)
			}
			if change := value - c.value; change != 0 {
				c.value = value
				for _, user := range m.users[g.firstUser:g.endUser] {
					cells[user].sum += change
					dirty[user>>6] |= 1 << (user & 63)
					last = max(last, int(user>>6))
				}
			}
		}
	}
	m.first, m.last = len(dirty), -1
}
