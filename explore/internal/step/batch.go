package step

import (
	"math/bits"
	"slices"

	"cleck/explore/internal/bitslice"
)

// MinBatch is the fewest configurations for which a Batch is faster than a Stepper.
const MinBatch = 24

// Batch finds the moves of many configurations at once, for one goroutine. It runs every node's circuit on all of them,
// which in a large scope costs less than the misses of a cache, and takes no memory. Its keys must be packed.
//
// A node may have several moves. Layer i has the i-th move of each node, as the key in which they have all been made.
type Batch struct {
	circuits *Circuits
	list     MoveList

	// In the circuits' form, with a lane for each configuration:
	inputs      []bitslice.Wide // by bit of a key
	registers   []bitslice.Wide
	modelErrors bitslice.Wide
	guardLanes  []bitslice.Wide   // by node and variant
	layerLanes  [][]bitslice.Wide // by layer and bit of a key

	// The same, one configuration after another:
	keys       []uint64
	guardWords int
	guards     []uint64
	layers     [][]uint64

	moveOfGuard []nodeLabel // by bit of the guards
}

type nodeLabel struct {
	node  int
	label uint64
}

// NewBatch returns an empty Batch.
func (c *Circuits) NewBatch() *Batch {
	return &Batch{circuits: c, list: c.newMoveList()}
}

// Evaluate finds the moves of up to LabelBatch keys, which must not change until the last Load.
func (b *Batch) Evaluate(keys []uint64) {
	c := b.circuits
	if b.inputs == nil {
		b.allocate()
	}
	b.keys = keys
	c.sliceKeys(keys, b.inputs)
	count := len(keys) / b.list.width
	var inUse bitslice.Wide
	for group := range inUse {
		inUse[group] = lanesInUse(count, group)
	}
	b.modelErrors = bitslice.Wide{}
	b.layerLanes = b.layerLanes[:0]
	for node := range c.nodes {
		b.runNode(node)
		for group, lanes := range inUse {
			b.collectMoves(node, group, lanes)
		}
	}
	b.guards = unslice(b.guards, b.guardLanes, b.guardWords, count)
	for i, lanes := range b.layerLanes {
		if i == len(b.layers) {
			b.layers = append(b.layers, nil)
		}
		b.layers[i] = unslice(b.layers[i], lanes, b.list.width, count)
	}
}

func (b *Batch) allocate() {
	c := b.circuits
	b.inputs = make([]bitslice.Wide, c.keyBits())
	registers := 0
	for node, circuit := range c.nodes {
		registers = max(registers, circuit.program.Registers)
		for number, variant := range c.variants {
			b.moveOfGuard = append(b.moveOfGuard, nodeLabel{node, labelOf(number, variant.Rule)})
		}
	}
	b.registers = make([]bitslice.Wide, registers)
	b.guardLanes = make([]bitslice.Wide, len(b.moveOfGuard))
	b.guardWords = (len(b.moveOfGuard) + 63) / 64
}

// runNode evaluates a node's circuit in b.registers.
func (b *Batch) runNode(node int) {
	ring := b.circuits.system.Ring
	codeBits := b.circuits.codec.CodeBits()
	for i, source := range viewedNodes(ring, node) {
		copy(b.registers[bitslice.FirstInput+i*codeBits:], b.inputs[source*codeBits:][:codeBits])
	}
	b.circuits.nodes[node].program.RunWide(b.registers)
}

// collectMoves takes a node's guards and next codes from its circuit, for one group of 64 lanes.
func (b *Batch) collectMoves(node, group int, inUse uint64) {
	c := b.circuits
	program := c.nodes[node].program
	codeBits := c.codec.CodeBits()
	b.modelErrors[group] |= program.WideOutput(b.registers, modelErrorOutput, group)

	var filledArray [4]uint64
	filled := filledArray[:0] // by layer, the lanes in which the node has a move there
	for variant := range c.variants {
		guardOutput := nodeGuardOutput(variant, codeBits)
		unplaced := program.WideOutput(b.registers, guardOutput, group) & inUse
		b.guardLanes[node*len(c.variants)+variant][group] = unplaced
		for layer := 0; unplaced != 0; layer++ {
			if layer == len(filled) {
				filled = append(filled, 0)
			}
			placed := unplaced &^ filled[layer]
			filled[layer] |= placed
			unplaced &^= placed
			next := b.layer(layer)[node*codeBits:][:codeBits]
			for bit := range next {
				next[bit][group] |= placed & program.WideOutput(b.registers, guardOutput+1+bit, group)
			}
		}
	}
}

// layer returns the lanes of a layer, and begins it if it is the first that is not in use.
func (b *Batch) layer(i int) []bitslice.Wide {
	if i < len(b.layerLanes) {
		return b.layerLanes[i]
	}
	b.layerLanes = slices.Grow(b.layerLanes, 1)[:i+1]
	if b.layerLanes[i] == nil {
		b.layerLanes[i] = make([]bitslice.Wide, len(b.inputs))
	}
	clear(b.layerLanes[i])
	return b.layerLanes[i]
}

// unslice returns a row of words for each of the first lanes of some signals. It reuses a buffer.
func unslice(buffer []uint64, signals []bitslice.Wide, width, count int) []uint64 {
	rows := slices.Grow(buffer[:0], count*width)[:count*width]
	for group := 0; 64*group < count; group++ {
		for word := range width {
			var matrix [64]uint64
			for bit := 64 * word; bit < min(64*(word+1), len(signals)); bit++ {
				matrix[bit%64] = signals[bit][group]
			}
			bitslice.Transpose(&matrix)
			for lane := 64 * group; lane < min(64*(group+1), count); lane++ {
				rows[lane*width+word] = matrix[lane%64]
			}
		}
	}
	return rows
}

// Load returns the moves of the key at a position, until the next Load. Its error is that of Stepper.Load.
func (b *Batch) Load(lane int) (*MoveList, error) {
	list := &b.list
	list.reset(b.keys[lane*list.width:][:list.width])
	list.modelError = b.modelErrors.Has(lane)
	if list.modelError {
		return list, nil
	}

	choices := noChoices
	current := enabledNode{} // the node whose labels are being gathered
	for word, guards := range b.guards[lane*b.guardWords:][:b.guardWords] {
		for ; guards != 0; guards &= guards - 1 {
			move := b.moveOfGuard[64*word+bits.TrailingZeros64(guards)]
			if move.node != current.node && current.moveCount > 0 {
				b.addNode(lane, current)
				choices = choices.withNode(current.moveCount)
				current = enabledNode{movesAt: len(list.moves)}
			}
			current.node = move.node
			current.moveCount++
			list.moves = append(list.moves, move.label)
		}
	}
	if current.moveCount > 0 {
		b.addNode(lane, current)
		choices = choices.withNode(current.moveCount)
	}
	list.countSteps(choices)
	return list, list.checkStepCount()
}

// addNode completes the moves of a node whose labels are the last in the list.
func (b *Batch) addNode(lane int, e enabledNode) {
	list := &b.list
	circuit := &b.circuits.nodes[e.node]
	list.enabled = append(list.enabled, e)
	var left, right uint64 // the changed bits that each neighbour reads
	for _, layer := range b.layers[:e.moveCount] {
		next := layer[lane*list.width:][:list.width]
		for word, masks := range circuit.keyMasks {
			list.moves = append(list.moves, next[word]&masks.own-list.key[word]&masks.own)
			changed := next[word] ^ list.key[word]
			left |= changed & masks.readByLeft
			right |= changed & masks.readByRight
		}
	}
	list.conflicts.add(e.node, disturbanceOf(left, right))
}
