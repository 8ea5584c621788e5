package symbolic

import (
	"cleck/internal/logic/aig"
	"cleck/symbolic/internal/circuit"
)

// argument is a proof of a trial's claim that is made of SAT queries, one after another. Each of its methods reports
// true only for what has been proved, and after an error proves nothing more.
type argument struct {
	*checker
	trial *trial
	err   error
}

// decide reports whether a query is known to be satisfiable, or known not to be.
func (a *argument) decide(satisfiable bool, ask question) bool {
	if a.err != nil {
		return false
	}
	var found bool
	found, a.err = a.pool.exists(a.trial.ctx, urgent, ask)
	return a.err == nil && found == satisfiable
}

func (a *argument) never(ask question) bool { return a.decide(false, ask) }

func (a *argument) nowhere(conditions ...aig.Lit) bool { return a.never(a.somewhere(conditions...)) }

func (a *argument) possible(conditions ...aig.Lit) bool {
	return a.decide(true, a.somewhere(conditions...))
}

func (a *argument) implies(premises []aig.Lit, conclusion aig.Lit) bool {
	return a.nowhere(append([]aig.Lit{conclusion.Not()}, premises...)...)
}

func (a *argument) closed(predicate aig.Lit) bool {
	if a.err != nil {
		return false
	}
	exit := a.leaving(a.trial.ctx, predicate)
	a.err = exit.err
	return exit == answer{}
}

// finish deals with the error, if there was one.
func (a *argument) finish() {
	if a.err != nil {
		a.interrupt(a.trial.ctx, a.err, a.trial)
	}
}

// somewhere asks for a configuration where some gates hold.
func (p *problem) somewhere(conditions ...aig.Lit) question {
	return func(g *aig.Graph) *circuit.Query { return p.Somewhere(g, conditions...) }
}
