package bitslice

import "cleck/internal/logic/aig"

// Rebuild adds the gates of a Program to a graph, on a literal for each input, and returns the outputs. It must be
// called within limit.Run.
func (p *Program) Rebuild(graph *aig.Graph, inputs []aig.Lit) []aig.Lit {
	registers := make([]aig.Lit, p.Registers)
	copy(registers[FirstInput:], inputs)
	rest := p.gates
	for _, run := range p.runs {
		for _, g := range rest[:run.gates] {
			registers[g.result] = rebuildGate(graph, run.operation, registers[g.a], registers[g.b], registers[g.cond])
		}
		rest = rest[run.gates:]
	}
	var outputs []aig.Lit
	for _, output := range p.outputs {
		outputs = append(outputs, registers[output.register].NotIf(output.negation != 0))
	}
	return outputs
}

func rebuildGate(graph *aig.Graph, op operation, a, b, cond aig.Lit) aig.Lit {
	switch op {
	case and:
		return graph.And(a, b)
	case andNot:
		return graph.And(a, b.Not())
	case or:
		return graph.Or(a, b)
	case choose:
		return rebuildChoice(graph, cond, a, b)
	default:
		return rebuildChoice(graph, cond, a, b.Not())
	}
}

// rebuildChoice takes the signs out, so that a choice gets the same gates whichever signs its registers had.
func rebuildChoice(graph *aig.Graph, cond, a, b aig.Lit) aig.Lit {
	if cond.Negated() {
		cond = cond.Not()
		a, b = b, a
	}
	negate := a.Negated()
	return graph.Ite(cond, a.NotIf(negate), b.NotIf(negate)).NotIf(negate)
}
