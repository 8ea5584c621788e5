package story

import (
	"slices"

	"cleck/counterexamples/internal/judge"
	"cleck/protocol"
)

// idleBudget bounds the node states simulated in search of idle values, to about a second's work.
const idleBudget = 1_000_000

// Idle finds the values of the first configuration that play no part: each is the plainest of its domain, and the same
// steps are still a counterexample with any other value in its place. Only scope "all" is free to choose them.
func (s *Story) Idle() map[protocol.Read]bool {
	if s.Claim == nil || !s.System.Scope.All() {
		return nil
	}
	c, quick := s.Counterexample, judge.Quick(s.System, s.Claim)
	idle, budget := map[protocol.Read]bool{}, idleBudget
	for variable, domain := range s.In.Domains {
		digits := domain.ByPlainness()
		for node := range c.Configs[0] {
			matters := func(digit int) bool {
				if budget -= len(c.Configs) * len(c.Configs[0]); budget < 0 {
					return true
				}
				first := c.Configs[0].Clone()
				first[node][variable] = digit
				other, ok := quick.Retake(*c, nil, first, c.Steps)
				return !ok || !slices.EqualFunc(other.Steps, c.Steps, slices.Equal)
			}
			if len(digits) > 1 && c.Configs[0][node][variable] == digits[0] && !slices.ContainsFunc(digits[1:], matters) {
				idle[protocol.Read{Node: node, Variable: variable}] = true
			}
		}
	}
	return idle
}
