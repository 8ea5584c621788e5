// Package verify decides claims on a state graph, and finds their shortest counterexamples.
//
// Every argument for "holds" or "vacuous" starts from what a statespace.Graph guarantees: it has exactly the states
// in scope, each step of such a state leads to another, its labels are exact, and no state has a model error.
// Each argument is the comment of the one function that returns that verdict:
//
//	vacuous            Verifier.Decide
//	always             Verifier.always
//	closed             Verifier.closed
//	leadsto            Verifier.leadsToAtOnce and region.leadsToHolds
//	eventually always  Verifier.always and Verifier.eventuallyAlways
//
// A function that returns an error returns no verdict with it.
package verify

import (
	"errors"

	"cleck/explore/internal/statespace"
	"cleck/protocol"
)

var errNoCounterexample = errors.New("internal error: a claim fails, but no counterexample was found")

// Verifier decides the claims of one check, and keeps what several of them need. It is for one goroutine.
type Verifier struct {
	engine     *statespace.Engine
	graph      *statespace.Graph
	claims     []*protocol.Claim
	wantRounds bool // a leadsto that holds also gets its worst case in rounds

	// Each of these is nil until a claim first needs it.
	closures     map[*protocol.Condition]closure
	enabledNodes []uint32 // by state, a bit for each enabled node
}

// New returns a Verifier for some claims, with whose conditions the graph is labelled.
func New(graph *statespace.Graph, claims []*protocol.Claim, wantRounds bool) *Verifier {
	return &Verifier{engine: graph.Engine, graph: graph, claims: claims, wantRounds: wantRounds}
}

// Decide gives the outcome of one of the Verifier's claims.
//
// Premises: the claim is "closed P" or "P leadsto Q", and no state is labelled P.
// Conclusion: it is vacuous.
// Reason: the graph has every state in scope, so the claim speaks of no step and no run.
func (v *Verifier) Decide(claim *protocol.Claim) (protocol.Outcome, error) {
	if err := v.engine.CheckLimit(); err != nil {
		return protocol.Outcome{}, err
	}
	switch claim.Form {
	case protocol.Always:
		return v.always(claim.P)
	case protocol.EventuallyAlways:
		return v.eventuallyAlways(claim.P)
	}
	if v.graph.Satisfying(claim.P).Count() == 0 {
		return protocol.Outcome{Verdict: protocol.Vacuous}, nil
	}
	if claim.Form == protocol.Closed {
		return v.closed(claim.P)
	}
	return v.leadsTo(claim)
}

// holdsEverywhere reports whether every state in scope satisfies a condition.
func (v *Verifier) holdsEverywhere(condition *protocol.Condition) bool {
	return v.graph.Satisfying(condition).Count() == v.graph.Size()
}

func fails(counterexample *protocol.Counterexample) protocol.Outcome {
	return protocol.Outcome{Verdict: protocol.Fails, Counterexample: counterexample}
}

// appendStep extends a run by a step and the configuration after it.
func appendStep(run *protocol.Run, step protocol.Step, after protocol.Config) {
	run.Steps = append(run.Steps, step)
	run.Configs = append(run.Configs, after)
}

// appendRun extends a run by another that starts where it ends.
func appendRun(run *protocol.Run, more protocol.Run) {
	run.Steps = append(run.Steps, more.Steps...)
	run.Configs = append(run.Configs, more.Configs[1:]...)
}
