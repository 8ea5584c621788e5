package simulate

import (
	"slices"

	"cleck/protocol/ir"
)

// localNodes is the most nodes that a leaf reads: those of one view.
const localNodes = 3

// circuit is the target, arranged so that a move costs little. Its leaves are terms that read a few nodes. Above them,
// each chain of And, Or or Add, as a quantifier leaves it, is one gate that keeps the sum of its inputs.
type circuit struct {
	graph        *ir.Graph
	gates        []gate    // inputs come before their users
	readers      [][]int32 // by slot: the leaves that read it
	value, fault int32
}

type gate struct {
	term          ir.Ref
	inputs, users []int32 // a leaf has no inputs
}

func sums(op ir.Op) bool { return op == ir.And || op == ir.Or || op == ir.Add }

func newCircuit(p *ir.Program) *circuit {
	target := p.Conditions[0]
	cone := p.Reachable(target.Value, target.Fault)
	local := localTerms(p, cone)

	// A term needs a gate unless it lies inside a leaf, or inside a chain that alone uses it.
	uses, needed := make([]int32, p.Len()), make([]bool, p.Len())
	needed[target.Value], needed[target.Fault] = true, true
	for _, r := range cone {
		if t := p.Term(r); !local[r] {
			for _, a := range t.Operands() {
				uses[a]++
				needed[a] = needed[a] || local[a] || uses[a] > 1 || !sums(t.Op) || p.Term(a).Op != t.Op
			}
		}
	}

	c := &circuit{graph: p.Graph, readers: make([][]int32, p.Slot(len(p.Moves), 0))}
	number, visitor := make([]int32, p.Len()), slices.Repeat([]int32{-1}, p.Len())
	for _, r := range cone {
		if !needed[r] {
			continue
		}
		at, g := int32(len(c.gates)), gate{term: r}
		if local[r] {
			c.subscribe(at, r, visitor)
		} else {
			for queue := slices.Clone(p.Term(r).Operands()); len(queue) > 0; queue = queue[1:] {
				if a := queue[0]; needed[a] {
					g.inputs, c.gates[number[a]].users = append(g.inputs, number[a]), append(c.gates[number[a]].users, at)
				} else {
					queue = append(queue, p.Term(a).Operands()...)
				}
			}
		}
		number[r], c.gates = at, append(c.gates, g)
	}
	c.value, c.fault = number[target.Value], number[target.Fault]
	return c
}

// localTerms marks the terms of a cone that read at most localNodes nodes.
func localTerms(p *ir.Program, cone []ir.Ref) []bool {
	local, reads := make([]bool, p.Len()), make([][]int32, p.Len())
	for _, r := range cone {
		t := p.Term(r)
		if local[r] = true; t.Op == ir.Var {
			reads[r] = []int32{t.Aux / int32(len(p.Sizes))}
		}
		for _, a := range t.Operands() {
			local[r] = local[r] && local[a]
			for _, node := range reads[a] {
				if !slices.Contains(reads[r], node) {
					reads[r] = append(reads[r], node)
				}
			}
		}
		if local[r] = local[r] && len(reads[r]) <= localNodes; !local[r] {
			reads[r] = nil
		}
	}
	return local
}

// subscribe makes a leaf a reader of each slot under a term. The visitor of a term is the last leaf that reached it.
func (c *circuit) subscribe(leaf int32, r ir.Ref, visitor []int32) {
	if visitor[r] == leaf {
		return
	}
	visitor[r] = leaf
	t := c.graph.Term(r)
	if t.Op == ir.Var {
		c.readers[t.Aux] = append(c.readers[t.Aux], leaf)
	}
	for _, a := range t.Operands() {
		c.subscribe(leaf, a, visitor)
	}
}
