// Package judge decides whether a run is a counterexample to a claim. Replay, shrinking and explanation all ask it,
// so they cannot disagree. It accepts any input, however malformed, and reports the first flaw.
package judge

import (
	"fmt"
	"slices"

	"cleck/counterexamples/internal/why"
	"cleck/protocol"
)

// Judge checks runs of one system against one claim. It is for one goroutine.
type Judge struct {
	system protocol.System
	claim  *protocol.Claim
	oracle oracle
}

// oracle evaluates a configuration.
type oracle interface {
	moves(protocol.Config) ([]protocol.Move, error)
	holds(protocol.Config, *protocol.Condition) (bool, error)
}

type reference struct{ *protocol.Instance }

func (r reference) moves(config protocol.Config) ([]protocol.Move, error) {
	return r.At(config).AllMoves()
}

func (r reference) holds(config protocol.Config, c *protocol.Condition) (bool, error) {
	return r.At(config).Holds(c)
}

// New returns a Judge that uses the reference evaluator alone.
func New(system protocol.System, claim *protocol.Claim) *Judge {
	return &Judge{system, claim, reference{system.Instance}}
}

// Flaw is what keeps a run from being a counterexample.
type Flaw struct {
	Step   int // counted from 1; 0 for the start, or the run as a whole
	reason string
	// detail costs more than the check itself, and shrinking never asks for it.
	detail func() string
}

func flawf(step int, format string, args ...any) *Flaw {
	return &Flaw{Step: step, reason: fmt.Sprintf(format, args...)}
}

// Describe says what is wrong, and where it can, why.
func (f *Flaw) Describe() string {
	if f.detail == nil {
		return f.reason
	}
	return f.reason + "\n  " + f.detail()
}

func (j *Judge) withCondition(f *Flaw, config protocol.Config, c *protocol.Condition) *Flaw {
	f.detail = func() string {
		reason, _ := j.system.At(config).Why(c) // it has been evaluated without an error
		return why.Line(j.system.Instance, config, reason)
	}
	return f
}

func (j *Judge) withGuard(f *Flaw, config protocol.Config, a protocol.Activation) *Flaw {
	f.detail = func() string {
		reason, _ := j.system.At(config).WhyGuard(a)
		return why.Line(j.system.Instance, config, reason)
	}
	return f
}

// Finding is what the Judge saw in a true counterexample. Its slices have an entry for each configuration.
type Finding struct {
	Moves [][]protocol.Move
	P, Q  []bool
	// Witness is the configuration that the failure turns on: for a leadsto the one where P holds and the wait for Q
	// begins, and else the one where P is false.
	Witness int
	// Rounds lists the steps that complete a round, counted from Witness, for a claim with a bound in rounds.
	Rounds []int
}

// Check returns what it found in a true counterexample, or else the first flaw.
func (j *Judge) Check(c *protocol.Counterexample) (*Finding, *Flaw) {
	moves, flaw := j.path(c.Run)
	if flaw != nil {
		return nil, flaw
	}
	finding := &Finding{Moves: moves}
	if flaw := j.ending(c, moves); flaw != nil {
		return nil, flaw
	}
	if finding.P, flaw = j.truths(c.Configs, j.claim.P); flaw != nil {
		return nil, flaw
	}
	if finding.Q, flaw = j.truths(c.Configs, j.claim.Q); flaw != nil {
		return nil, flaw
	}
	if flaw := j.breach(c, finding); flaw != nil {
		return nil, flaw
	}
	return finding, nil
}

func (j *Judge) truths(configs []protocol.Config, c *protocol.Condition) ([]bool, *Flaw) {
	truths := make([]bool, len(configs))
	for i := 0; c != nil && i < len(configs); i++ {
		var err error
		if truths[i], err = j.oracle.holds(configs[i], c); err != nil {
			return nil, modelError(i, err)
		}
	}
	return truths, nil
}

func modelError(config int, err error) *Flaw {
	return flawf(config, "configuration %d is a model error: %v", config, err)
}

// Simulate takes steps from a configuration, leaving out the activations that are not enabled.
// It reports false where that empties a step, or meets a model error.
func (j *Judge) Simulate(first protocol.Config, steps []protocol.Step) (protocol.Run, bool) {
	run := protocol.Run{Configs: []protocol.Config{first}}
	for i, step := range steps {
		moves, err := j.oracle.moves(run.Configs[i])
		next, taken := slices.Clone(run.Configs[i]), make(protocol.Step, 0, len(step))
		for _, a := range step {
			if move := find(moves, a); move != nil {
				next[a.Node], taken = move.To, append(taken, a)
			}
		}
		if err != nil || len(taken) == 0 {
			return run, false
		}
		run.Configs, run.Steps = append(run.Configs, next), append(run.Steps, taken)
	}
	return run, true
}

func find(moves []protocol.Move, a protocol.Activation) *protocol.Move {
	for i := range moves {
		if moves[i].Activation == a {
			return &moves[i]
		}
	}
	return nil
}

// Retake simulates steps from a configuration, and reports whether that gives a counterexample of the same kind as c.
// The loop of a lasso may start elsewhere than in c.
func (j *Judge) Retake(c protocol.Counterexample, origin *protocol.Run, first protocol.Config, steps []protocol.Step) (protocol.Counterexample, bool) {
	run, ok := j.Simulate(first, steps)
	if !ok {
		return c, false
	}
	c.Run, c.Origin = run, origin
	if c.Kind != protocol.LassoKind {
		_, flaw := j.Check(&c)
		return c, flaw == nil
	}
	for c.Loop = len(steps) - 1; c.Loop >= 0; c.Loop-- {
		if run.Configs[c.Loop].Equal(run.Configs[len(steps)]) {
			if _, flaw := j.Check(&c); flaw == nil {
				return c, true
			}
		}
	}
	return c, false
}
