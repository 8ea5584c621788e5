package naive

import "cleck/protocol"

// timeUnit is what a bound or a worst case counts.
type timeUnit int

const (
	inSteps timeUnit = iota
	inRounds
)

// wait is what matters of a run that waits: it has been in P, and not in Q then or since.
type wait struct {
	state     int     // where it has got to
	completed int     // steps or rounds since the P configuration
	pending   nodeSet // enabled when the current round began, and neither moved nor disabled since
}

// waitingRuns gives every wait, with the length of the shortest trace to it. It counts time only up to maxTime.
func (g *Graph) waitingRuns(p, q stateSet, unit timeUnit, maxTime int) map[wait]int {
	lengths := map[wait]int{}
	var queue []wait
	// The waits begin at different depths, so one is queued again whenever a shorter trace reaches it.
	reach := func(w wait, length int) {
		known, reached := lengths[w]
		if !reached || length < known {
			lengths[w] = length
			queue = append(queue, w)
		}
	}
	for state := range g.Configs {
		if p[state] && !q[state] {
			reach(wait{state: state, completed: 0, pending: g.enabled[state].nodes()}, g.depth[state])
		}
	}
	for len(queue) > 0 {
		from := queue[0]
		queue = queue[1:]
		length := lengths[from]
		for _, step := range g.steps[from.state] {
			if !q[step.to] {
				reach(g.advance(from, step, unit, maxTime), length+1)
			}
		}
	}
	return lengths
}

// advance is a wait after one more step. A round ends once each node that was enabled at its start has moved or been
// disabled.
func (g *Graph) advance(from wait, step step, unit timeUnit, maxTime int) wait {
	enabled := g.enabled[step.to].nodes()
	pending := (from.pending & enabled) &^ step.fired.nodes()
	if unit == inRounds && pending != 0 {
		return wait{state: step.to, completed: from.completed, pending: pending}
	}
	return wait{state: step.to, completed: min(from.completed+1, maxTime), pending: enabled}
}

// waitingStates gives the length of the shortest trace that waits at each state where some run does.
func (g *Graph) waitingStates(p, q stateSet) map[int]int {
	lengths := map[int]int{}
	// Where steps are counted only up to 0, each state has one wait.
	for w, length := range g.waitingRuns(p, q, inSteps, 0) {
		lengths[w.state] = length
	}
	return lengths
}

// offerOverruns offers the runs that still wait when they have completed as many steps or rounds as a bound allows.
func (g *Graph) offerOverruns(counterexample *shortest, p, q stateSet, unit timeUnit, bound int) {
	for w, length := range g.waitingRuns(p, q, unit, bound) {
		if w.completed == bound {
			counterexample.offer(protocol.BoundKind, length)
		}
	}
}

// worstCase is the most steps or rounds that a run begins while it waits, where the leadsto holds.
//
// A run that completes as many as there are waiting states has begun two of them at the same state. It can repeat
// what lies between as often as it likes, so the worst case is unbounded.
func (g *Graph) worstCase(p, q stateSet, unit timeUnit, waitingStates int) protocol.Worst {
	var worst protocol.Worst
	for w := range g.waitingRuns(p, q, unit, waitingStates) {
		if w.completed == waitingStates {
			return protocol.Unbounded
		}
		begun := protocol.Worst(w.completed + 1)
		worst = max(worst, begun)
	}
	return worst
}
