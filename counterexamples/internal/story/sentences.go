package story

import (
	"fmt"
	"strings"

	"cleck/counterexamples/internal/judge"
	"cleck/counterexamples/internal/values"
	"cleck/protocol"
)

// summary says in two sentences what the run is, and how it breaks the claim.
func (s *Story) summary() string {
	c := s.Counterexample
	size := "A counterexample of %s (a shorter one may exist). "
	if c.Minimal {
		size = "A shortest counterexample: %s. "
	}
	return fmt.Sprintf(size, values.Count(len(c.Steps), "step")) + s.breach()
}

func (s *Story) breach() string {
	c, p, last := s.Counterexample, quoted(s.Claim.P), len(s.Counterexample.Steps)
	repeat := fmt.Sprintf("Steps %d to %d repeat for ever", c.Loop+1, last)
	switch last - c.Loop {
	case 1:
		repeat = fmt.Sprintf("Step %d repeats for ever", last)
	case 2:
		repeat = fmt.Sprintf("Steps %d and %d repeat for ever", c.Loop+1, last)
	}
	if s.Claim.Q == nil {
		return map[protocol.Kind]string{
			protocol.StateKind:    fmt.Sprintf("%s is false in configuration %d.", p, last),
			protocol.StepKind:     fmt.Sprintf("%s holds before step %d, and not after it.", p, last),
			protocol.DeadlockKind: fmt.Sprintf("Configuration %d is a deadlock in which %s is false.", last, p),
			protocol.LassoKind:    fmt.Sprintf("%s, and %s is false each time at configuration %d.", repeat, p, s.Witness),
		}[c.Kind]
	}
	q, premise := quoted(s.Claim.Q), ""
	if s.Claim.P.Text != "true" {
		premise = fmt.Sprintf("%s holds in configuration %d. ", p, s.Witness)
	}
	switch bound := s.In.Bound(s.Claim); {
	case c.Kind == protocol.DeadlockKind:
		return premise + fmt.Sprintf("The run stops in configuration %d, a deadlock, without reaching %s.", last, q)
	case c.Kind == protocol.LassoKind:
		return premise + fmt.Sprintf("%s without reaching %s.", repeat, q)
	case bound == 0:
		return premise + fmt.Sprintf("%s is false in configuration %d, and the bound allows no step.", q, last)
	default:
		return premise + fmt.Sprintf("After %s from configuration %d, %s has not been reached.", values.Count(bound, judge.Unit(s.Claim)), s.Witness, q)
	}
}

// quoted sets an expression apart from the sentence around it.
func quoted(c *protocol.Condition) string {
	if strings.Contains(c.Text, " ") {
		return `"` + c.Text + `"`
	}
	return c.Text
}

// ending says why a loop counts under the fairness in force.
func (s *Story) ending(finding *judge.Finding) []string {
	if !s.IsLasso() {
		return nil
	}
	if s.System.Fairness == protocol.NoFairness {
		return []string{"No fairness is assumed, so the scheduler may keep to this loop."}
	}
	subject, verb := "node", "moves"
	if s.System.Fairness == protocol.RuleFairness {
		subject, verb = "rule", "fires"
	}
	var groups values.Groups
	for _, duty := range judge.Duties(s.System.Fairness, s.Counterexample, finding.Moves) {
		outcome := fmt.Sprintf("%s in step %d", verb, duty.Fired)
		if duty.Fired == 0 {
			outcome = fmt.Sprint("is disabled by step ", duty.Disabled)
		}
		if s.System.Fairness == protocol.RuleFairness {
			outcome = s.In.Model.Rules[duty.Rule] + " " + outcome
		}
		groups.Add(outcome, duty.Node)
	}
	lines := []string{fmt.Sprintf("The loop is fair: each %s that is enabled in configuration %d %s or is disabled on the way.", subject, s.Counterexample.Loop, verb)}
	for _, outcome := range groups.Texts {
		lines = append(lines, values.Nodes(groups.Nodes[outcome])+": "+outcome)
	}
	return lines
}
