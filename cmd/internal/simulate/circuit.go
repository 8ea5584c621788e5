package simulate

import (
	"slices"

	"cleck/protocol/ir"
)

// circuit is some terms of a program, laid out so that a change can be followed from inputs to users.
// Each chain of And, Or or Add, as a quantifier leaves it, is one gate, so a change does not travel along it.
// Many monitors may share a circuit.
type circuit struct {
	gates   []gate  // inputs come before their users
	users   []int32 // the gates' lists, end to end
	entries []int64 // the tables, end to end
	gateOf  []int32 // by term; set at least for the roots
	readers []int32 // by slot: its Var gate, or noGate
}

const noGate = -1

type gate struct {
	op                 ir.Op
	inputs             [3]int32 // unused in a chain, which goes by the sum of its inputs
	firstUser, endUser int32
	// operand is the value of a Const, the slot of a Var, where the entry for 0 would stand for a Table, and the
	// least sum that makes an And or an Or true.
	operand int64
}

func chains(op ir.Op) bool { return op == ir.And || op == ir.Or || op == ir.Add }

func newCircuit(p *ir.Program, roots ...ir.Ref) *circuit {
	cone := p.Reachable(roots...)
	needed := needGates(p, cone, roots)
	c := &circuit{gateOf: make([]int32, p.Len()), readers: slices.Repeat([]int32{noGate}, p.Slot(len(p.Moves), 0))}
	tableStarts := map[int32]int64{}
	var wires []wire
	var queue []ir.Ref
	for _, r := range cone {
		if !needed[r] {
			continue
		}
		t, at, earlier := p.Term(r), int32(len(c.gates)), len(wires)
		queue = append(queue[:0], t.Operands()...)
		for i := 0; i < len(queue); i++ {
			if a := queue[i]; needed[a] {
				wires = append(wires, wire{c.gateOf[a], at})
			} else {
				queue = append(queue, p.Term(a).Operands()...)
			}
		}
		g := gate{op: t.Op}
		for i, a := range t.Operands() {
			g.inputs[i] = c.gateOf[a]
		}
		switch t.Op {
		case ir.Const:
			g.operand = t.Lo
		case ir.Var:
			g.operand, c.readers[t.Aux] = int64(t.Aux), at
		case ir.Or:
			g.operand = 1
		case ir.And:
			g.operand = int64(len(wires) - earlier)
		case ir.Table:
			if _, known := tableStarts[t.Aux]; !known {
				tableStarts[t.Aux], c.entries = int64(len(c.entries)), append(c.entries, p.Entries(t)...)
			}
			g.operand = tableStarts[t.Aux] - p.Term(t.Args[0]).Lo
		}
		c.gateOf[r], c.gates = at, append(c.gates, g)
	}
	c.connect(wires)
	return c
}

// needGates marks every term of a cone but those inside a chain that alone uses them.
func needGates(p *ir.Program, cone, roots []ir.Ref) []bool {
	used, needed := make([]bool, p.Len()), make([]bool, p.Len())
	for _, r := range roots {
		needed[r] = true
	}
	for _, r := range cone {
		t := p.Term(r)
		for _, a := range t.Operands() {
			needed[a] = needed[a] || used[a] || !chains(t.Op) || p.Term(a).Op != t.Op
			used[a] = true
		}
	}
	return needed
}

type wire struct{ input, user int32 }

func (c *circuit) connect(wires []wire) {
	for _, w := range wires {
		c.gates[w.input].endUser++
	}
	var next int32
	for i := range c.gates {
		g := &c.gates[i]
		g.firstUser, g.endUser, next = next, next, next+g.endUser
	}
	c.users = make([]int32, len(wires))
	for _, w := range wires {
		g := &c.gates[w.input]
		c.users[g.endUser] = w.user
		g.endUser++
	}
}
