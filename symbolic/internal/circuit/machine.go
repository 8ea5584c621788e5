package circuit

import (
	"cleck/internal/logic/aig"
	"cleck/protocol"
)

// Machine is a sequential circuit that takes one step of a system in each cycle. Its inputs choose the first
// configuration, the steps, and where a loop begins. Its output rises when the run so far is a counterexample.
type Machine struct {
	*aig.Graph
	Latches []aig.Latch
	Output  aig.Lit
}

// Machine builds the circuit of a claim in an empty graph. Runs begin at start or, if that is nil, anywhere. The
// output also rises where the gate fault holds. It rises for a lasso only if asked to, which doubles the latches.
func (s System) Machine(g *aig.Graph, claim Claim, start protocol.Config, fault aig.Lit, lassos bool) *Machine {
	first := g.Inputs(len(s.Bits))
	if start != nil {
		first = s.Encode(start)
	}
	begun, astray, kept := g.Input(), g.Input(), g.Inputs(len(s.Bits))
	f, m := s.frame(g, g.Choose(begun, kept, first)), s.monitor(claim)
	memory := m.bits(lassos && !claim.Safety())
	machine := &Machine{Graph: g, Latches: make([]aig.Latch, len(memory))}
	for i, bit := range memory {
		*bit = g.Input()
		machine.Latches[i].Current = *bit
	}
	p, q := f.at(claim.P), f.at(claim.Q)
	broken, onTrack := m.observe(f, p, q), g.And(astray.Not(), f.at(s.Valid))
	machine.Output = g.And(onTrack, g.Any(f.at(fault), broken[protocol.StateKind], broken[protocol.StepKind],
		broken[protocol.DeadlockKind], broken[protocol.LassoKind], broken[protocol.BoundKind]))
	legal := f.step(nil)
	m.advance(f, p, q, g.Input())
	for i, bit := range memory {
		machine.Latches[i].Next = *bit
	}
	for position, next := range f.successor() {
		machine.Latches = append(machine.Latches, aig.Latch{Current: kept[position], Next: next})
	}
	machine.Latches = append(machine.Latches, aig.Latch{Current: begun, Next: aig.True}, aig.Latch{Current: astray, Next: g.And(onTrack, legal).Not()})
	return machine
}

// Unroll returns the condition, in another graph, that the output rises within some steps.
func (m *Machine) Unroll(g *aig.Graph, steps int) aig.Lit {
	rises, state := aig.False, make([]aig.Lit, len(m.Latches))
	for step := 0; step <= steps; step++ {
		inputs := g.Inputs(m.InputCount())
		for i, latch := range m.Latches {
			inputs[m.InputNumber(latch.Current)] = state[i]
		}
		at := g.Substitute(m.Graph, inputs)
		rises = g.Or(rises, at(m.Output))
		for i, latch := range m.Latches {
			state[i] = at(latch.Next)
		}
	}
	return rises
}
