package ir

import (
	"fmt"
	"strings"
)

var opNames = [...]string{"const", "var", "table", "not", "and", "or", "eq", "less", "add", "sub", "mul", "div", "mod", "ite"}

func (op Op) String() string { return opNames[op] }

// Roots lists every term that the moves, their faults and the conditions name.
func (p *Program) Roots() []Ref {
	var roots []Ref
	for node, moves := range p.Moves {
		for _, m := range moves {
			roots = append(append(roots, m.Guard), m.Next...)
		}
		roots = append(roots, p.Faults[node])
	}
	for _, c := range p.Conditions {
		roots = append(roots, c.Value, c.Fault)
	}
	return roots
}

// String prints the terms in use, one a line, and then what they stand for.
func (p *Program) String() string {
	var out strings.Builder
	names := make(map[Ref]string)
	lines := 0
	for _, r := range p.Reachable(p.Roots()...) {
		switch t := p.Term(r); t.Op {
		case Const:
			names[r] = fmt.Sprint(t.Lo)
		case Var:
			names[r] = fmt.Sprintf("n%d.v%d", int(t.Aux)/len(p.Sizes), int(t.Aux)%len(p.Sizes))
		default:
			names[r] = fmt.Sprintf("t%d", lines)
			lines++
			fmt.Fprintf(&out, "%s = %s", names[r], t.Op)
			for _, a := range t.Operands() {
				fmt.Fprintf(&out, " %s", names[a])
			}
			if t.Op == Table {
				fmt.Fprintf(&out, " %v", p.Entries(t))
			}
			out.WriteByte('\n')
		}
	}
	for node, moves := range p.Moves {
		for rule, m := range moves {
			fmt.Fprintf(&out, "node %d rule %d: when %s to", node, rule, names[m.Guard])
			for _, r := range m.Next {
				fmt.Fprintf(&out, " %s", names[r])
			}
			out.WriteByte('\n')
		}
		fmt.Fprintf(&out, "node %d fault: %s\n", node, names[p.Faults[node]])
	}
	for i, c := range p.Conditions {
		fmt.Fprintf(&out, "condition %d: %s, fault %s\n", i, names[c.Value], names[c.Fault])
	}
	return out.String()
}
