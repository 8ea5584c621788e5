package fixpoint

import (
	"cleck/internal/logic/bdd"
	"cleck/protocol"
)

// decideAlways decides "always P".
//
// Premise: no member of the scope falsifies P. Conclusion: the claim holds, by its definition. The members are exact:
// all valid rows, or the least fixpoint of the steps from the start.
func (p *Prover) decideAlways() protocol.Outcome {
	outside := p.encoding.where(p.space.members, p.claim.P.Not())
	if outside.Empty() {
		return protocol.Outcome{Verdict: protocol.Holds}
	}
	return failsMinimally(&protocol.Counterexample{Run: p.space.shortestRunTo(outside), Kind: protocol.StateKind})
}

// membersOfP is the members of the scope that satisfy the P of a closed or a leadsto.
//
// Premise: that set is empty. Conclusion: the claim is vacuous, by the definition of that verdict.
func (p *Prover) membersOfP() (inside bdd.Set, vacuous bool) {
	inside = p.encoding.where(p.space.members, p.claim.P)
	return inside, inside.Empty()
}

// decideClosed decides "closed P".
//
// Premise: postOrStay of the members that satisfy P lies among them. Conclusion: the claim holds, since postOrStay
// contains every successor. What else it contains lies in P, so anything outside P is a true successor.
func (p *Prover) decideClosed() protocol.Outcome {
	inside, vacuous := p.membersOfP()
	if vacuous {
		return protocol.Outcome{Verdict: protocol.Vacuous}
	}
	if p.space.steps.postOrStay(inside).Minus(inside).Empty() {
		return protocol.Outcome{Verdict: protocol.Holds}
	}
	return failsMinimally(&protocol.Counterexample{Run: p.space.shortestRunOutOf(inside), Kind: protocol.StepKind})
}
