// Package counterexamples checks, shrinks, stores and shows the runs that break claims.
//
// It trusts no engine: Replay judges a trace with the reference evaluator alone. A trace file carries its model, so it
// replays anywhere. Every output is a function of the trace, and the same trace always gives the same bytes.
package counterexamples

import (
	"fmt"

	"cleck/counterexamples/internal/judge"
	"cleck/protocol"
)

// Trace is a counterexample together with the system and the claim that it speaks of.
type Trace struct {
	System protocol.System
	Claim  *protocol.Claim
	protocol.Counterexample
}

// Rejection is the error for a trace that is well formed but no true counterexample.
type Rejection struct {
	// Step is the first step that is wrong, counted from 1. It is 0 where the fault lies in the start or in the whole.
	Step   int
	Reason string
}

func (r *Rejection) Error() string {
	if r.Step == 0 {
		return r.Reason
	}
	return fmt.Sprintf("step %d: %s", r.Step, r.Reason)
}

func rejection(flaw *judge.Flaw) *Rejection { return &Rejection{flaw.Step, flaw.Describe()} }

// Replay returns nil if the trace is a true counterexample, and else a *Rejection. It checks where the trace starts,
// each step, the closing of a loop, fairness, the claim and the kind. It cannot check Minimal.
func (t *Trace) Replay() error {
	if _, flaw := judge.New(t.System, t.Claim).Check(&t.Counterexample); flaw != nil {
		return rejection(flaw)
	}
	return nil
}

// ReplayOn is Replay against another model. Variables, values, rules and the claim are matched by name, and the ring,
// parameters, scope, scheduler and fairness stay those of the trace.
func (t *Trace) ReplayOn(m *protocol.Model) error {
	if flaw := judge.New(t.System, t.Claim).Shape(t.Run); flaw != nil {
		return rejection(flaw)
	}
	system := t.System
	var err error
	if system.Instance, err = m.On(t.System.Ring, t.System.Settings); err != nil {
		return err
	}
	if err := system.Validate(); err != nil {
		return &Rejection{Reason: err.Error()}
	}
	moved, err := t.stored().on(system)
	if err != nil {
		return err
	}
	return moved.Replay()
}
