package step

import (
	"math/bits"
	"slices"

	"cleck/explore/internal/bitslice"
)

const queueLength = 64 // one view in each lane

// viewRunner runs a node's circuit on up to queueLength views, for one goroutine.
type viewRunner struct {
	circuits  *Circuits
	node      int // of the last run
	registers []uint64
}

// run evaluates a node's circuit, with one view in each lane.
func (r *viewRunner) run(node int, views []view) {
	program := r.circuits.nodes[node].program
	codeBits := r.circuits.codec.CodeBits()
	registers := slices.Grow(r.registers[:0], program.Registers)[:program.Registers]
	r.registers = registers
	r.node = node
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

// output reads one lane of the last run.
func (r *viewRunner) output(i, lane int) uint64 {
	return r.circuits.nodes[r.node].program.Output(r.registers, i) >> (lane & 63) & 1
}

// appendLabels completes a view from its lane, and appends the labels of its moves to a list.
func (r *viewRunner) appendLabels(moves []uint64, v *view, lane int) []uint64 {
	v.movesAt = uint32(len(moves))
	v.moveCount = 0
	if r.output(modelErrorOutput, lane) == 1 {
		v.status = erroneous
		return moves
	}
	v.status = evaluated
	codeBits := r.circuits.codec.CodeBits()
	for number, variant := range r.circuits.variants {
		if r.output(nodeGuardOutput(number, codeBits), lane) == 1 {
			moves = append(moves, labelOf(number, variant.Rule))
			v.moveCount++
		}
	}
	return moves
}

// appendMoves is appendLabels that goes on to append what each move adds to a key.
func (r *viewRunner) appendMoves(moves []uint64, v *view, lane int) []uint64 {
	codec := r.circuits.codec
	moves = r.appendLabels(moves, v, lane)
	labels := moves[v.movesAt:]
	var changed uint64
	for _, label := range labels {
		next := r.nextCode(label, lane)
		end := len(moves)
		moves = append(moves, make([]uint64, codec.Words())...)
		codec.Change(moves[end:], r.node, v.own, next)
		changed |= v.own ^ next
	}
	v.disturbance = r.circuits.nodes[r.node].disturbanceOfChange(changed)
	return moves
}

// nextCode is the node's code after the move with a label, in one lane.
func (r *viewRunner) nextCode(label uint64, lane int) uint64 {
	codeBits := r.circuits.codec.CodeBits()
	firstBit := nodeGuardOutput(variantOf(label), codeBits) + 1
	var next uint64
	for bit := range codeBits {
		next |= r.output(firstBit+bit, lane) << (bit & 63)
	}
	return next
}
