// Package counterexamples checks, shrinks, stores and shows the runs that break claims.
//
// It trusts no engine: Replay judges a trace with the reference evaluator alone. A trace file carries its model, so it
// replays anywhere. Every output is a function of the trace, and the same trace always gives the same bytes.
//
// The work is done by four internal packages, each of which imports only those before it:
//
//   - replay decides whether a run is a counterexample;
//   - shrink finds what a counterexample can do without;
//   - explain says in words why it is one;
//   - render writes that as text, HTML, SVG, DOT, TikZ or ITF.
package counterexamples

import (
	"context"
	"fmt"

	"cleck/counterexamples/internal/explain"
	"cleck/counterexamples/internal/replay"
	"cleck/counterexamples/internal/shrink"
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

// rejectFlaw puts a flaw into words.
func rejectFlaw(in *protocol.Instance, flaw *replay.Flaw) *Rejection {
	return &Rejection{Step: flaw.Step, Reason: explain.Flaw(in, flaw)}
}

// rejectf returns a rejection for which no step is to blame.
func rejectf(format string, args ...any) *Rejection {
	return &Rejection{Reason: fmt.Sprintf(format, args...)}
}

// checkWellFormed returns a *Rejection if a number in a run names no node, rule or value.
func checkWellFormed(in *protocol.Instance, run protocol.Run) error {
	if flaw := replay.CheckWellFormed(in, run); flaw != nil {
		return rejectFlaw(in, flaw)
	}
	return nil
}

// Replay returns nil if the trace is a true counterexample, and else a *Rejection. It checks where the trace starts,
// each step, the closing of a loop, fairness, the claim and the kind. It cannot check Minimal.
func (t *Trace) Replay() error {
	if _, flaw := replay.Check(t.System, t.Claim, &t.Counterexample); flaw != nil {
		return rejectFlaw(t.System.Instance, flaw)
	}
	return nil
}

// ReplayOn is Replay against another model. Variables, values, rules and the claim are matched by name, and the ring,
// parameters, scope, scheduler and fairness stay those of the trace.
func (t *Trace) ReplayOn(m *protocol.Model) error {
	if err := checkWellFormed(t.System.Instance, t.Run); err != nil {
		return err
	}
	instance, err := m.On(t.System.Ring, t.System.Settings)
	if err != nil {
		return err
	}
	system := t.System
	system.Instance = instance
	if err := system.Validate(); err != nil {
		return rejectf("%v", err)
	}
	// The stored form has names in place of numbers.
	translated, err := t.stored().resolve(system)
	if err != nil {
		return err
	}
	return translated.Replay()
}

// Shrink returns a trace of the same length and kind from which no activation can be dropped, and in which no value
// can be made plainer: moved towards the front of its domain's ByPlainness. It is deterministic.
//
// Once ctx ends it returns what it has, which is still a counterexample. So it does for a trace of over 32 steps after
// a fixed amount of work, about half a second's worth. A trace that is no counterexample comes back as it is.
func (t *Trace) Shrink(ctx context.Context) *Trace {
	if ctx.Err() != nil {
		return t
	}
	shrunk, ok := shrink.Counterexample(ctx, t.System, t.Claim, t.Counterexample)
	if !ok {
		return t
	}
	return &Trace{System: t.System, Claim: t.Claim, Counterexample: shrunk}
}
