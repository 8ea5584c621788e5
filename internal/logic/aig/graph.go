// Package aig is a hash-consed and-inverter graph, with arithmetic on it and its translations to CNF and AIGER.
//
// The operands of a gate are always older than the gate. The same calls in the same order give the same graph, and
// so the same CNF, which is what makes counterexamples repeatable.
package aig

import (
	"context"
	"slices"

	"cleck/internal/base/limit"
)

// Lit is a node of a Graph or, with the lowest bit set, its negation.
type Lit uint32

// The constants of every Graph.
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

// Node numbers what a literal and its negation share.
func (l Lit) Node() int { return int(l >> 1) }

// Negated reports whether l is the negation of its node.
func (l Lit) Negated() bool { return l&1 == 1 }

// gate is the conjunction of a and b. An input has False for a, and its number for b.
type gate struct{ a, b Lit }

// bytesPerNode covers a gate, its entry in the table and its clauses.
const bytesPerNode = 160

// Graph holds gates. Building is for one goroutine; a finished Graph may be read by many.
type Graph struct {
	gates  []gate
	known  map[gate]Lit
	inputs int
	ctx    context.Context
	memory int64
}

// New returns an empty Graph. Building calls limit.Stop once ctx ends or the graph outgrows memory, in bytes.
func New(ctx context.Context, memory int64) *Graph {
	return &Graph{gates: make([]gate, 1), known: map[gate]Lit{}, ctx: ctx, memory: memory}
}

// Len is the number of nodes.
func (g *Graph) Len() int { return len(g.gates) }

func (g *Graph) add(node gate) Lit {
	if len(g.gates)%4096 == 0 {
		limit.Poll(g.ctx)
		if int64(len(g.gates))*bytesPerNode > g.memory || len(g.gates) >= 1<<30 {
			limit.Stop(limit.ErrMemory)
		}
	}
	g.gates = append(g.gates, node)
	return Lit(len(g.gates)-1) << 1
}

// Input returns a new free variable. Inputs are numbered from 0.
func (g *Graph) Input() Lit {
	g.inputs++
	return g.add(gate{False, Lit(g.inputs - 1)})
}

// Inputs returns several new free variables.
func (g *Graph) Inputs(count int) []Lit {
	inputs := make([]Lit, count)
	for i := range inputs {
		inputs[i] = g.Input()
	}
	return inputs
}

// Operands returns the two operands of the node of l, where it is a gate.
func (g *Graph) Operands(l Lit) (a, b Lit, isGate bool) {
	node := g.gates[l.Node()]
	return node.a, node.b, node.a != False
}

// InputCount is the number of inputs.
func (g *Graph) InputCount() int { return g.inputs }

// InputNumber is the number of the input that l is, or negates.
func (g *Graph) InputNumber(l Lit) int { return int(g.gates[l.Node()].b) }

// And is the conjunction of two literals.
func (g *Graph) And(a, b Lit) Lit {
	a, b = min(a, b), max(a, b)
	switch {
	case a == False || a == b.Not():
		return False
	case a == True || a == b:
		return b
	}
	if inner := g.gates[b.Node()]; inner.a != False {
		switch {
		case inner.a == a.Not() || inner.b == a.Not():
			if b.Negated() {
				return a
			}
			return False
		case !b.Negated() && (inner.a == a || inner.b == a):
			return b
		}
	}
	l, known := g.known[gate{a, b}]
	if !known {
		l = g.add(gate{a, b})
		g.known[gate{a, b}] = l
	}
	return l
}

// Or is the disjunction of two literals.
func (g *Graph) Or(a, b Lit) Lit { return g.And(a.Not(), b.Not()).Not() }

// Implies is "not a, or b".
func (g *Graph) Implies(a, b Lit) Lit { return g.Or(a.Not(), b) }

// Xor holds where a and b differ.
func (g *Graph) Xor(a, b Lit) Lit {
	sign := (a ^ b) & 1
	a, b = a&^1, b&^1
	return g.Or(g.And(a, b.Not()), g.And(a.Not(), b)) ^ sign
}

// Ite is then where cond holds, and otherwise elsewhere.
func (g *Graph) Ite(cond, then, otherwise Lit) Lit {
	switch {
	case then == otherwise:
		return then
	case then == otherwise.Not():
		return g.Xor(cond, otherwise)
	case then == True:
		return g.Or(cond, otherwise)
	case otherwise == True:
		return g.Implies(cond, then)
	}
	return g.Or(g.And(cond, then), g.And(cond.Not(), otherwise))
}

// All is the conjunction of any number of literals.
func (g *Graph) All(lits ...Lit) Lit {
	all := True
	for _, l := range lits {
		all = g.And(all, l)
	}
	return all
}

// Any is the disjunction of any number of literals.
func (g *Graph) Any(lits ...Lit) Lit {
	some := False
	for _, l := range lits {
		some = g.Or(some, l)
	}
	return some
}

// AtMost holds where no more than bound of the literals do.
func (g *Graph) AtMost(bound int, lits []Lit) Lit {
	if bound >= len(lits) {
		return True
	}
	exceeds := make([]Lit, bound+1) // exceeds[k]: more than k of the literals so far hold
	for _, l := range lits {
		for k := bound; k > 0; k-- {
			exceeds[k] = g.Or(exceeds[k], g.And(exceeds[k-1], l))
		}
		exceeds[0] = g.Or(exceeds[0], l)
	}
	return exceeds[bound].Not()
}

// Conjuncts splits literals into the distinct parts that all must hold, none of which is a conjunction or True.
func (g *Graph) Conjuncts(lits ...Lit) []Lit {
	var parts []Lit
	seen := map[Lit]bool{True: true}
	var split func(Lit)
	split = func(l Lit) {
		if seen[l] {
			return
		}
		seen[l] = true
		if a, b, isGate := g.Operands(l); isGate && !l.Negated() {
			split(a)
			split(b)
		} else {
			parts = append(parts, l)
		}
	}
	for _, l := range lits {
		split(l)
	}
	return parts
}

// Uses counts, for each node, the roots and the gates beneath them that read it.
func (g *Graph) Uses(roots ...Lit) []int32 {
	uses := make([]int32, len(g.gates))
	for _, root := range roots {
		uses[root.Node()]++
	}
	for node := len(g.gates) - 1; node > 0; node-- {
		if gate := g.gates[node]; uses[node] > 0 && gate.a != False {
			uses[gate.a.Node()]++
			uses[gate.b.Node()]++
		}
	}
	return uses
}

// Substitute returns a function that copies literals of another graph into g, with the given values for its inputs.
// Constant values make it an evaluator.
func (g *Graph) Substitute(from *Graph, values []Lit) func(Lit) Lit {
	copies := make([]Lit, from.Len()) // one more than the copy, so that 0 means none yet
	copies[0] = False + 1
	var copyOf func(Lit) Lit
	copyOf = func(l Lit) Lit {
		if copies[l.Node()] == 0 {
			if a, b, isGate := from.Operands(l); isGate {
				copies[l.Node()] = g.And(copyOf(a), copyOf(b)) + 1
			} else {
				copies[l.Node()] = values[b] + 1
			}
		}
		return (copies[l.Node()] - 1) ^ l&1
	}
	return copyOf
}

// cone visits each node beneath some literals once, themselves included.
func (g *Graph) cone(roots []Lit, visit func(gate)) {
	seen := map[int]bool{0: true}
	for pending := slices.Clone(roots); len(pending) > 0; {
		node := pending[len(pending)-1].Node()
		if pending = pending[:len(pending)-1]; seen[node] {
			continue
		}
		seen[node] = true
		if visit(g.gates[node]); g.gates[node].a != False {
			pending = append(pending, g.gates[node].a, g.gates[node].b)
		}
	}
}

// Size is the number of nodes that a literal depends on.
func (g *Graph) Size(l Lit) (size int) {
	g.cone([]Lit{l}, func(gate) { size++ })
	return size
}

// Support lists the numbers of the inputs that some literals depend on, in order.
func (g *Graph) Support(roots ...Lit) (inputs []int) {
	g.cone(roots, func(node gate) {
		if node.a == False {
			inputs = append(inputs, int(node.b))
		}
	})
	slices.Sort(inputs)
	return inputs
}
