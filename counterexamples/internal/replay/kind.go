package replay

import (
	"slices"

	"cleck/protocol"
)

// kindsOf lists the kinds of counterexample that each form of claim has.
var kindsOf = map[protocol.ClaimForm][]protocol.Kind{
	protocol.Closed:           {protocol.StepKind},
	protocol.Always:           {protocol.StateKind},
	protocol.LeadsTo:          {protocol.DeadlockKind, protocol.LassoKind},
	protocol.WithinSteps:      {protocol.DeadlockKind, protocol.LassoKind, protocol.BoundKind},
	protocol.WithinRounds:     {protocol.DeadlockKind, protocol.LassoKind, protocol.BoundKind},
	protocol.EventuallyAlways: {protocol.DeadlockKind, protocol.LassoKind},
}

// checkKind checks that the trace's kind suits the claim, and that the run ends as that kind says.
// A deadlock or a lasso that passes is a whole, fair run. The other kinds need only be the beginning of a run.
func (r *replayer) checkKind() *Flaw {
	kinds := kindsOf[r.claim.Form]
	if !slices.Contains(kinds, r.trace.Kind) {
		return flawf("a counterexample to %q has one of the kinds %q, not %q", r.claim.Statement, kinds, r.trace.Kind)
	}
	switch r.trace.Kind {
	case protocol.StepKind:
		if r.last == 0 {
			return flawf("no step leaves %s, since the trace has none", r.claim.P.Text)
		}
	case protocol.DeadlockKind:
		return r.checkDeadlock()
	case protocol.LassoKind:
		return r.checkLasso()
	}
	return nil
}

// checkDeadlock checks that no rule is enabled in the last configuration. A run that ends so is fair.
func (r *replayer) checkDeadlock() *Flaw {
	enabled := r.evidence.Enabled[r.last]
	if len(enabled) == 0 {
		return nil
	}
	activation := enabled[0].Activation
	flaw := flawAt(r.last, "configuration %d is no deadlock: rule %s is enabled at node %d",
		r.last, r.system.Model.Rules[activation.Rule], activation.Node)
	return flaw.withGuard(activation, r.trace.Configs[r.last])
}

// checkLasso checks that the run ends in a loop of at least one step, and that repeating it for ever is fair.
func (r *replayer) checkLasso() *Flaw {
	loop := r.trace.Loop
	if loop < 0 || loop >= r.last {
		return flawf("the loop starts at configuration %d, which is not before the last one, %d", loop, r.last)
	}
	configs := r.trace.Configs
	if !configs[r.last].Equal(configs[loop]) {
		return flawAt(r.last, "the loop does not close: configuration %d should equal configuration %d, but %s",
			r.last, loop, firstDifference(r.system.Instance, configs[r.last], configs[loop]))
	}
	return r.checkFairness()
}
