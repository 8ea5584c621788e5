package engine

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic/internal/circuit"
	"cleck/symbolic/internal/schedule"
)

// helperClaims lists the claims that are hints. Like other lemmas they are proved, and never reported.
func (e *engine) helperClaims() []*claim {
	var helpers []*claim
	for _, hint := range e.problem.Hints {
		if hint.Form != ir.HelperClaim {
			continue
		}
		c := e.newClaim(&protocol.Claim{Name: hint.Name, Statement: hint.Text, Form: protocol.LeadsTo})
		c.gates = circuit.Claim{Form: protocol.LeadsTo, P: hint.Gates[0], Q: hint.Gates[1]}
		c.lemma = true
		c.helper = true
		helpers = append(helpers, c)
	}
	return helpers
}

// provedByHelper waits for each earlier helper claim that would prove a leadsto, and returns the first that holds, or nil.
//
// Premises: the helper "A leadsto B" holds, the claim's P implies A, and B implies its Q.
// Conclusion: the claim holds, since a fair run from P is one from A, so it meets B, and there Q.
func (e *engine) provedByHelper(t *schedule.Task, c *claim) (*protocol.Outcome, error) {
	if c.gates.Form != protocol.LeadsTo {
		return nil, nil
	}
	for _, helper := range e.claims[:slices.Index(e.claims, c)] {
		if !helper.helper {
			continue
		}
		covers, err := e.covers(t, helper, c)
		if err != nil {
			return nil, err
		}
		if !covers {
			continue
		}
		outcome, err := e.awaitHelper(t, c, helper)
		if err != nil || outcome.Verdict == protocol.Holds {
			return &outcome, err
		}
	}
	return nil, nil
}

func (e *engine) covers(t *schedule.Task, helper, c *claim) (bool, error) {
	if begins, err := e.implies(t, []aig.Lit{c.gates.P}, helper.gates.P); !begins {
		return false, err
	}
	return e.implies(t, []aig.Lit{helper.gates.Q}, c.gates.Q)
}

// awaitHelper returns what follows for a claim from a helper that covers it: "holds", or nothing.
func (e *engine) awaitHelper(t *schedule.Task, c, helper *claim) (protocol.Outcome, error) {
	var shortcut *schedule.Task
	t.Do(func() {
		if !c.helper {
			shortcut = e.spawn(c, e.decideIfEasy)
		}
	})
	if shortcut != nil {
		defer shortcut.Cancel()
	}

	var follows protocol.Outcome
	err := t.Await(func() bool {
		if helper.outcome.Verdict == protocol.Holds {
			follows = protocol.Outcome{Verdict: protocol.Holds, Basis: helper.outcome.Basis, Outline: outlineOfHelper(helper)}
		}
		if helper.survivor != nil && c.helperSurvivor == nil {
			c.helperSurvivor = helper
		}
		return helper.state != open || c.outcome.Verdict == protocol.Fails
	})
	return follows, err
}
