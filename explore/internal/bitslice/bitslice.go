// Package bitslice evaluates a circuit on many inputs at once. Each signal is a word, and each bit position of the
// words, called a lane, is an evaluation of its own.
package bitslice

import (
	"fmt"
	"slices"

	"cleck/internal/logic/aig"
)

// Program is the gates that some outputs need, in order, over as few registers as a simple reuse of them allows.
//
// The caller provides the registers. Register 0 must be zero, and stands for false. The inputs follow, in order, from
// FirstInput on. A run changes none of these.
type Program struct {
	Registers int    // how many it needs
	Reads     []bool // by input, whether any output depends on it

	gates   []gate
	outputs []operand
}

// FirstInput is the register of input 0.
const FirstInput = 1

// operand is a register, maybe negated.
type operand struct {
	register uint32
	negation int32 // 0 or -1, which widens to the mask that the register is xored with
}

// gate is a conjunction.
type gate struct {
	a, b   operand
	result uint32
}

// Compile orders the gates under some outputs. It fails if they read an input of the graph that is not among the given
// ones, since that would have no value.
func Compile(g *aig.Graph, inputs, outputs []aig.Lit) (*Program, error) {
	c := compiler{
		program:    &Program{Registers: FirstInput + len(inputs)},
		uses:       g.Uses(outputs...),
		registerOf: make([]uint32, g.Len()),
		firstGate:  uint32(FirstInput + len(inputs)),
	}
	for i, input := range inputs {
		c.registerOf[input.Node()] = uint32(FirstInput + i)
		c.program.Reads = append(c.program.Reads, c.uses[input.Node()] > 0)
	}
	if err := c.checkInputs(g); err != nil {
		return nil, err
	}
	for _, node := range schedule(g, c.uses) {
		a, b, _ := g.Operands(literalOf(node))
		c.addGate(node, a, b)
	}
	for _, output := range outputs {
		c.program.outputs = append(c.program.outputs, c.operandOf(output))
	}
	return c.program, nil
}

// compiler assigns registers to the nodes of a graph.
type compiler struct {
	program    *Program
	uses       []int32  // by node, its readers still to come; an output is one, and so keeps its register
	registerOf []uint32 // by node
	firstGate  uint32   // the first register after the inputs
	free       []uint32 // registers whose values have no more readers
}

func literalOf(node int) aig.Lit { return aig.Lit(2 * node) }

// checkInputs makes sure that each input in use has a register. Node 0 is the constant.
func (c *compiler) checkInputs(g *aig.Graph) error {
	for node := 1; node < len(c.uses); node++ {
		if c.uses[node] == 0 || c.registerOf[node] >= FirstInput {
			continue
		}
		literal := literalOf(node)
		if _, _, isGate := g.Operands(literal); !isGate {
			return fmt.Errorf("internal error: a circuit reads input %d, which was not declared", g.InputNumber(literal))
		}
	}
	return nil
}

func (c *compiler) operandOf(literal aig.Lit) operand {
	result := operand{register: c.registerOf[literal.Node()]}
	if literal.Negated() {
		result.negation = -1
	}
	return result
}

// addGate appends the gate of a node. Its result may go to the register of an operand that it is the last to read.
func (c *compiler) addGate(node int, a, b aig.Lit) {
	c.release(a.Node())
	c.release(b.Node())
	result := c.allocate()
	c.program.gates = append(c.program.gates, gate{a: c.operandOf(a), b: c.operandOf(b), result: result})
	c.registerOf[node] = result
}

// release accounts for one read of a node.
func (c *compiler) release(node int) {
	c.uses[node]--
	if c.uses[node] == 0 && c.registerOf[node] >= c.firstGate {
		c.free = append(c.free, c.registerOf[node])
	}
}

func (c *compiler) allocate() uint32 {
	if len(c.free) == 0 {
		c.program.Registers++
		return uint32(c.program.Registers - 1)
	}
	register := c.free[len(c.free)-1]
	c.free = c.free[:len(c.free)-1]
	return register
}

// schedule lists the gates in use, each after its operands. Within a window they go by depth, so that neighbours seldom
// wait for one another; the window keeps few values alive at once.
func schedule(g *aig.Graph, uses []int32) []int {
	const windowGates = 256
	var nodes []int
	depths := make([]int32, len(uses))
	for node, count := range uses {
		a, b, isGate := g.Operands(literalOf(node))
		if count > 0 && isGate {
			nodes = append(nodes, node)
			depths[node] = 1 + max(depths[a.Node()], depths[b.Node()])
		}
	}
	for window := range slices.Chunk(nodes, windowGates) {
		slices.SortFunc(window, func(a, b int) int { return int(depths[a] - depths[b]) })
	}
	return nodes
}

// Run evaluates 64 lanes.
func (p *Program) Run(registers []uint64) {
	for i := range p.gates {
		g := &p.gates[i]
		a := registers[g.a.register] ^ uint64(g.a.negation)
		b := registers[g.b.register] ^ uint64(g.b.negation)
		registers[g.result] = a & b
	}
}

// Output reads an output after Run.
func (p *Program) Output(registers []uint64, i int) uint64 {
	output := p.outputs[i]
	return registers[output.register] ^ uint64(output.negation)
}

// Wide is 256 lanes, which share the cost of decoding a gate.
type Wide [4]uint64

// Has reads one lane.
func (w Wide) Has(lane int) bool { return w[lane/64]>>(lane%64)&1 == 1 }

// RunWide is Run for 256 lanes.
func (p *Program) RunWide(registers []Wide) {
	for i := range p.gates {
		g := &p.gates[i]
		a, b := &registers[g.a.register], &registers[g.b.register]
		result := &registers[g.result]
		negateA, negateB := uint64(g.a.negation), uint64(g.b.negation)
		result[0] = (a[0] ^ negateA) & (b[0] ^ negateB)
		result[1] = (a[1] ^ negateA) & (b[1] ^ negateB)
		result[2] = (a[2] ^ negateA) & (b[2] ^ negateB)
		result[3] = (a[3] ^ negateA) & (b[3] ^ negateB)
	}
}

// WideOutput reads one word of an output after RunWide.
func (p *Program) WideOutput(registers []Wide, i, word int) uint64 {
	output := p.outputs[i]
	return registers[output.register][word] ^ uint64(output.negation)
}

// Transpose swaps bit j of word i with bit i of word j, which turns 64 values into the lanes of their bits.
//
// It swaps the two off-diagonal quarters of the matrix, and then does the same in squares of half the side, and so on.
// The "& 63" change no value; they spare the compiler its checks of indexes and shifts.
func Transpose(matrix *[64]uint64) {
	lowHalves := uint64(1<<32 - 1) // the low half of the columns of each square
	for half := 32; half > 0; half /= 2 {
		// The rows in the upper half of a square are those without the bit half.
		for row := 0; row < 64; row = (row + half + 1) &^ half {
			partner := (row + half) & 63
			difference := (matrix[row]>>(half&63) ^ matrix[partner]) & lowHalves
			matrix[row] ^= difference << (half & 63)
			matrix[partner] ^= difference
		}
		lowHalves ^= lowHalves << (half / 2)
	}
}
