package step

import (
	"math/bits"
	"slices"

	"cleck/explore/internal/bitslice"
)

const queueLength = 64 // one view in each lane

// moveCache finds the moves of views for one Stepper: in a table of its own, or else in the sharedCache, or else by
// running a circuit. No entry is queued between two calls of the Stepper.
type moveCache struct {
	viewTable
	circuits *Circuits

	queues    [][]view // by node, the views to evaluate
	registers []uint64

	missesAtWarming int
}

func (c *Circuits) newMoveCache() moveCache {
	nodes := len(c.nodes)
	return moveCache{
		viewTable: viewTable{memory: c.cacheMemory, maxBytes: &c.ownCacheBytes, nodes: nodes},
		circuits:  c,
		queues:    padded[[]view](nodes),
	}
}

// usesShared reports whether the sharedCache is worth its locks: it has memory, and the own table has not been enough.
func (c *moveCache) usesShared() bool {
	return c.isFullGrown() && c.circuits.shared.hasMemory()
}

// request asks for a view that its set lacks. The view takes the set's first entry at once, so that it is not asked for
// twice. It has its moves after evaluateQueue at the latest.
func (c *moveCache) request(node int, v view, set *cacheSet) {
	c.misses++
	if c.usesShared() && c.circuits.shared.fetch(node, &v, &c.viewTable, set) {
		return
	}
	v.moveCount = 0
	v.disturbance = 0
	v.status = queued
	set.insert(v)
	c.queues[node] = append(c.queues[node], v)
	if len(c.queues[node]) == queueLength {
		c.evaluateQueue(node)
	}
}

// evaluateQueue works out the moves of the views in a node's queue.
func (c *moveCache) evaluateQueue(node int) {
	queue := c.queues[node]
	if len(queue) == 0 {
		return
	}
	c.queues[node] = queue[:0]
	c.runCircuit(node, queue)
	for lane := range queue {
		v := &queue[lane]
		c.recordMoves(node, v, lane)
		set := c.setOf(node, v.left, v.own, v.right)
		if entry := set.find(v); entry != nil {
			*entry = *v
		} else {
			set.insert(*v) // later views of the queue had pushed it out
		}
		if c.usesShared() {
			c.circuits.shared.publish(node, v, &c.viewTable)
		}
	}
}

// runCircuit evaluates a node's circuit in c.registers, with one view in each lane.
func (c *moveCache) runCircuit(node int, views []view) {
	program := c.circuits.nodes[node].program
	codeBits := c.circuits.codec.CodeBits()
	registers := slices.Grow(c.registers[:0], program.Registers)[:program.Registers]
	c.registers = registers
	clear(registers[:bitslice.FirstInput+3*codeBits])
	for lane, v := range views {
		for i, code := range [3]uint64{v.left, v.own, v.right} {
			firstBit := bitslice.FirstInput + i*codeBits
			for ; code != 0; code &= code - 1 {
				registers[firstBit+bits.TrailingZeros64(code)] |= 1 << (lane & 63)
			}
		}
	}
	program.Run(registers)
}

// recordMoves completes a view from its lane of the circuit that has just run.
func (c *moveCache) recordMoves(node int, v *view, lane int) {
	program := c.circuits.nodes[node].program
	codec := c.circuits.codec
	codeBits := codec.CodeBits()
	registers := c.registers
	output := func(i int) uint64 { return program.Output(registers, i) >> (lane & 63) & 1 }

	start := len(c.moves)
	v.movesAt = uint32(start)
	if output(modelErrorOutput) == 1 {
		v.status = erroneous
		return
	}
	v.status = evaluated
	for number, variant := range c.circuits.variants {
		if output(nodeGuardOutput(number, codeBits)) == 1 {
			c.moves = append(c.moves, labelOf(number, variant.Rule))
			v.moveCount++
		}
	}
	var changed uint64
	for move := range int(v.moveCount) {
		variant := variantOf(c.moves[start+move])
		firstBit := nodeGuardOutput(variant, codeBits) + 1
		var next uint64
		for bit := range codeBits {
			next |= output(firstBit+bit) << (bit & 63)
		}
		end := len(c.moves)
		c.moves = append(c.moves, make([]uint64, codec.Words())...)
		codec.Change(c.moves[end:], node, v.own, next)
		changed |= v.own ^ next
	}
	circuit := &c.circuits.nodes[node]
	v.disturbance = disturbanceOf(changed&circuit.readByLeft, changed&circuit.readByRight)
}
