// Package lanes evaluates a circuit on many inputs at once: each bit position of a word is a lane of its own.
package lanes

import (
	"slices"

	"cleck/internal/logic/aig"
)

// Program is the gates that some outputs need, in order, over as few registers as a simple reuse of them allows.
// Register 0 is false, and input i is register 1+i.
type Program struct {
	gates     []gate
	outputs   []operand
	Registers int
	Reads     []bool // by input, whether any output depends on it
}

type operand struct {
	register uint32
	flip     int32 // -1 to negate
}

type gate struct {
	a, b operand
	to   uint32
}

// Compile orders the gates under some outputs, which read only the given inputs.
func Compile(g *aig.Graph, inputs, outputs []aig.Lit) *Program {
	p := &Program{Registers: 1 + len(inputs)}
	registers, uses := make([]uint32, g.Len()), g.Uses(outputs...) // an output counts as a use, and so keeps its register
	for i, input := range inputs {
		registers[input.Node()], p.Reads = uint32(1+i), append(p.Reads, uses[input.Node()] > 0)
	}
	operandOf := func(l aig.Lit) operand {
		if l.Negated() {
			return operand{registers[l.Node()], -1}
		}
		return operand{registers[l.Node()], 0}
	}
	var free []uint32
	for _, node := range schedule(g, uses) {
		a, b, _ := g.Operands(aig.Lit(2 * node))
		next := gate{a: operandOf(a), b: operandOf(b)}
		for _, l := range [2]aig.Lit{a, b} {
			if uses[l.Node()]--; uses[l.Node()] == 0 && int(registers[l.Node()]) > len(inputs) {
				free = append(free, registers[l.Node()])
			}
		}
		if len(free) == 0 {
			free, p.Registers = append(free, uint32(p.Registers)), p.Registers+1
		}
		next.to, free = free[len(free)-1], free[:len(free)-1]
		registers[node], p.gates = next.to, append(p.gates, next)
	}
	for _, output := range outputs {
		p.outputs = append(p.outputs, operandOf(output))
	}
	return p
}

// schedule lists the gates in use. Within a window they go by depth, so that neighbours seldom wait for one another;
// the window keeps few values alive at once.
func schedule(g *aig.Graph, uses []int32) (nodes []int) {
	const window = 256
	depths := make([]int32, len(uses))
	for node, count := range uses {
		if a, b, isGate := g.Operands(aig.Lit(2 * node)); count > 0 && isGate {
			nodes, depths[node] = append(nodes, node), 1+max(depths[a.Node()], depths[b.Node()])
		}
	}
	for part := range slices.Chunk(nodes, window) {
		slices.SortFunc(part, func(a, b int) int { return int(depths[a] - depths[b]) })
	}
	return nodes
}

// Run evaluates 64 lanes.
func (p *Program) Run(registers []uint64) {
	for i := range p.gates {
		g := &p.gates[i]
		registers[g.to] = (registers[g.a.register] ^ uint64(g.a.flip)) & (registers[g.b.register] ^ uint64(g.b.flip))
	}
}

// Output reads an output after Run.
func (p *Program) Output(registers []uint64, i int) uint64 {
	return registers[p.outputs[i].register] ^ uint64(p.outputs[i].flip)
}

// Wide is 256 lanes, which share the cost of decoding a gate.
type Wide [4]uint64

// RunWide is Run for 256 lanes.
func (p *Program) RunWide(registers []Wide) {
	for i := range p.gates {
		g := &p.gates[i]
		a, b, to := &registers[g.a.register], &registers[g.b.register], &registers[g.to]
		flipA, flipB := uint64(g.a.flip), uint64(g.b.flip)
		to[0] = (a[0] ^ flipA) & (b[0] ^ flipB)
		to[1] = (a[1] ^ flipA) & (b[1] ^ flipB)
		to[2] = (a[2] ^ flipA) & (b[2] ^ flipB)
		to[3] = (a[3] ^ flipA) & (b[3] ^ flipB)
	}
}

// WideOutput reads one word of an output after RunWide.
func (p *Program) WideOutput(registers []Wide, i, word int) uint64 {
	return registers[p.outputs[i].register][word] ^ uint64(p.outputs[i].flip)
}

// Transpose swaps bit j of word i with bit i of word j, which turns 64 values into the lanes of their bits.
func Transpose(m *[64]uint64) {
	for size, mask := 32, uint64(1<<32-1); size > 0; size, mask = size/2, mask^mask<<(size/2) {
		for i := 0; i < 64; i = (i + size + 1) &^ size {
			swapped := (m[i]>>(size&63) ^ m[(i+size)&63]) & mask
			m[i] ^= swapped << (size & 63)
			m[(i+size)&63] ^= swapped
		}
	}
}
