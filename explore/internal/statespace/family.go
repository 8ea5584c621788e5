package statespace

import (
	"slices"

	"cleck/explore/internal/step"
	"cleck/internal/base/memo"
	"cleck/protocol"
)

// family is the circuits of all the rings that are reorderings of one, compiled once with the ids as inputs.
//
// This is how a ring comes to be checked with circuits that were not built from it. Premises (see serves):
//   - The ring is a reordering of the founder: it has the same model, ports, parameters and domains, and the ids 1..n.
//     Those and the order of the ids are all that lowering reads of an instance, and the layout of a node's code
//     follows from the domains.
//   - The same conditions are asked for, in the same order.
//
// Conclusion: with the ring's ids at those inputs, the circuits have the guards, moves, conditions and model errors of
// the ring's own. That is sound because lowering is exact for every value of its unknowns, and the ids are unknowns
// like any other. All else comes from the ring itself: its start, the bounds of its claims and its states.
// A node may seem to read more of its neighbours than it does on this ring, which only leaves more steps unreduced.
//
// The rings may also share moves. Package step has that argument, in kinds.go.
type family struct {
	founder    *protocol.Instance // has the ids in ascending order
	conditions []*protocol.Condition
	template   *step.Template // nil where each ring is better compiled alone
}

// familyKey only says where to look: family.serves decides.
type familyKey struct {
	ports string
}

// sweepKey is that of the one step.Sweep, which all families share.
type sweepKey struct{}

func (f *family) serves(instance *protocol.Instance, conditions []*protocol.Condition) bool {
	return f.template != nil && instance.IsReorderingOf(f.founder) && slices.Equal(conditions, f.conditions)
}

// familyTemplate returns the Template that the system shares with other rings of a sweep, or nil. Which it is depends
// on the ring alone, and not on the rings that came before. Its error is a limit.
func (e *Engine) familyTemplate(conditions []*protocol.Condition) (*step.Template, error) {
	table := memo.From(e.ctx)
	if table == nil || e.store != nil { // a store knows its states by the digest of the ring's own program
		return nil, nil
	}
	if e.System.Model.Random { // probabilities are read from the ring's own program
		return nil, nil
	}
	sweep, err := memo.Get(table, sweepKey{}, func() (*step.Sweep, error) { return step.NewSweep(), nil })
	if err != nil {
		return nil, err
	}
	f, err := memo.Get(table, familyKey{ports: e.System.Ring.Ports}, func() (*family, error) {
		return e.foundFamily(conditions, table.EntryBytes, sweep), e.CheckLimit()
	})
	if err != nil || !f.serves(e.System.Instance, conditions) {
		return nil, err
	}
	return f.template, nil
}

// foundFamily returns a family that serves no ring if anything goes wrong. Each ring then meets its own error, if any.
func (e *Engine) foundFamily(conditions []*protocol.Condition, maxBytes int64, sweep *step.Sweep) *family {
	ascending := protocol.NewRing(e.System.Ring.Size())
	ascending.Ports = e.System.Ring.Ports
	founder, err := e.System.Model.On(ascending, e.System.Settings)
	if err != nil {
		return &family{}
	}
	template, err := step.CompileTemplate(e.ctx, founder, conditions, maxBytes, sweep)
	if err != nil {
		return &family{}
	}
	return &family{founder: founder, conditions: conditions, template: template}
}

// reusesMoves reports whether the listing looks up the moves that the other rings of a sweep have found. Faults make so
// many views that few come again.
func (e *Engine) reusesMoves() bool {
	return e.circuits.HasKinds() && e.hasLargeCircuits() && e.System.Scope.Faults == 0
}
