package symbolic

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// withLemmas lists the trials of claims about runs. Before an "eventually always" it puts a silent trial for each
// plain leadsto that was not asked for, since such a claim is seldom within reach without them.
func (c *checker) withLemmas() []*trial {
	var trials []*trial
	var theorem *trial
	for _, claim := range slices.Backward(c.system.Model.Claims) {
		gates, translated := c.claims[claim]
		for _, t := range c.trials {
			if t.Claim == claim && !gates.Safety() {
				if trials = append(trials, t); claim.Form == protocol.EventuallyAlways {
					theorem = t
				}
			}
		}
		if theorem != nil && translated && claim.Form == protocol.LeadsTo && !slices.Contains(c.asked, claim) {
			lemma := newTrial(theorem.ctx, claim, gates, func(protocol.Outcome) {})
			lemma.ripe, lemma.lemma = theorem.ripe, true
			trials = append(trials, lemma)
		}
	}
	slices.Reverse(trials)
	return trials
}

// climb finds a core, where every fair run ends up, from some leadsto claims that hold. Each adds its Q if the core
// so far implies its P, and no step leaves that Q. Stairs that lie below the trial's own P gain nothing.
func (a *argument) climb(stairs []circuit.Claim) (core []aig.Lit) {
	claim := a.trial.gates
	gains := func(stair circuit.Claim) bool { return !claim.Waits() || !a.nowhere(claim.P, stair.Q.Not()) }
	if !slices.ContainsFunc(stairs, gains) {
		return nil
	}
	a.progress("%s: checking that earlier claims are stairs", a.trial.Name)
	for _, stair := range stairs {
		if !slices.Contains(core, stair.Q) && a.implies(core, stair.P) && a.closed(stair.Q) {
			core = append(core, stair.Q)
		}
	}
	return core
}

// follows reports whether the claim holds just because every fair run ends up in a core.
func (a *argument) follows(core []aig.Lit) bool {
	switch claim := a.trial.gates; claim.Form {
	case protocol.EventuallyAlways:
		return a.implies(core, claim.P)
	case protocol.LeadsTo:
		return len(core) > 0 && a.implies(core, claim.Q) && a.possible(claim.P)
	}
	return false
}
