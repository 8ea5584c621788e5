package symbolic

import (
	"slices"

	"cleck/internal/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// repaired tries to prove a leadsto with SAT alone, which costs little on a ring of any size. It succeeds if Q is a
// conjunction of local conditions that no step breaks, each with a node that must move while it is false and that
// makes it true by any move. Q then holds by the end of the first round.
func (c *checker) repaired(t *trial) (outcome protocol.Outcome, proved bool, err error) {
	claim := t.gates
	if claim.Form != protocol.LeadsTo && (claim.Form != protocol.WithinRounds || claim.Bound == 0) || c.Fairness == protocol.NoFairness {
		return outcome, false, nil
	}
	r := &repair{checker: c, trial: t, known: map[aig.Lit]bool{}}
	if !r.attracts(claim.Q) || r.nowhere(claim.P, claim.Q.Not()) || r.err != nil {
		return outcome, false, r.err
	}
	if outcome.Verdict = protocol.Holds; c.opts.Rounds {
		outcome.WorstRounds = new(protocol.Worst(1))
	}
	return outcome, true, nil
}

// repair is one attempt at that proof. After an error nothing more is proved.
type repair struct {
	*checker
	trial *trial
	known map[aig.Lit]bool
	err   error
}

func (r *repair) never(ask question) bool {
	if r.err != nil {
		return false
	}
	var possible bool
	possible, r.err = r.pool.exists(r.trial.ctx, urgent, ask)
	return !possible && r.err == nil
}

func (r *repair) nowhere(conditions ...aig.Lit) bool {
	return r.never(func(g *aig.Graph) *circuit.Query { return r.Somewhere(g, conditions...) })
}

// attracts proves a condition whole or, failing that, both its halves.
func (r *repair) attracts(condition aig.Lit) bool {
	proved, tried := r.known[condition]
	if !tried {
		nodes := r.Reads(condition)
		proved = len(nodes) <= circuit.Neighbourhood && slices.ContainsFunc(nodes, func(node int) bool { return r.mends(node, condition) })
		if a, b, isGate := r.Operands(condition); !proved && isGate && !condition.Negated() {
			proved = r.attracts(b) && r.attracts(a)
		}
		r.known[condition] = proved
	}
	return proved
}

// mends reports whether one node makes a condition true for good in every fair run.
func (r *repair) mends(node int, condition aig.Lit) bool {
	mustMove := func(duty circuit.Duty) bool {
		return duty.Node == node && r.nowhere(condition.Not(), duty.Enabled.Not())
	}
	return r.nowhere(condition.Not(), r.Enabled[node].Not()) &&
		r.never(func(g *aig.Graph) *circuit.Query { return r.Lingers(g, condition, node) }) &&
		slices.ContainsFunc(r.Duties(r.Fairness), mustMove) &&
		r.never(func(g *aig.Graph) *circuit.Query { return r.Leaves(g, condition, []aig.Lit{condition}) })
}
