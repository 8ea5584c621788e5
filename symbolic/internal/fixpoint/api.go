package fixpoint

import (
	"context"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// Scope is the configurations that claims speak of. It is immutable, and safe to share between goroutines.
type Scope struct {
	system circuit.System
	start  protocol.Config // nil for the scope "all"
	faults int
}

// All is the scope "all". The caller has ruled out model errors.
func All(system circuit.System) *Scope { return &Scope{system: system} }

// Reachable is what is reachable from a configuration, with some faults. If anyFault, the gate for every model error
// that counts, holds somewhere in that scope, it returns a shortest run to such a place instead.
func Reachable(ctx context.Context, system circuit.System, start protocol.Config, faults int, anyFault aig.Lit, opts Options) (scope *Scope, toModelError *protocol.Run, err error) {
	err = limit.Run(func() {
		e := newEngine(ctx, system, opts)
		defer e.Close()
		toModelError = e.StartAt(start, faults, anyFault)
	})
	if err != nil || toModelError != nil {
		return nil, toModelError, err
	}
	return &Scope{system: system, start: start, faults: faults}, nil, nil
}

// Prover works on one claim.
type Prover struct {
	engine  *engine
	claim   circuit.Claim
	finding Finding
}

// NewProver returns a Prover, which must be closed.
func NewProver(ctx context.Context, scope *Scope, claim circuit.Claim, opts Options) (*Prover, error) {
	p := &Prover{claim: claim}
	err := limit.Run(func() {
		p.engine = newEngine(ctx, scope.system, opts)
		if scope.start != nil {
			p.engine.StartAt(scope.start, scope.faults, aig.False)
		}
	})
	if err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Decide returns the verdict as soon as it is known. Each gate of the core must hold from some point on in every fair run.
func (p *Prover) Decide(core []aig.Lit) (protocol.Outcome, error) {
	err := limit.Run(func() { p.finding = p.engine.Decide(p.claim, core) })
	return p.finding.Outcome, err
}

// AssumeHolds takes the place of Decide for a leadsto that is known to hold.
func (p *Prover) AssumeHolds(holds protocol.Outcome) {
	p.finding = Finding{Outcome: holds}
	if holds.WorstSteps == nil || holds.WorstRounds == nil && p.engine.opts.Rounds {
		p.finding.Improve = func() Finding { return p.engine.WorstCases(p.claim, holds) }
	}
}

// Refine does one more piece of work: the worst case in steps, then in rounds, or a shortest counterexample.
func (p *Prover) Refine() (outcome protocol.Outcome, improved bool, err error) {
	if p.Complete() {
		return p.finding.Outcome, false, nil
	}
	err = limit.Run(func() { p.finding = p.finding.Improve() })
	return p.finding.Outcome, err == nil, err
}

// Complete reports whether nothing is left for Refine.
func (p *Prover) Complete() bool { return p.finding.Improve == nil }

// HasLasso reports whether a fair lasso breaks a leadsto.
func (p *Prover) HasLasso() (found bool, err error) {
	err = limit.Run(func() { found = p.engine.HasLasso(p.claim) })
	return found, err
}

// Close gives back the Prover's memory.
func (p *Prover) Close() {
	if p.engine != nil {
		p.engine.Close()
	}
}
