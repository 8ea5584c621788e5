package shrink

import (
	"slices"

	"cleck/counterexamples/internal/replay"
	"cleck/protocol"
)

// simulator builds variants of a counterexample, and screens them. Once its budget has stopped, no variant
// passes. It is for one goroutine.
type simulator struct {
	system    protocol.System
	claim     *protocol.Claim
	evaluator replay.Evaluator
	budget    *budget
}

func newSimulator(system protocol.System, claim *protocol.Claim, budget *budget) *simulator {
	return &simulator{system: system, claim: claim, evaluator: fastEvaluator(system, claim, budget), budget: budget}
}

func (s *simulator) isCounterexample(c *protocol.Counterexample) bool {
	return replay.Screen(s.evaluator, s.system, s.claim, c)
}

// run takes steps from a configuration, leaving out the activations that are not enabled. It reports false where that
// empties a step, or meets a model error. The configurations share digits with each other and with the cache of moves.
func (s *simulator) run(first protocol.Config, steps []protocol.Step) (protocol.Run, bool) {
	run := protocol.Run{Configs: []protocol.Config{first}}
	for i, step := range steps {
		enabled, err := s.evaluator.Enabled(run.Configs[i])
		if err != nil {
			return protocol.Run{}, false
		}
		next := slices.Clone(run.Configs[i])
		taken := make(protocol.Step, 0, len(step))
		for _, activation := range step {
			if move := replay.FindMove(enabled, activation); move != nil {
				next[activation.Node] = move.To
				taken = append(taken, activation)
			}
		}
		if len(taken) == 0 {
			return protocol.Run{}, false
		}
		run.Configs = append(run.Configs, next)
		run.Steps = append(run.Steps, taken)
	}
	return run, true
}

// variant returns c with another origin, first configuration and steps, and reports whether that is still a
// counterexample of c's kind. The loop of a lasso may start elsewhere than in c; the shortest that will do is taken.
func (s *simulator) variant(
	c protocol.Counterexample, origin *protocol.Run, first protocol.Config, steps []protocol.Step,
) (protocol.Counterexample, bool) {
	run, ok := s.run(first, steps)
	if !ok {
		return c, false
	}
	run.Origin = origin
	c.Run = run
	if c.Kind != protocol.LassoKind {
		return c, s.isCounterexample(&c)
	}
	last := len(steps)
	for loop := last - 1; loop >= 0 && !s.budget.stopped(); loop-- {
		c.Loop = loop
		if run.Configs[loop].Equal(run.Configs[last]) && s.isCounterexample(&c) {
			return c, true
		}
	}
	return c, false
}
