package circuit

import (
	"context"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// Problem is a system and its claims, as gates.
type Problem struct {
	System System
	Claims map[*protocol.Claim]Claim // those that were asked for, and the model's others if they could be lowered
	// ModelError holds where a rule, or a condition of a claim that was asked for, is a model error.
	ModelError aig.Lit

	// AddHints sets these.
	Hints        []Hint
	IgnoredHints []string
}

// Translate builds the gates for some claims. It takes in the model's other claims where it can. They may serve as
// lemmas, and they make the circuit, and with it each counterexample, the same whichever claims are asked for.
func Translate(ctx context.Context, system protocol.System, asked []*protocol.Claim, memory int64) (*Problem, error) {
	claims := system.Model.Claims
	program, err := system.LowerContext(ctx, protocol.Conditions(claims)...)
	if err != nil && ctx.Err() == nil {
		claims = asked
		program, err = system.LowerContext(ctx, protocol.Conditions(claims)...)
	}
	if err != nil {
		return nil, err
	}
	var terms []ir.Ref
	for _, condition := range program.Conditions {
		terms = append(terms, condition.Value, condition.Fault)
	}

	p := &Problem{Claims: map[*protocol.Claim]Claim{}}
	err = limit.Run(func() {
		ring := New(ctx, memory, program, terms...)
		p.System = System{Ring: ring, Scheduler: system.Scheduler, Fairness: system.Fairness}
		values := map[*protocol.Condition]aig.Lit{}
		faults := map[*protocol.Condition]aig.Lit{}
		for i, condition := range protocol.Conditions(claims) {
			values[condition] = ring.Terms[2*i]
			faults[condition] = ring.Terms[2*i+1]
		}
		for _, claim := range claims {
			gates := Claim{Form: claim.Form, P: values[claim.P], Q: aig.False, Bound: system.Bound(claim)}
			if claim.Q != nil {
				gates.Q = values[claim.Q]
			}
			p.Claims[claim] = gates
		}
		p.ModelError = ring.Fault
		for _, condition := range protocol.Conditions(asked) {
			p.ModelError = ring.Gates.Or(p.ModelError, faults[condition])
		}
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}
