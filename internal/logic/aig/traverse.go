package aig

import "slices"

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
	uses := make([]int32, len(g.nodes))
	for _, root := range roots {
		uses[root.Node()]++
	}
	for index, n := range slices.Backward(g.nodes) {
		if uses[index] > 0 && n.kind == gateNode {
			uses[n.operands.a.Node()]++
			uses[n.operands.b.Node()]++
		}
	}
	return uses
}

// Substitute returns a function that copies literals of another graph into g, with the given values for its inputs.
func (g *Graph) Substitute(from *Graph, values []Lit) func(Lit) Lit {
	copies := make([]Lit, from.Len())
	copied := make([]bool, from.Len())
	var copyOf func(Lit) Lit
	copyOf = func(l Lit) Lit {
		index := l.Node()
		if !copied[index] {
			switch n := from.nodes[index]; n.kind {
			case constantNode:
				copies[index] = False
			case inputNode:
				copies[index] = values[n.input]
			case gateNode:
				copies[index] = g.And(copyOf(n.operands.a), copyOf(n.operands.b))
			}
			copied[index] = true
		}
		return copies[index].NotIf(l.Negated())
	}
	return copyOf
}

// Valuation is the value of each node of a Graph.
type Valuation []bool

// Holds reports whether a literal is true.
func (v Valuation) Holds(l Lit) bool { return v[l.Node()] != l.Negated() }

// Evaluate computes every gate from the values of the inputs.
func (g *Graph) Evaluate(valueOf func(input Lit) bool) Valuation {
	values := make(Valuation, len(g.nodes))
	for index, n := range g.nodes {
		switch n.kind {
		case inputNode:
			values[index] = valueOf(Lit(index) << 1)
		case gateNode:
			values[index] = values.Holds(n.operands.a) && values.Holds(n.operands.b)
		}
	}
	return values
}

// visitCone visits each input and gate that some literals depend on, once.
func (g *Graph) visitCone(roots []Lit, visit func(node)) {
	seen := map[int]bool{False.Node(): true}
	pending := slices.Clone(roots)
	for len(pending) > 0 {
		index := pending[len(pending)-1].Node()
		pending = pending[:len(pending)-1]
		if seen[index] {
			continue
		}
		seen[index] = true
		n := g.nodes[index]
		visit(n)
		if n.kind == gateNode {
			pending = append(pending, n.operands.a, n.operands.b)
		}
	}
}

// Size is the number of nodes that a literal depends on.
func (g *Graph) Size(l Lit) int {
	size := 0
	g.visitCone([]Lit{l}, func(node) { size++ })
	return size
}

// Support lists the numbers of the inputs that some literals depend on, in order.
func (g *Graph) Support(roots ...Lit) []int {
	var inputs []int
	g.visitCone(roots, func(n node) {
		if n.kind == inputNode {
			inputs = append(inputs, int(n.input))
		}
	})
	slices.Sort(inputs)
	return inputs
}
