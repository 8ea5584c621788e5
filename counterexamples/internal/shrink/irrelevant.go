package shrink

import (
	"context"
	"slices"

	"cleck/protocol"
)

// maxRelevanceNodeStates bounds the search for irrelevant values, even on a short trace, to about a second's work.
const maxRelevanceNodeStates = 1_000_000

// IrrelevantValues finds the values of a counterexample's first configuration that play no part: each is the plainest
// of its domain, and the same steps are still a counterexample with any other value in its place. Only scope "all" is
// free to choose them. A value that the search leaves untried counts as relevant.
func IrrelevantValues(system protocol.System, claim *protocol.Claim, c *protocol.Counterexample) map[protocol.Read]bool {
	if !system.Scope.All() {
		return nil
	}
	simulator := newSimulator(system, claim, newBudget(context.Background(), c.Run))
	search := relevanceSearch{simulator: simulator, trace: c, nodeStatesLeft: maxRelevanceNodeStates}
	irrelevant := map[protocol.Read]bool{}
	for variable, domain := range system.Domains {
		digits := domain.ByPlainness()
		plainest, others := digits[0], digits[1:]
		if len(others) == 0 {
			continue
		}
		for node, state := range c.Configs[0] {
			at := protocol.Read{Node: node, Variable: variable}
			if state[variable] == plainest && search.failsWithEach(at, others) {
				irrelevant[at] = true
			}
		}
	}
	return irrelevant
}

type relevanceSearch struct {
	simulator      *simulator
	trace          *protocol.Counterexample
	nodeStatesLeft int // that may still be simulated
}

// failsWithEach reports whether the trace's steps, in full, are a counterexample with each of some digits in one place
// of the first configuration.
func (s *relevanceSearch) failsWithEach(at protocol.Read, digits []int) bool {
	trace := s.trace
	for _, digit := range digits {
		s.nodeStatesLeft -= len(trace.Configs) * len(trace.Configs[0])
		if s.nodeStatesLeft < 0 {
			return false
		}
		first := trace.Configs[0].Clone()
		first[at.Node][at.Variable] = digit
		variant, ok := s.simulator.variant(*trace, nil, first, trace.Steps)
		if !ok || !slices.EqualFunc(variant.Steps, trace.Steps, slices.Equal) {
			return false
		}
	}
	return true
}
