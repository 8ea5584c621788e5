// Package shrink finds what a counterexample can do without: activations, faults and unusual values.
//
// It tries thousands of variants of a run, so it screens them with the IR and not with the reference evaluator.
// Nothing here is trusted: what it returns is a candidate until replay.Check has accepted it.
//
// One value is plainer than another if it comes earlier in Domain.ByPlainness: ⊥, then 0, 1, -1, 2 and so on.
package shrink

import (
	"context"
	"slices"

	"cleck/counterexamples/internal/replay"
	"cleck/protocol"
)

// maxLinearSearch is how many of a domain's plainest values are tried one by one. Beyond them, shrinking bisects.
const maxLinearSearch = 4096

// Counterexample returns one of the same length and kind as c, from which no activation can be dropped, and in which no
// value can be made plainer. Once ctx ends, or the budget of a long trace is spent, it returns what it has.
// It reports false if c is no counterexample, or if it had to stop before it could tell.
func Counterexample(
	ctx context.Context, system protocol.System, claim *protocol.Claim, c protocol.Counterexample,
) (protocol.Counterexample, bool) {
	budget := newBudget(ctx, c.Run)
	s := &shrinker{budget: budget, simulator: newSimulator(system, claim, budget), best: c}
	if !s.simulator.isCounterexample(&s.best) {
		return c, false
	}
	hasFaults := c.Origin != nil
	if system.Scope.All() || hasFaults {
		for _, domain := range system.Domains {
			s.byPlainness = append(s.byPlainness, domain.ByPlainness())
		}
	}
	for !budget.stopped() {
		s.improved = false
		s.dropActivations()
		switch {
		case system.Scope.All():
			s.simplifyValues()
		case hasFaults:
			s.simplifyFaults()
			s.dropOriginActivations()
		}
		if !s.improved {
			break
		}
	}
	// Simulated configurations share digits, and callers may change theirs.
	s.best.Run = cloneRun(s.best.Run)
	return s.best, true
}

func cloneRun(run protocol.Run) protocol.Run {
	clone := protocol.Run{Steps: slices.Clone(run.Steps)}
	for _, config := range run.Configs {
		clone.Configs = append(clone.Configs, config.Clone())
	}
	if run.Origin != nil {
		clone.Origin = new(cloneRun(*run.Origin))
	}
	return clone
}

// shrinker is a greedy search. It ends because each change that it keeps lowers the number of activations, the number
// of faults or the rank of a value by plainness, and raises none of these that comes earlier in this list.
type shrinker struct {
	budget      *budget
	simulator   *simulator
	byPlainness [][]int // by variable: its digits, the plainest first
	best        protocol.Counterexample
	improved    bool // best has changed in this pass
}

// try keeps the run from a configuration along some steps, if it is a counterexample.
func (s *shrinker) try(origin *protocol.Run, first protocol.Config, steps []protocol.Step) bool {
	candidate, ok := s.simulator.variant(s.best, origin, first, steps)
	if ok {
		s.best = candidate
		s.improved = true
	}
	return ok
}

// dropActivations first tries all of a node's moves at once, since in a loop they often undo one another.
func (s *shrinker) dropActivations() {
	length := len(s.best.Steps)
	s.dropEachNode(0, length)
	for i := length - 1; i >= 0; i-- {
		s.dropEachNode(i, i+1)
	}
}

// dropEachNode tries, for each node in turn, to do without its activations in Steps[from:to].
func (s *shrinker) dropEachNode(from, to int) {
	for node := range s.best.Configs[0] {
		if steps, dropped := s.withoutNode(s.best.Steps, node, from, to); dropped {
			s.try(s.best.Origin, s.best.Configs[0], steps)
		}
	}
}

// withoutNode returns a copy of steps that lacks a node's activations in steps[from:to], except where it moves alone.
func (s *shrinker) withoutNode(steps []protocol.Step, node, from, to int) (fewer []protocol.Step, dropped bool) {
	atNode := func(activation protocol.Activation) bool { return activation.Node == node }
	canDrop := func(step protocol.Step) bool { return len(step) > 1 && slices.ContainsFunc(step, atNode) }
	if s.budget.stopped() || !slices.ContainsFunc(steps[from:to], canDrop) {
		return nil, false
	}
	if !s.budget.spend(len(steps) * copiedStepWork) {
		return nil, false
	}
	fewer = slices.Clone(steps)
	for i := from; i < to; i++ {
		if canDrop(steps[i]) {
			fewer[i] = slices.DeleteFunc(slices.Clone(steps[i]), atNode)
		}
	}
	return fewer, true
}

// simplifyValues first changes equal values of a variable together, since rules often compare neighbours.
func (s *shrinker) simplifyValues() {
	for variable := range s.byPlainness {
		first := s.best.Configs[0]
		nodesWith := map[int][]int{} // by digit
		for node, digits := range first {
			digit := digits[variable]
			nodesWith[digit] = append(nodesWith[digit], node)
		}
		for node, digits := range first {
			// Each group has its turn at its lowest node.
			if group := nodesWith[digits[variable]]; len(group) > 1 && group[0] == node {
				s.simplify(variable, group...)
			}
		}
		for node := range first {
			s.simplify(variable, node)
		}
	}
}

// simplify gives a variable, which is equal at some nodes of the first configuration, the plainest value that will do.
func (s *shrinker) simplify(variable int, nodes ...int) {
	if s.budget.stopped() {
		return
	}
	digits := s.byPlainness[variable]
	rank := slices.Index(digits, s.best.Configs[0][nodes[0]][variable])
	for _, digit := range digits[:min(rank, maxLinearSearch)] {
		if s.tryValue(variable, digit, nodes...) {
			return
		}
	}
	low, high := maxLinearSearch, rank
	for low < high {
		middle := (low + high) / 2
		if s.tryValue(variable, digits[middle], nodes...) {
			high = middle
		} else {
			low = middle + 1
		}
	}
}

// tryValue sets a variable at some nodes of the first configuration.
func (s *shrinker) tryValue(variable, digit int, nodes ...int) bool {
	if s.budget.stopped() {
		return false
	}
	first := s.best.Configs[0].Clone()
	for _, node := range nodes {
		first[node][variable] = digit
	}
	return s.try(s.best.Origin, first, s.best.Steps)
}

// simplifyFaults undoes each fault, or else makes its value plainer.
func (s *shrinker) simplifyFaults() {
	origin := s.best.Origin
	beforeFaults := origin.Configs[len(origin.Steps)]
	for _, at := range replay.Faults(s.best.Run) {
		undone := s.tryValue(at.Variable, beforeFaults[at.Node][at.Variable], at.Node)
		if !undone {
			s.simplify(at.Variable, at.Node)
		}
	}
}

// dropOriginActivations drops activations from the path that leads to the faults.
func (s *shrinker) dropOriginActivations() {
	for i := len(s.best.Origin.Steps) - 1; i >= 0; i-- {
		for node := range s.best.Configs[0] {
			if steps, dropped := s.withoutNode(s.best.Origin.Steps, node, i, i+1); dropped {
				s.tryOrigin(steps)
			}
		}
	}
}

// tryOrigin lets the same faults hit the end of another origin.
func (s *shrinker) tryOrigin(steps []protocol.Step) {
	origin, ok := s.simulator.run(s.best.Origin.Configs[0], steps)
	if !ok {
		return
	}
	first := origin.Configs[len(steps)].Clone()
	for _, at := range replay.Faults(s.best.Run) {
		first[at.Node][at.Variable] = s.best.Configs[0][at.Node][at.Variable]
	}
	s.try(&origin, first, s.best.Steps)
}
