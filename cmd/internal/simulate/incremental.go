package simulate

import (
	"math/bits"

	"cleck/protocol/ir"
)

// incrementalEvaluator keeps the values of a circuit current. It evaluates a gate only when one of its inputs has
// changed, which makes the gate dirty.
type incrementalEvaluator struct {
	circuit *circuit
	digits  []int       // the configuration, by slot
	states  []gateState // by gate
	dirty   []uint64    // a bit for each gate
	// No word of dirty outside this range has a bit set.
	firstDirtyWord int
	lastDirtyWord  int
}

type gateState struct {
	value    int64
	inputSum int64 // of the values of the gate's inputs; for a gate with one input, that input's value
}

// newIncrementalEvaluator needs an update before its first value.
func newIncrementalEvaluator(c *circuit) *incrementalEvaluator {
	e := &incrementalEvaluator{
		circuit: c,
		digits:  make([]int, len(c.gateOfSlot)),
		states:  make([]gateState, len(c.gates)),
		dirty:   make([]uint64, len(c.gates)/64+1),
	}
	for index := range c.gates {
		e.markDirty(int32(index))
	}
	return e
}

// value is that of a root of the circuit, as of the last update.
func (e *incrementalEvaluator) value(root ir.Ref) int64 {
	return e.states[e.circuit.gateOfTerm[root]].value
}

func (e *incrementalEvaluator) isTrue(root ir.Ref) bool {
	return e.value(root) != 0
}

// set changes a digit. No value changes before the next update.
func (e *incrementalEvaluator) set(slot, digit int) {
	if e.digits[slot] == digit {
		return
	}
	e.digits[slot] = digit
	if reader := e.circuit.gateOfSlot[slot]; reader != noGate {
		e.markDirty(reader)
	}
}

func (e *incrementalEvaluator) markDirty(index int32) {
	word := int(index >> 6)
	e.dirty[word] |= 1 << (index & 63)
	e.firstDirtyWord = min(e.firstDirtyWord, word)
	e.lastDirtyWord = max(e.lastDirtyWord, word)
}

// update evaluates the dirty gates in ascending order. A gate's users come after it, so each gate is evaluated once,
// after its inputs. A run spends most of its time here, so the loop works on local copies and is not split up.
func (e *incrementalEvaluator) update() {
	gates := e.circuit.gates
	states := e.states
	dirty := e.dirty
	lastWord := e.lastDirtyWord
	for word := e.firstDirtyWord; word <= lastWord; word++ {
		for dirty[word] != 0 {
			index := word<<6 + bits.TrailingZeros64(dirty[word])
			dirty[word] &= dirty[word] - 1 // clears the lowest bit
			g := &gates[index]
			state := &states[index]

			var value int64
			switch g.op {
			case ir.And, ir.Or:
				if state.inputSum >= g.parameter {
					value = 1
				}
			case ir.Add:
				value = state.inputSum
			case ir.Not:
				value = 1 - state.inputSum
			case ir.Table:
				value = e.circuit.entries[g.parameter+state.inputSum]
			case ir.Const:
				value = g.parameter
			case ir.Var:
				value = int64(e.digits[g.parameter])
			default:
				value = ir.Compute(g.op, states[g.inputs[0]].value, states[g.inputs[1]].value, states[g.inputs[2]].value)
			}

			change := value - state.value
			if change == 0 {
				continue
			}
			state.value = value
			for _, user := range e.circuit.users[g.usersStart:g.usersEnd] {
				states[user].inputSum += change
				dirty[user>>6] |= 1 << (user & 63)
				lastWord = max(lastWord, int(user>>6))
			}
		}
	}
	// The range is left empty.
	e.firstDirtyWord = len(dirty)
	e.lastDirtyWord = -1
}
