package main

import (
	"context"
	"slices"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/invariants"
	"cleck/protocol"
)

// advise says what to try for those of some claims that are unknown, or returns "" if none is.
func (f *searchFlags) advise(ctx context.Context, plan sweep.Plan, claims []summary.Claim) string {
	unknown := slices.DeleteFunc(slices.Clone(claims), func(c summary.Claim) bool { return c.Verdict != protocol.Unknown })
	if len(unknown) == 0 {
		return ""
	}
	someReasonHas := func(words string) bool {
		return slices.ContainsFunc(unknown, func(c summary.Claim) bool { return strings.Contains(c.Reason, words) })
	}

	var options []string
	if someReasonHas("first regression") {
		return "--timeout, which lets the other claims go on for that long"
	}
	if ctx.Err() != nil || someReasonHas("time limit") {
		options = append(options, "more time with --timeout")
	}
	if someReasonHas("memory") {
		options = append(options, "more --memory")
	}
	switch invariants.Engine(f.engine) {
	case invariants.Explicit:
		options = append(options, "--engine symbolic")
	case invariants.Symbolic:
		options = append(options, "--engine auto")
	}
	if len(f.claims) != 1 && len(plan.Model.Claims) > 1 {
		options = append(options, "one claim alone with --claim "+unknown[0].Name)
	}
	switch {
	case plan.Scope.All() && len(plan.Model.Starts) > 0:
		options = append(options, "fewer configurations with --from "+plan.Model.Starts[0])
	case plan.Scope.Faults > 0:
		options = append(options, "fewer configurations with --from "+plan.Scope.Start)
	}
	if plan.Ring.Size() > protocol.MinNodes {
		options = append(options, "a smaller -n")
	}
	if len(options) == 0 {
		return "smaller domains or a smaller bound"
	}
	if len(options) > 1 {
		options[len(options)-1] = "or " + options[len(options)-1]
	}
	return strings.Join(options, ", ")
}
