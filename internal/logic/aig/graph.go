// Package aig is a hash-consed and-inverter graph, with arithmetic on it and its translation to AIGER.
//
// The operands of a gate are always older than the gate. The same calls in the same order give the same graph, which
// is what makes counterexamples repeatable.
package aig

import (
	"context"
	"fmt"

	"cleck/internal/base/limit"
)

// Lit is a node of a Graph or, with the lowest bit set, its negation.
type Lit uint32

// The constants of every Graph. They are node 0 and its negation.
const (
	False Lit = iota
	True
)

// Constant is True or False.
func Constant(value bool) Lit {
	if value {
		return True
	}
	return False
}

// Not negates a literal.
func (l Lit) Not() Lit { return l ^ 1 }

// NotIf negates a literal if asked to.
func (l Lit) NotIf(negate bool) Lit {
	if negate {
		return l.Not()
	}
	return l
}

// Node numbers what a literal and its negation share.
func (l Lit) Node() int { return int(l >> 1) }

// Negated reports whether l is the negation of its node.
func (l Lit) Negated() bool { return l&1 == 1 }

// Positive is the literal of the same node that is not negated.
func (l Lit) Positive() Lit { return l &^ 1 }

type nodeKind uint8

const (
	constantNode nodeKind = iota
	inputNode
	gateNode
)

// operands are the two literals that a gate conjoins, the older one first.
type operands struct{ a, b Lit }

type node struct {
	kind     nodeKind
	input    int32    // the number of an input
	operands operands // of a gate
}

const (
	bytesPerNode = 160 // a node, its entry in the hash table, and what a caller makes of it, such as its clauses
	maxNodes     = 1 << 30
	pollEvery    = 4096 // new nodes
)

// Graph holds gates. Building is for one goroutine; a finished Graph may be read by many.
type Graph struct {
	nodes  []node
	gates  map[operands]Lit
	inputs int
	ctx    context.Context
	memory int64
}

// New returns an empty Graph. Building calls limit.Stop once ctx ends or the graph outgrows memory, in bytes.
func New(ctx context.Context, memory int64) *Graph {
	return &Graph{
		nodes:  []node{{kind: constantNode}},
		gates:  map[operands]Lit{},
		ctx:    ctx,
		memory: memory,
	}
}

// Len is the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

func (g *Graph) add(n node) Lit {
	index := len(g.nodes)
	if index%pollEvery == 0 {
		limit.Poll(g.ctx)
		if int64(index)*bytesPerNode > g.memory || index >= maxNodes {
			limit.Stop(limit.ErrMemory)
		}
	}
	g.nodes = append(g.nodes, n)
	return Lit(index) << 1
}

// Input returns a new free variable. Inputs are numbered from 0.
func (g *Graph) Input() Lit {
	input := g.add(node{kind: inputNode, input: int32(g.inputs)})
	g.inputs++
	return input
}

// Inputs returns several new free variables.
func (g *Graph) Inputs(count int) []Lit {
	inputs := make([]Lit, count)
	for i := range inputs {
		inputs[i] = g.Input()
	}
	return inputs
}

// InputCount is the number of inputs.
func (g *Graph) InputCount() int { return g.inputs }

// IsInput reports whether l is an input, or the negation of one.
func (g *Graph) IsInput(l Lit) bool { return g.nodes[l.Node()].kind == inputNode }

// InputNumber is the number of the input that l is, or negates. Any other literal is a fault of the caller.
func (g *Graph) InputNumber(l Lit) int {
	if !g.IsInput(l) {
		panic(fmt.Sprintf("aig: literal %d is no input", l))
	}
	return int(g.nodes[l.Node()].input)
}

// Operands returns the two operands of the node of l, where it is a gate.
func (g *Graph) Operands(l Lit) (a, b Lit, isGate bool) {
	n := &g.nodes[l.Node()]
	return n.operands.a, n.operands.b, n.kind == gateNode
}

// And is the conjunction of two literals.
func (g *Graph) And(a, b Lit) Lit {
	older := min(a, b)
	newer := max(a, b)
	if simpler, found := g.simplifyAnd(older, newer); found {
		return simpler
	}
	key := operands{older, newer}
	gate, found := g.gates[key]
	if !found {
		gate = g.add(node{kind: gateNode, operands: key})
		g.gates[key] = gate
	}
	return gate
}

// simplifyAnd looks for a literal that equals the conjunction already. It looks one gate deep.
func (g *Graph) simplifyAnd(older, newer Lit) (simpler Lit, found bool) {
	switch {
	case older == False || older == newer.Not():
		return False, true
	case older == True || older == newer:
		return newer, true
	}
	x, y, isGate := g.Operands(newer)
	if !isGate {
		return False, false
	}
	contradicts := x == older.Not() || y == older.Not()
	repeats := x == older || y == older
	switch {
	case contradicts && newer.Negated(): // a and not (not a and y)
		return older, true
	case contradicts: // a and (not a and y)
		return False, true
	case repeats && !newer.Negated(): // a and (a and y)
		return newer, true
	}
	return False, false
}
