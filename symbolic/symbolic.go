// Package symbolic decides claims without listing configurations.
//
// The IR of a model becomes one circuit. Over all configurations, SAT queries decide closure and look for
// counterexamples, shortest first, while BDD fixpoints try to prove what they do not refute. A scope that starts
// somewhere is left to the BDDs. A claim holds only by an unsatisfiable query or a finished fixpoint, model errors are
// ruled out before any verdict, and an outcome depends on timing only where a limit cut the work short.
//
// SAT queries run in copies of the calling program: see docs/symbolic.md.
package symbolic

import (
	"context"
	"runtime"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic/internal/circuit"
)

// Options say how to use the machine, and what to find out. The zero Options are ready to use.
type Options struct {
	Workers  int                 // cores to keep busy; 0 means all
	Memory   int64               // bytes for BDDs and solvers together; 0 means 4 GiB
	Rounds   bool                // also find the worst case of a leadsto in rounds
	Solver   string              // "gophersat", which is the default, or "cadical"
	Progress func(status string) // may be nil; never called concurrently with itself or with report
}

const defaultMemory = 4 << 30

func (o Options) withDefaults() Options {
	if o.Workers <= 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	if o.Memory <= 0 {
		o.Memory = defaultMemory
	}
	return o
}

// The shares of the memory.
func (o Options) satMemory() int64 { return o.Memory / 4 }
func (o Options) bddMemory() int64 { return o.Memory - o.satMemory() }

// problem is a system and its claims, as gates.
type problem struct {
	circuit.System
	claims map[*protocol.Claim]circuit.Claim
	fault  aig.Lit // a rule, or a condition of a claim that was asked for, is a model error
}

// translate also takes in the model's other claims where it can. They may serve as lemmas, and they make the circuit,
// and with it each counterexample, the same whichever claims are asked for.
func translate(ctx context.Context, system protocol.System, asked []*protocol.Claim, memory int64) (*problem, error) {
	claims := system.Model.Claims
	program, err := lower(ctx, system.Instance, claims)
	if err != nil && ctx.Err() == nil {
		claims = asked
		program, err = lower(ctx, system.Instance, claims)
	}
	if err != nil {
		return nil, err
	}
	var terms []ir.Ref
	index := map[*protocol.Condition]int{}
	for i, condition := range protocol.Conditions(claims) {
		index[condition], terms = len(terms), append(terms, program.Conditions[i].Value, program.Conditions[i].Fault)
	}
	p := &problem{claims: map[*protocol.Claim]circuit.Claim{}}
	return p, limit.Run(func() {
		ring := circuit.New(ctx, memory, program, terms...)
		p.System, p.fault = circuit.System{Ring: ring, Scheduler: system.Scheduler, Fairness: system.Fairness}, ring.Fault
		for _, claim := range claims {
			gates := circuit.Claim{Form: claim.Form, P: ring.Terms[index[claim.P]], Bound: system.Bound(claim)}
			if claim.Q != nil {
				gates.Q = ring.Terms[index[claim.Q]]
			}
			p.claims[claim] = gates
		}
		for _, condition := range protocol.Conditions(asked) {
			p.fault = ring.Gates.Or(p.fault, ring.Terms[index[condition]+1])
		}
	})
}

// lower does not wait for Instance.Lower, which cannot be stopped, beyond the end of ctx.
func lower(ctx context.Context, in *protocol.Instance, claims []*protocol.Claim) (*ir.Program, error) {
	var program *ir.Program
	done := make(chan error, 1)
	go func() {
		var err error
		program, err = in.Lower(protocol.Conditions(claims)...)
		done <- err
	}()
	select {
	case err := <-done:
		return program, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}
