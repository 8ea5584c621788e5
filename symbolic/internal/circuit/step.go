package circuit

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/protocol"
)

// Step is the formula of one step from any configuration. The models of Legal are exactly the steps of the system
// that begin without a model error.
type Step struct {
	Legal         aig.Lit
	before, after *frame
}

// NewStep builds the formula in a graph.
func NewStep(system System, g *aig.Graph) *Step {
	return NewStepOf(system, g, func(int) bool { return true })
}

// NewStepOf is NewStep for the steps in which only some nodes move.
func NewStepOf(system System, g *aig.Graph, mayMove func(node int) bool) *Step {
	before := newFreeFrame(system, g)
	chosen := before.chooseStepOf(mayMove)
	row := slices.Clone(before.row)
	for position := range row {
		if mayMove(position / system.NodeBits()) {
			row[position] = g.Input()
		}
	}
	after := newFrame(system, g, row)
	legal := g.All(before.valid(), chosen, before.leadsTo(after.row), after.valid())
	return &Step{Legal: legal, before: before, after: after}
}

// Before is a gate of the Ring, in the configuration where the step begins.
func (s *Step) Before(gate aig.Lit) aig.Lit { return s.before.at(gate) }

// After is a gate of the Ring, in the configuration where the step ends.
func (s *Step) After(gate aig.Lit) aig.Lit { return s.after.at(gate) }

// Moves holds where a node fires some rule.
func (s *Step) Moves(node int) aig.Lit { return s.before.graph.Any(s.before.fires[node]...) }

// Fires holds where a node fires a rule.
func (s *Step) Fires(node, rule int) aig.Lit { return s.before.fires[node][rule] }

// RunIn returns the step that a model describes.
func (s *Step) RunIn(model aig.Valuation) protocol.Run { return runIn(model, s.before, s.after) }
