package judge

import (
	"maps"
	"slices"

	"cleck/protocol"
)

var kindsOf = map[protocol.ClaimForm][]protocol.Kind{
	protocol.Closed:           {protocol.StepKind},
	protocol.Always:           {protocol.StateKind},
	protocol.LeadsTo:          {protocol.DeadlockKind, protocol.LassoKind},
	protocol.WithinSteps:      {protocol.DeadlockKind, protocol.LassoKind, protocol.BoundKind},
	protocol.WithinRounds:     {protocol.DeadlockKind, protocol.LassoKind, protocol.BoundKind},
	protocol.EventuallyAlways: {protocol.DeadlockKind, protocol.LassoKind},
}

// ending checks that the run ends as its kind says.
func (j *Judge) ending(c *protocol.Counterexample, moves [][]protocol.Move) *Flaw {
	last := len(c.Steps)
	switch {
	case !slices.Contains(kindsOf[j.claim.Form], c.Kind):
		return flawf(0, "a counterexample to %q has one of the kinds %q, not %q", j.claim.Statement, kindsOf[j.claim.Form], c.Kind)
	case c.Kind == protocol.StepKind && last == 0:
		return flawf(0, "no step leaves %s, since the trace has none", j.claim.P.Text)
	case c.Kind == protocol.DeadlockKind && len(moves[last]) > 0:
		a := moves[last][0].Activation
		flaw := flawf(last, "configuration %d is no deadlock: rule %s is enabled at node %d", last, j.system.Model.Rules[a.Rule], a.Node)
		return j.withGuard(flaw, c.Configs[last], a)
	case c.Kind != protocol.LassoKind:
		return nil
	case c.Loop < 0 || c.Loop >= last:
		return flawf(0, "the loop starts at configuration %d, which is not before the last one, %d", c.Loop, last)
	case !c.Configs[last].Equal(c.Configs[c.Loop]):
		return flawf(last, "the loop does not close: configuration %d should equal configuration %d, but %s", last, c.Loop, j.contrast(c.Configs[last], c.Configs[c.Loop]))
	}
	for _, duty := range Duties(j.system.Fairness, c, moves) {
		switch {
		case duty.Fired > 0 || duty.Disabled > 0:
		case j.system.Fairness == protocol.NodeFairness:
			return flawf(0, "the loop is unfair: node %d is enabled all the way round and never moves", duty.Node)
		default:
			return flawf(0, "the loop is unfair: rule %s is enabled at node %d all the way round and never fires", j.system.Model.Rules[duty.Rule], duty.Node)
		}
	}
	return nil
}

// Duty is what fairness asks of a loop: that a node, or a rule at a node, enabled where the loop starts, fires or is
// disabled. Fired and Disabled give the first step at which that happens, or 0.
type Duty struct {
	protocol.Activation
	Fired, Disabled int
}

// Duties lists what a kind of fairness asks of a lasso's loop.
func Duties(fairness protocol.Fairness, c *protocol.Counterexample, moves [][]protocol.Move) []Duty {
	var duties []Duty
	for _, move := range moves[c.Loop] {
		same := func(a protocol.Activation) bool {
			return a.Node == move.Node && (fairness == protocol.NodeFairness || a.Rule == move.Rule)
		}
		if fairness == protocol.NoFairness || len(duties) > 0 && same(duties[len(duties)-1].Activation) {
			continue
		}
		duty := Duty{Activation: move.Activation}
		for step := len(c.Steps); step > c.Loop; step-- {
			if slices.ContainsFunc(c.Steps[step-1], same) {
				duty.Fired = step
			}
			if !slices.ContainsFunc(moves[step], func(m protocol.Move) bool { return same(m.Activation) }) {
				duty.Disabled = step
			}
		}
		duties = append(duties, duty)
	}
	return duties
}

// breach checks that the run breaks the claim, and sets the finding's Witness.
func (j *Judge) breach(c *protocol.Counterexample, f *Finding) *Flaw {
	last, p := len(c.Steps), j.claim.P
	f.Witness = last
	switch {
	case j.claim.Q != nil:
		return j.wait(c, f)
	case c.Kind == protocol.LassoKind:
		if f.Witness = c.Loop + slices.Index(f.P[c.Loop:], false); f.Witness < c.Loop {
			return j.withCondition(flawf(0, "%s holds all the way round the loop", p.Text), c.Configs[c.Loop], p)
		}
	case c.Kind == protocol.StepKind && !f.P[last-1]:
		return j.withCondition(flawf(last, "it cannot leave %s, which is false before it", p.Text), c.Configs[last-1], p)
	case f.P[last]:
		return j.withCondition(flawf(last, "%s holds in the last configuration", p.Text), c.Configs[last], p)
	}
	return nil
}

// wait looks for a configuration in P from which the run misses Q.
func (j *Judge) wait(c *protocol.Counterexample, f *Finding) *Flaw {
	last, p, q := len(c.Steps), j.claim.P, j.claim.Q
	after := last + 1 // the first configuration after the last one in Q
	for after > 0 && !f.Q[after-1] {
		after--
	}
	if after > last || c.Kind == protocol.LassoKind && after > c.Loop {
		return j.withCondition(flawf(after-1, "the trace reaches %s, in configuration %d", q.Text, after-1), c.Configs[after-1], q)
	}
	if f.Witness = after + slices.Index(f.P[after:], true); f.Witness < after {
		if after > 0 && slices.Contains(f.P, true) {
			return j.withCondition(flawf(after-1, "the trace reaches %s, in configuration %d, and %s never holds later", q.Text, after-1, p.Text), c.Configs[after-1], q)
		}
		return j.withCondition(flawf(0, "%s holds nowhere in the trace", p.Text), c.Configs[0], p)
	}
	if c.Kind != protocol.BoundKind {
		return nil
	}
	bound, unit, first := j.system.Bound(j.claim), Unit(j.claim), f.Witness
	for ; f.Witness <= last; f.Witness++ {
		if !f.P[f.Witness] {
			continue
		}
		ends := j.completions(c, f, f.Witness)
		if len(ends) <= bound {
			break // a later start completes no more
		}
		if len(ends) == bound+1 && ends[bound] == last {
			if j.claim.Form == protocol.WithinRounds {
				f.Rounds = ends[1:]
			}
			return nil
		}
	}
	ends := j.completions(c, f, first)
	if len(ends) > bound {
		return flawf(ends[bound]+1, "the trace should have ended, since the bound of %d %ss from configuration %d has run out", bound, unit, first)
	}
	return flawf(last, "the trace ends before %s %d completes, counted from configuration %d", unit, bound, first)
}

// Unit is what the bound of a claim counts: "step" or "round".
func Unit(claim *protocol.Claim) string {
	if claim.Form == protocol.WithinRounds {
		return "round"
	}
	return "step"
}

// completions lists a configuration, and then each later one in which a unit of the claim's bound is complete.
func (j *Judge) completions(c *protocol.Counterexample, f *Finding, from int) []int {
	enabled := func(config int) map[int]bool {
		nodes := map[int]bool{}
		for i := 0; j.claim.Form == protocol.WithinRounds && i < len(f.Moves[config]); i++ {
			nodes[f.Moves[config][i].Node] = true
		}
		return nodes
	}
	ends, owed := []int{from}, enabled(from)
	for step := from + 1; step <= len(c.Steps); step++ {
		still := enabled(step)
		maps.DeleteFunc(owed, func(node int, _ bool) bool { return !still[node] })
		for _, a := range c.Steps[step-1] {
			delete(owed, a.Node)
		}
		if len(owed) == 0 {
			ends, owed = append(ends, step), still
		}
	}
	return ends
}
