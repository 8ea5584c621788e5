package sweep

import (
	"cmp"
	"context"
	"slices"
	"time"

	"cleck/cmd/internal/summary"
	"cleck/invariants"
	"cleck/protocol"
)

// relationTime bounds the comparison of conditions, which is a remark beside the verdicts and must not delay them much.
const relationTime = 20 * time.Second

// Difference is what an edit does under one plan.
type Difference struct {
	*invariants.Comparison
	Instance      *protocol.Instance // the new model on the ring of the Comparison
	Before, After *Results
	Changes       []summary.Change
}

// Diff checks a plan, and the same plan for an older model.
func Diff(ctx context.Context, old *protocol.Model, plan Plan, opts invariants.Options) (*Difference, error) {
	oldPlan := plan
	oldPlan.Model = old
	before, beforeErr := oldPlan.System(plan.Ring)
	after, afterErr := plan.System(plan.Ring)
	if err := cmp.Or(afterErr, beforeErr); err != nil {
		return nil, err
	}
	for _, name := range opts.Claims {
		_, inNew := plan.Model.Claim(name)
		if _, inOld := old.Claim(name); inNew != nil && inOld != nil {
			return nil, inNew
		}
	}
	d := &Difference{Instance: after.Instance}
	limited, cancel := context.WithTimeout(ctx, relationTime)
	defer cancel()
	var err error
	if d.Comparison, err = invariants.Compare(limited, before.Instance, after.Instance, opts); err != nil {
		return nil, err
	}
	if d.Before, err = runShared(ctx, oldPlan, opts); err != nil {
		return nil, err
	}
	// What was proved of one ring says nothing of the others in a sweep.
	if d.SameBehaviour = d.SameBehaviour && !plan.Sweeps(); d.SameBehaviour {
		same := *d.Before.Summary
		same.Model = plan.Model.Name
		d.After = &Results{Summary: &same}
	} else if d.After, err = runShared(ctx, plan, opts); err != nil {
		return nil, err
	}
	d.Changes = summary.Changes(d.Before.Summary, d.After.Summary)
	return d, nil
}

// runShared is Run for the claims that the plan's model has, where the options may name those of another too.
func runShared(ctx context.Context, plan Plan, opts invariants.Options) (*Results, error) {
	wanted := len(opts.Claims)
	opts.Claims = slices.DeleteFunc(slices.Clone(opts.Claims), func(name string) bool {
		_, err := plan.Model.Claim(name)
		return err != nil
	})
	if wanted == 0 || len(opts.Claims) > 0 {
		return Run(ctx, plan, opts)
	}
	header, err := plan.Header(opts)
	if err != nil {
		return nil, err
	}
	header.Claims = nil
	return &Results{Summary: header}, nil
}
