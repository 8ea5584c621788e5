package bitslice

import (
	"fmt"
	"math/bits"
	"slices"

	"cleck/internal/logic/aig"
)

// Compiler makes Programs of the gates of one graph, which may grow meanwhile. Each takes time for its own gates, and
// next to none for the rest of the graph.
type Compiler struct {
	graph *aig.Graph

	// Between two calls, inUse is empty and the nodes are zero.
	inUse []uint64    // a bit for each node that the outputs depend on
	nodes []nodeState // by node
	order []int32     // the nodes in use, ascending

	program   *Program
	firstGate uint32   // the first register after the inputs
	free      []uint32 // registers whose values have no more readers
}

type nodeState struct {
	uses     int32 // the readers still to come; an output is one, and so keeps its register
	register uint32
	pass     uint16 // see addWindow
	negated  bool   // the register holds the node's negation
}

// windowGates is how many gates may change places, to make runs longer. More would keep more values alive at once.
const windowGates = 1024

// NewCompiler returns a Compiler for a graph.
func NewCompiler(graph *aig.Graph) *Compiler {
	return &Compiler{graph: graph}
}

// Compile orders the gates under some outputs. It fails if they read an input of the graph that is not among the given
// ones, since that would have no value.
func (c *Compiler) Compile(inputs, outputs []aig.Lit) (*Program, error) {
	c.program = &Program{Registers: FirstInput + len(inputs)}
	c.firstGate = uint32(c.program.Registers)
	c.free = c.free[:0]
	c.countUses(outputs)
	defer c.reset(inputs)
	for i, input := range inputs {
		node := &c.nodes[input.Node()]
		node.register = uint32(FirstInput + i)
		c.program.Reads = append(c.program.Reads, node.uses > 0)
	}
	c.program.gates = make([]gate, 0, len(c.order))
	for window := range slices.Chunk(c.order, windowGates) {
		if err := c.addWindow(window); err != nil {
			return nil, err
		}
	}
	for _, output := range outputs {
		result := operand{register: c.nodes[output.Node()].register}
		if c.isNegated(output) {
			result.negation = -1
		}
		c.program.outputs = append(c.program.outputs, result)
	}
	return c.program, nil
}

func literalOf(node int32) aig.Lit { return aig.Lit(2 * node) }

// countUses finds the nodes in use, and their readers. Operands are older than their gate, so it goes from the newest.
func (c *Compiler) countUses(outputs []aig.Lit) {
	c.nodes = append(c.nodes, make([]nodeState, c.graph.Len()-len(c.nodes))...)
	c.inUse = append(c.inUse, make([]uint64, (len(c.nodes)+63)/64-len(c.inUse))...)
	for _, output := range outputs {
		c.use(output)
	}
	c.order = c.order[:0]
	for word := len(c.inUse) - 1; word >= 0; word-- {
		for c.inUse[word] != 0 {
			bit := bits.Len64(c.inUse[word]) - 1
			c.inUse[word] &^= 1 << bit
			node := int32(64*word + bit)
			c.order = append(c.order, node)
			if a, b, isGate := c.graph.Operands(literalOf(node)); isGate {
				c.useOperands(a, b)
			}
		}
	}
	slices.Reverse(c.order)
}

func (c *Compiler) useOperands(a, b aig.Lit) {
	if choice, found := choiceOf(c.graph, a, b); found {
		c.use(choice.cond)
		c.use(choice.a)
		c.use(choice.b)
		return
	}
	c.use(a)
	c.use(b)
}

func (c *Compiler) use(literal aig.Lit) {
	node := uint(literal.Node())
	c.nodes[node].uses++
	c.inUse[node/64] |= 1 << (node % 64)
}

func (c *Compiler) reset(inputs []aig.Lit) {
	for _, node := range c.order {
		c.nodes[node] = nodeState{}
	}
	for _, input := range inputs {
		c.nodes[input.Node()] = nodeState{}
	}
}

// isNegated reports whether a literal is the negation of what its node's register holds.
func (c *Compiler) isNegated(literal aig.Lit) bool {
	return literal.Negated() != c.nodes[literal.Node()].negated
}

// addWindow appends the gates among some nodes, in passes that each make one run. The passes take the operations in
// turn, and a gate goes into the first that has its operation and is not before those of its operands.
func (c *Compiler) addWindow(window []int32) error {
	const mostPasses = windowGates * int(operations)
	var starts [mostPasses + 1]uint16 // by pass, where its gates go; at first, the size of the pass before
	var gateArray, sorted [windowGates]plannedGate
	gates := gateArray[:0]
	passes := 0
	for _, index := range window {
		node := &c.nodes[index]
		a, b, isGate := c.graph.Operands(literalOf(index))
		if !isGate {
			if index != 0 && node.register < FirstInput { // node 0 is the constant
				number := c.graph.InputNumber(literalOf(index))
				return fmt.Errorf("internal error: a circuit reads input %d, which was not declared", number)
			}
			continue
		}
		g := c.plan(index, a, b)
		node.negated = g.negated
		earliest := max(c.nodes[g.a.Node()].pass, c.nodes[g.b.Node()].pass, c.nodes[g.cond.Node()].pass)
		const count = uint16(operations)
		node.pass = earliest + (uint16(g.operation)+count-earliest%count)%count
		starts[node.pass+1]++
		passes = max(passes, int(node.pass)+1)
		gates = append(gates, g)
	}
	for pass := range passes {
		if size := starts[pass+1]; size > 0 {
			op := operation(pass % int(operations))
			c.program.runs = append(c.program.runs, run{operation: op, gates: uint32(size)})
		}
		starts[pass+1] += starts[pass]
	}
	for _, g := range gates {
		node := &c.nodes[g.node]
		sorted[starts[node.pass]] = g
		starts[node.pass]++
		node.pass = 0 // to later windows, it is there from the start
	}
	for _, g := range sorted[:len(gates)] {
		c.addGate(g)
	}
	return nil
}

// plannedGate is a gate that has no registers yet. Its operation is on those of the literals, without their signs.
type plannedGate struct {
	node       int32
	a, b, cond aig.Lit // cond is False unless the operation is a choice
	operation  operation
	negated    bool // the operation gives the node's negation
}

// plan says how to get a node, which is the conjunction of two literals, from the registers of older nodes.
func (c *Compiler) plan(node int32, a, b aig.Lit) plannedGate {
	if choice, found := choiceOf(c.graph, a, b); found {
		return c.planChoice(node, choice)
	}
	switch {
	case c.isNegated(a) && c.isNegated(b):
		return plannedGate{node: node, a: a, b: b, operation: or, negated: true}
	case c.isNegated(a):
		return plannedGate{node: node, a: b, b: a, operation: andNot}
	case c.isNegated(b):
		return plannedGate{node: node, a: a, b: b, operation: andNot}
	}
	return plannedGate{node: node, a: a, b: b, operation: and}
}

// planChoice gives the result the sign of its first branch's register.
func (c *Compiler) planChoice(node int32, choice choice) plannedGate {
	g := plannedGate{node: node, a: choice.a, b: choice.b, cond: choice.cond, operation: choose}
	if c.isNegated(g.cond) {
		g.a, g.b = g.b, g.a
	}
	g.negated = c.isNegated(g.a)
	if c.isNegated(g.b) != g.negated {
		g.operation = chooseNot
	}
	return g
}

// addGate appends a gate. Its result may go to the register of an operand that it is the last to read.
func (c *Compiler) addGate(planned plannedGate) {
	g := gate{a: c.read(planned.a), b: c.read(planned.b)}
	if planned.operation == choose || planned.operation == chooseNot {
		g.cond = c.read(planned.cond)
	}
	g.result = c.allocate()
	c.program.gates = append(c.program.gates, g)
	c.nodes[planned.node].register = g.result
}

// read accounts for one read of a literal, and returns its register.
func (c *Compiler) read(literal aig.Lit) uint32 {
	node := &c.nodes[literal.Node()]
	node.uses--
	if node.uses == 0 && node.register >= c.firstGate {
		c.free = append(c.free, node.register)
	}
	return node.register
}

func (c *Compiler) allocate() uint32 {
	if len(c.free) == 0 {
		c.program.Registers++
		return uint32(c.program.Registers - 1)
	}
	register := c.free[len(c.free)-1]
	c.free = c.free[:len(c.free)-1]
	return register
}
