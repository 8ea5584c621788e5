package sweep

import (
	"context"
	"time"

	"cleck/cmd/internal/summary"
	"cleck/invariants"
	"cleck/protocol"
)

// relationTime bounds the comparison of conditions, which is a remark beside the verdicts and must not delay them much.
const relationTime = 20 * time.Second

// Difference is what an edit does under one plan.
type Difference struct {
	Instance   *protocol.Instance     // the new model on the plan's own Ring
	Comparison *invariants.Comparison // of the two models on that ring; it claims no SameBehaviour in a sweep
	Before     *Results
	After      *Results
	Changes    []summary.Change
}

// Diff checks a plan, and the same plan for an older model.
func Diff(ctx context.Context, old *protocol.Model, plan Plan, opts invariants.Options) (*Difference, error) {
	oldPlan := plan
	oldPlan.Model = old
	newSystem, err := plan.System(plan.Ring)
	if err != nil {
		return nil, err
	}
	oldSystem, err := oldPlan.System(plan.Ring)
	if err != nil {
		return nil, err
	}
	if err := checkClaimNames(opts.Claims, old, plan.Model); err != nil {
		return nil, err
	}

	diff := &Difference{Instance: newSystem.Instance}
	diff.Comparison, err = compareBriefly(ctx, oldSystem.Instance, newSystem.Instance, opts)
	if err != nil {
		return nil, err
	}
	if plan.Sweeps() {
		diff.Comparison.SameBehaviour = false // what was proved of one ring says nothing of the others
	}
	diff.Before, err = runOwnClaims(ctx, oldPlan, opts)
	if err != nil {
		return nil, err
	}
	if diff.Comparison.SameBehaviour {
		diff.After = carryOver(diff.Before, plan.Model)
	} else {
		diff.After, err = runOwnClaims(ctx, plan, opts)
		if err != nil {
			return nil, err
		}
	}
	diff.Changes = summary.Changes(diff.Before.Summary, diff.After.Summary)
	return diff, nil
}

// checkClaimNames refuses a name that neither model has. The error's hint is about the new model.
func checkClaimNames(names []string, oldModel, newModel *protocol.Model) error {
	for _, name := range names {
		if hasClaim(oldModel, name) {
			continue
		}
		if _, err := newModel.Claim(name); err != nil {
			return err
		}
	}
	return nil
}

func hasClaim(model *protocol.Model, name string) bool {
	_, err := model.Claim(name)
	return err == nil
}

func compareBriefly(
	ctx context.Context, before, after *protocol.Instance, opts invariants.Options,
) (*invariants.Comparison, error) {
	ctx, cancel := context.WithTimeout(ctx, relationTime)
	defer cancel()
	return invariants.Compare(ctx, before, after, opts)
}

// carryOver gives the new model the verdicts of the old one, without a search.
//
// This is how a diff reaches holds by itself. Premises: the plan is one ring, and on it invariants.Compare has proved
// the steps, the starts and the claims of the two models to be the same. Conclusion: each claim has the same verdict
// and worst cases in both. That is sound because those depend on nothing else in a model.
func carryOver(before *Results, newModel *protocol.Model) *Results {
	same := *before.Summary
	same.Model = newModel.Name
	return &Results{Summary: &same}
}

// runOwnClaims is Run for the claims that the plan's model has, where the options may name those of another model too.
func runOwnClaims(ctx context.Context, plan Plan, opts invariants.Options) (*Results, error) {
	if len(opts.Claims) == 0 {
		return Run(ctx, plan, opts)
	}
	var own []string
	for _, name := range opts.Claims {
		if hasClaim(plan.Model, name) {
			own = append(own, name)
		}
	}
	opts.Claims = own
	if len(own) > 0 {
		return Run(ctx, plan, opts)
	}
	// There is nothing to check, but to Run an empty list would mean every claim.
	header, err := plan.Header(opts)
	if err != nil {
		return nil, err
	}
	header.Claims = nil
	return &Results{Summary: header}, nil
}
