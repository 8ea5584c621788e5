package simulate

import (
	"slices"

	"cleck/protocol/ir"
)

// circuit is some terms of an IR program, laid out so that a change can be followed from a gate to the gates that use
// it. It holds no values, so many runs may share it.
//
// A quantifier lowers to a chain of n binary And, Or or Add terms. Each such chain is one gate with many inputs, so
// that a change does not have to travel along it.
type circuit struct {
	gates      []gate  // inputs come before their users
	users      []int32 // each gate's list of users, end to end
	entries    []int64 // the lookup tables, end to end
	gateOfTerm []int32 // set for every term that has a gate, as the roots do
	gateOfSlot []int32 // the Var gate that reads a variable of a node, or noGate
}

const noGate = -1

type gate struct {
	op     ir.Op
	inputs [3]int32 // unset for And, Or and Add, whose value follows from the sum of all their inputs
	// The gate's users are users[usersStart:usersEnd].
	usersStart int32
	usersEnd   int32
	// parameter depends on op. It is one field so that two gates fit a cache line.
	//
	//	Const    the value
	//	Var      the slot
	//	Table    the index in entries for an input of 0, which may lie outside the table
	//	And, Or  the least sum of the inputs that makes the gate true
	parameter int64
}

// formsChains reports whether nested terms with an operator become one gate.
func formsChains(op ir.Op) bool {
	return op == ir.And || op == ir.Or || op == ir.Add
}

// wire says that one gate is an input of another. A gate that is an input twice has two wires.
type wire struct {
	input int32
	user  int32
}

// circuitBuilder holds what is needed only while a circuit is made.
type circuitBuilder struct {
	source      *ir.Program
	hasGate     []bool          // by term
	tableStarts map[int32]int64 // by table: where it begins in the circuit's entries
	wires       []wire
	queue       []ir.Ref // reused by addWires
	circuit     *circuit
}

// newCircuit lays out the terms that some roots depend on.
func newCircuit(source *ir.Program, roots ...ir.Ref) *circuit {
	cone := source.Reachable(roots...)
	slots := len(source.Moves) * len(source.Sizes)
	b := &circuitBuilder{
		source:      source,
		hasGate:     termsWithGates(source, cone, roots),
		tableStarts: map[int32]int64{},
		circuit: &circuit{
			gateOfTerm: make([]int32, source.Len()),
			gateOfSlot: slices.Repeat([]int32{noGate}, slots),
		},
	}
	for _, ref := range cone {
		if b.hasGate[ref] {
			b.addGate(ref)
		}
	}
	b.listUsers()
	return b.circuit
}

// termsWithGates marks every term of a cone, except the inner links of chains: those whose one use is in a term with
// the same operator.
func termsWithGates(source *ir.Program, cone, roots []ir.Ref) []bool {
	hasGate := make([]bool, source.Len())
	for _, root := range roots {
		hasGate[root] = true
	}
	used := make([]bool, source.Len())
	for _, ref := range cone {
		term := source.Term(ref)
		for _, operand := range term.Operands() {
			continuesChain := formsChains(term.Op) && source.Term(operand).Op == term.Op
			if used[operand] || !continuesChain {
				hasGate[operand] = true
			}
			used[operand] = true
		}
	}
	return hasGate
}

// addGate adds the gate of a term, after those of all that it depends on.
func (b *circuitBuilder) addGate(ref ir.Ref) {
	c := b.circuit
	term := b.source.Term(ref)
	index := int32(len(c.gates))
	inputCount := b.addWires(ref, index)

	g := gate{op: term.Op}
	if !formsChains(term.Op) {
		for i, operand := range term.Operands() {
			g.inputs[i] = c.gateOfTerm[operand]
		}
	}
	switch term.Op {
	case ir.Const:
		g.parameter = term.Lo
	case ir.Var:
		g.parameter = int64(term.Aux)
		c.gateOfSlot[term.Aux] = index
	case ir.Or:
		g.parameter = 1
	case ir.And:
		g.parameter = int64(inputCount)
	case ir.Table:
		leastInput := b.source.Term(term.Args[0]).Lo
		g.parameter = b.tableStart(ref) - leastInput
	}
	c.gateOfTerm[ref] = index
	c.gates = append(c.gates, g)
}

// addWires connects the gate of a term to its inputs, looking through the inner links of a chain. It counts them.
func (b *circuitBuilder) addWires(ref ir.Ref, user int32) int {
	inputCount := 0
	b.queue = append(b.queue[:0], b.source.Term(ref).Operands()...)
	for i := 0; i < len(b.queue); i++ {
		operand := b.queue[i]
		if b.hasGate[operand] {
			b.wires = append(b.wires, wire{input: b.circuit.gateOfTerm[operand], user: user})
			inputCount++
		} else {
			b.queue = append(b.queue, b.source.Term(operand).Operands()...)
		}
	}
	return inputCount
}

// tableStart copies the table of a term into the circuit, unless it is there, and returns where it begins.
func (b *circuitBuilder) tableStart(ref ir.Ref) int64 {
	term := b.source.Term(ref)
	start, copied := b.tableStarts[term.Aux]
	if !copied {
		start = int64(len(b.circuit.entries))
		b.tableStarts[term.Aux] = start
		b.circuit.entries = append(b.circuit.entries, b.source.Entries(term)...)
	}
	return start
}

// listUsers turns the wires into each gate's list of users, by a counting sort on their inputs.
func (b *circuitBuilder) listUsers() {
	c := b.circuit
	userCounts := make([]int32, len(c.gates))
	for _, w := range b.wires {
		userCounts[w.input]++
	}
	var start int32
	for i, count := range userCounts {
		c.gates[i].usersStart = start
		c.gates[i].usersEnd = start
		start += count
	}
	c.users = make([]int32, len(b.wires))
	for _, w := range b.wires {
		input := &c.gates[w.input]
		c.users[input.usersEnd] = w.user
		input.usersEnd++
	}
}
