package verify

import (
	"cleck/explore/internal/arena"
	"cleck/explore/internal/statespace"
	"cleck/explore/internal/tarjan"
	"cleck/protocol"
)

// The values of states in a search for P. The larger passes on to each predecessor.
const (
	cannotReach = 1
	canReach    = 2
)

// reachable decides "reachable P".
//
// Premise: every state of level 0 has the value canReach. The states labelled P have it beforehand, and any other gets
// it only if an edge out of its strongly connected set leads to a state that has it.
// Conclusion: the claim holds.
// Reason: level 0 is where the scope's traces start, and by induction a path leads from each such state to P.
func (v *Verifier) reachable(claim *protocol.Claim) (protocol.Outcome, error) {
	v.engine.BeginPhase("looking for a way to the goal")
	goal, freeGoal, err := v.withFrontier(v.graph.Satisfying(claim.P))
	if err != nil {
		return protocol.Outcome{}, err
	}
	defer freeGoal()
	starts, err := v.statesOf(v.graph.Level(0))
	if err != nil {
		return protocol.Outcome{}, err
	}
	defer arena.Free(v.engine.Arena, starts)

	// A split run ends where the whole one does, so P need not be closed.
	steps := statespace.AllSteps
	if v.graph.Complete {
		steps = statespace.ReducedSteps
	}
	evaluate := func(_ *regionView, component *tarjan.Component) (uint32, error) {
		return max(component.MaxSuccessor, cannotReach), nil
	}
	r := v.newRegion(claim, starts.Has, goal, steps)
	values, err := newValues[uint8](r, canReach)
	if err != nil {
		return protocol.Outcome{}, err
	}
	defer arena.Free(v.engine.Arena, values)
	if err := evaluateComponents(r, v.engine.Workers, values, evaluate); err != nil {
		return protocol.Outcome{}, err
	}
	trapped, err := v.graph.FirstIn(v.graph.Level(0), func(id uint64) bool { return values[id] != canReach })
	if err != nil {
		return protocol.Outcome{}, err
	}
	if trapped == nil {
		return protocol.Outcome{Verdict: protocol.Holds}, nil
	}
	run, err := v.graph.RunTo(trapped.Key, 0)
	if err != nil {
		return protocol.Outcome{}, err
	}
	return fails(&protocol.Counterexample{Run: run, Kind: protocol.TrapKind, Minimal: true}), nil
}

// statesOf is the set of the states of some blocks. The caller frees it.
func (v *Verifier) statesOf(blocks []statespace.Block) (arena.Bits, error) {
	set, err := arena.NewBits(v.engine.Arena, v.graph.Size())
	if err != nil {
		return nil, err
	}
	add := func(_ *statespace.Worker, state statespace.State) error {
		set.Add(state.ID)
		return nil
	}
	if err := v.graph.Scan(v.engine.Workers, blocks, statespace.Visitor{Visit: add}); err != nil {
		arena.Free(v.engine.Arena, set)
		return nil, err
	}
	return set, nil
}
