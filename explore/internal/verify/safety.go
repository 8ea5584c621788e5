package verify

import (
	"slices"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/statespace"
	"cleck/protocol"
)

// always decides "always P".
//
// Premise: as many states are labelled P as the graph has.
// Conclusion: the claim holds, and so does "eventually always P".
// Reason: the graph has every state in scope, and no run leaves it.
func (v *Verifier) always(p *protocol.Condition) (protocol.Outcome, error) {
	if v.holdsEverywhere(p) {
		return protocol.Outcome{Verdict: protocol.Holds}, nil
	}
	inP := v.graph.Satisfying(p)
	run, err := v.shortestRunInto(func(id uint64) bool { return !inP.Has(id) })
	if err != nil {
		return protocol.Outcome{}, err
	}
	return fails(&protocol.Counterexample{Run: run, Kind: protocol.StateKind, Minimal: true}), nil
}

// shortestRunInto is a shortest run from where the scope starts into a set of states, which must not be empty.
func (v *Verifier) shortestRunInto(set func(id uint64) bool) (protocol.Run, error) {
	end, err := v.graph.FirstIn(v.graph.Blocks(), set)
	if err != nil {
		return protocol.Run{}, err
	}
	if end == nil {
		return protocol.Run{}, errNoCounterexample
	}
	return v.graph.RunTo(end.Key, end.Level)
}

// closed decides "closed P".
//
// Premise: checkClosures has been through every block, and found no state in P with a successor outside P.
// Conclusion: the claim holds.
// Reason: it looks at every step of every state in P. It passes over a state only once it has found an earlier exit,
// and over a condition only while all states so far, and so all successors of those that it passes, satisfy it.
func (v *Verifier) closed(p *protocol.Condition) (protocol.Outcome, error) {
	if err := v.checkClosures(); err != nil {
		return protocol.Outcome{}, err
	}
	exit := v.exits[p]
	if exit == nil {
		return protocol.Outcome{Verdict: protocol.Holds}, nil
	}
	run, err := v.runLeaving(v.graph.Satisfying(p), *exit)
	if err != nil {
		return protocol.Outcome{}, err
	}
	return fails(&protocol.Counterexample{Run: run, Kind: protocol.StepKind, Minimal: true}), nil
}

// runLeaving is a shortest run to a state, followed by the step with the fewest moves from there out of a set.
func (v *Verifier) runLeaving(set arena.Bits, exit statespace.State) (protocol.Run, error) {
	run, err := v.graph.RunTo(exit.Key, exit.Level)
	if err != nil {
		return protocol.Run{}, err
	}
	worker := v.engine.Workers[0]
	keys, ids, err := v.graph.Successors(worker, exit.Key)
	if err != nil {
		return protocol.Run{}, err
	}
	var last protocol.Step
	var end protocol.Config
	for position, id := range ids {
		if set.Has(id) {
			continue
		}
		step := worker.Stepper.Step(position)
		if last == nil || len(step) < len(last) {
			last = step
			end = v.engine.Codec.Config(v.engine.KeyAt(keys, position))
		}
	}
	appendStep(&run, last, end)
	return run, nil
}

// closureConditions lists the conditions whose closure is claimed, or would help with an "eventually always".
func (v *Verifier) closureConditions() []*protocol.Condition {
	var conditions []*protocol.Condition
	for _, claim := range v.claims {
		wanted := claim.Form == protocol.Closed || claim.Form == protocol.EventuallyAlways
		if wanted && !slices.Contains(conditions, claim.P) {
			conditions = append(conditions, claim.P)
		}
	}
	return conditions
}

// checkClosures brings v.exits up to date for all of closureConditions, in one pass over the states that are new.
func (v *Verifier) checkClosures() error {
	expanded := v.graph.Expanded()
	if v.closureBlocks == len(expanded) {
		return nil
	}
	v.engine.BeginPhase("checking closure")
	var undecided []*protocol.Condition
	var sets []arena.Bits
	for _, condition := range v.closureConditions() {
		if v.exits[condition] == nil && !v.holdsEverywhere(condition) {
			undecided = append(undecided, condition)
			sets = append(sets, v.graph.Satisfying(condition))
		}
	}
	exits, err := v.findExits(expanded[v.closureBlocks:], sets)
	if err != nil {
		return err
	}
	for i, condition := range undecided {
		v.exits[condition] = exits[i].State()
	}
	v.closureBlocks = len(expanded)
	return nil
}

// findExits finds, for each of some sets, the earliest member in some blocks with a successor outside it.
func (v *Verifier) findExits(blocks []statespace.Block, sets []arena.Bits) ([]statespace.Earliest, error) {
	if len(sets) == 0 {
		return nil, nil
	}
	exits := make([]statespace.Earliest, len(sets))
	inSomeSet := func(id uint64) bool {
		return slices.ContainsFunc(sets, func(set arena.Bits) bool { return set.Has(id) })
	}
	visit := func(worker *statespace.Worker, state statespace.State) error {
		var successors []uint64 // listed once, if any set needs them
		for i, set := range sets {
			if !set.Has(state.ID) || !exits[i].WouldTake(state) {
				continue
			}
			if successors == nil {
				_, ids, err := v.graph.Successors(worker, state.Key)
				if err != nil {
					return err
				}
				successors = ids
			}
			if !set.HasAll(successors) {
				exits[i].Offer(state)
			}
		}
		return nil
	}
	visitor := statespace.Visitor{Only: inSomeSet, LoadsStates: true, Visit: visit}
	return exits, v.graph.Scan(v.engine.Workers, blocks, visitor)
}
