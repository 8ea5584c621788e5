package replay

import (
	"maps"
	"sort"

	"cleck/protocol"
)

// BoundUnit is what the bound of a claim counts: "step" or "round".
func BoundUnit(claim *protocol.Claim) string {
	if claim.Form == protocol.WithinRounds {
		return "round"
	}
	return "step"
}

// checkBoundRunsOut refutes "within K": the trace ends just as step or round K completes, counted from a configuration
// in P. Q is false from configuration firstP on, so any later one in P will do as well as that one.
func (r *replayer) checkBoundRunsOut(firstP int) *Flaw {
	bound := r.system.Bound(r.claim)
	unit := BoundUnit(r.claim)
	deadline, reached := r.deadline(firstP)
	if !reached {
		const message = "the trace ends before %s %d completes, counted from configuration %d"
		return flawAt(r.last, message, unit, bound, firstP)
	}
	witness := firstP
	if deadline < r.last {
		later, found := r.findLaterWitness(firstP)
		if !found {
			const message = "the trace should have ended, since the bound of %d %ss from configuration %d has run out"
			return flawAt(deadline+1, message, bound, unit, firstP)
		}
		witness = later
	}
	r.evidence.Witness = witness
	if r.claim.Form == protocol.WithinRounds {
		r.evidence.RoundEnds = r.roundEnds(witness)
	}
	return nil
}

// findLaterWitness finds the first configuration in P after another, from which the bound runs out just as the trace
// ends. Counted from a later configuration the bound runs out no sooner, so a binary search finds the only candidate.
func (r *replayer) findLaterWitness(after int) (config int, found bool) {
	var inP []int
	for config := after + 1; config <= r.last; config++ {
		if r.evidence.P[config] {
			inP = append(inP, config)
		}
	}
	first := sort.Search(len(inP), func(i int) bool {
		deadline, reached := r.deadline(inP[i])
		return !reached || deadline == r.last
	})
	if first == len(inP) {
		return 0, false
	}
	deadline, reached := r.deadline(inP[first])
	return inP[first], reached && deadline == r.last
}

// deadline returns the configuration in which step or round K completes, counted from another, if the trace gets there.
func (r *replayer) deadline(from int) (config int, reached bool) {
	bound := r.system.Bound(r.claim)
	if bound == 0 {
		return from, true
	}
	if r.claim.Form == protocol.WithinSteps {
		return from + bound, bound <= r.last-from
	}
	ends := r.roundEnds(from)
	if len(ends) < bound {
		return 0, false
	}
	return ends[bound-1], true
}

// roundEnds lists the steps that complete a round, counted from a configuration. A round is the shortest stretch of a
// run in which each node that was enabled at its start has moved or been disabled.
func (r *replayer) roundEnds(from int) []int {
	var ends []int
	pending := r.enabledNodes(from)
	for step := from + 1; step <= r.last; step++ {
		for _, activation := range r.trace.Steps[step-1] {
			delete(pending, activation.Node)
		}
		enabled := r.enabledNodes(step)
		maps.DeleteFunc(pending, func(node int, _ bool) bool { return !enabled[node] })
		if len(pending) == 0 {
			ends = append(ends, step)
			pending = enabled
		}
	}
	return ends
}

func (r *replayer) enabledNodes(config int) map[int]bool {
	nodes := map[int]bool{}
	for _, move := range r.evidence.Enabled[config] {
		nodes[move.Node] = true
	}
	return nodes
}
