package verify

import (
	"slices"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/statespace"
	"cleck/explore/internal/tarjan"
	"cleck/protocol"
)

// WorstMoves is the worst case in moves of a leadsto that Decide has proved, given that in steps. A run attains it,
// unless it is unbounded or a run may be too long to replay.
//
// A step has between 1 and n moves, so the moves are unbounded exactly where the steps are. Otherwise the region has no
// cycle, and the value of a state is goalValue plus the weight of its heaviest path to the goal. Every step counts,
// even where the goal is closed: the last one may have more moves than it takes to get there.
func (v *Verifier) WorstMoves(claim *protocol.Claim, worstSteps protocol.Worst) (protocol.Worst, *protocol.Run, error) {
	if worstSteps == protocol.Unbounded {
		return protocol.Unbounded, nil, nil
	}
	v.engine.BeginPhase("counting moves")
	r := v.newRegion(claim, v.graph.Satisfying(claim.P).Has, v.graph.Satisfying(claim.Q), statespace.AllSteps)
	values, err := newValues[uint32](r, goalValue)
	if err != nil {
		return 0, nil, err
	}
	defer arena.Free(v.engine.Arena, values)
	evaluate := func(view *regionView, component *tarjan.Component) (uint32, error) {
		_, successors, err := v.graph.Successors(view.worker, view.keyOf(component, 0))
		if err != nil {
			return 0, err
		}
		_, value := heaviestStep(view.worker, successors, values)
		if value > uint64(maxFiniteValue) {
			return 0, errWorstCaseTooLarge
		}
		return uint32(value), nil
	}
	if err := evaluateComponents(r, v.engine.Workers, values, evaluate); err != nil {
		return 0, nil, err
	}
	// No state has a larger value than the source from which the search reached it.
	most := slices.Max(values)
	if worstSteps > maxOverrunBound {
		return worstCase(most), nil, nil
	}
	run, err := r.heaviestRun(values, most)
	if err != nil {
		return 0, nil, err
	}
	return worstCase(most), &run, nil
}

// heaviestStep finds the first step of the loaded state that begins a heaviest path, and the value that it gives.
func heaviestStep(worker *statespace.Worker, successors []uint64, values []uint32) (position int, value uint64) {
	for i, moves := range worker.Stepper.MoveCounts() {
		if through := moves + uint64(tarjan.Load(values, successors[i])); through > value {
			position = i
			value = through
		}
	}
	return position, value
}

// heaviestRun goes to the nearest source with some value, and from there by a heaviest path to the goal.
func (r *region) heaviestRun(values []uint32, value uint32) (protocol.Run, error) {
	run, err := r.verifier.shortestRunInto(func(id uint64) bool { return r.isSource(id) && values[id] == value })
	if err != nil {
		return protocol.Run{}, err
	}
	worker := r.engine.Workers[0]
	key := r.engine.Codec.Key(run.Configs[len(run.Steps)])
	for value > goalValue {
		keys, successors, err := r.graph.Successors(worker, key)
		if err != nil {
			return protocol.Run{}, err
		}
		position, _ := heaviestStep(worker, successors, values)
		value = values[successors[position]]
		copy(key, r.engine.KeyAt(keys, position))
		appendStep(&run, worker.Stepper.Step(position), r.engine.Codec.Config(key))
	}
	return run, nil
}
