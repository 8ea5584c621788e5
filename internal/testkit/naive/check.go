package naive

import (
	"slices"

	"cleck/protocol"
)

// Answer is an Outcome without the trace, in a form that == compares.
type Answer struct {
	Verdict                 protocol.Verdict
	Kind                    protocol.Kind
	Length                  int
	WorstSteps, WorstRounds protocol.Worst
}

// AnswerOf reduces an engine's outcome. A worst case that it lacks becomes 0.
func AnswerOf(o protocol.Outcome) Answer {
	a := Answer{Verdict: o.Verdict}
	if c := o.Counterexample; c != nil {
		a.Kind, a.Length = c.Kind, len(c.Steps)
	}
	if o.WorstSteps != nil {
		a.WorstSteps = *o.WorstSteps
	}
	if o.WorstRounds != nil {
		a.WorstRounds = *o.WorstRounds
	}
	return a
}

// offer keeps the shorter counterexample, and at equal length the earlier.
func (a *Answer) offer(kind protocol.Kind, length int) {
	if a.Verdict != protocol.Fails || length < a.Length {
		*a = Answer{Verdict: protocol.Fails, Kind: kind, Length: length}
	}
}

// Check decides a claim. It fails where P or Q is a model error in scope.
func (g *Graph) Check(claim *protocol.Claim) (Answer, error) {
	p, q := make([]bool, len(g.Configs)), make([]bool, len(g.Configs))
	for s, config := range g.Configs {
		var err error
		if p[s], err = g.system.At(config).Holds(claim.P); err == nil && claim.Q != nil {
			q[s], err = g.system.At(config).Holds(claim.Q)
		}
		if err != nil {
			return Answer{}, err
		}
	}
	a := Answer{Verdict: protocol.Holds}
	for s := range g.Configs {
		switch {
		case claim.Form == protocol.Always && !p[s]:
			a.offer(protocol.StateKind, g.depth[s])
		case claim.Form == protocol.Closed && p[s] && slices.ContainsFunc(g.edges[s], func(e edge) bool { return !p[e.to] }):
			a.offer(protocol.StepKind, g.depth[s]+1)
		case claim.Form == protocol.EventuallyAlways && !p[s] && g.enabled[s] == 0:
			a.offer(protocol.DeadlockKind, g.depth[s])
		}
	}
	switch {
	case claim.Form == protocol.Always:
	case claim.Form == protocol.EventuallyAlways:
		for s := range g.Configs {
			g.lassos(&a, point{state: s}, g.depth[s], func(t int) bool { return !p[t] }, q)
		}
	case !slices.Contains(p, true):
		a.Verdict = protocol.Vacuous
	case claim.Q != nil:
		g.leadsTo(&a, claim, p, q)
	}
	return a, nil
}

// point is a configuration and what a search remembers of the way there.
type point struct {
	state  int
	owed   mask
	count  int
	marked bool
}

// distances relaxes the given distances along steps that stay outside avoid, until none improves.
func (g *Graph) distances(dist map[point]int, avoid []bool, next func(point, edge) point) map[point]int {
	var queue []point
	for from := range dist {
		queue = append(queue, from)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, e := range g.edges[queue[0].state] {
			to := next(queue[0], e)
			if old, seen := dist[to]; !avoid[e.to] && (!seen || dist[queue[0]]+1 < old) {
				dist[to], queue = dist[queue[0]]+1, append(queue, to)
			}
		}
	}
	return dist
}

// lassos offers the shortest fair loop through a point that avoids q and is marked, or passes a mark.
func (g *Graph) lassos(a *Answer, from point, stem int, mark func(int) bool, q []bool) {
	if q[from.state] || a.Verdict == protocol.Fails && stem+1 >= a.Length {
		return
	}
	widen := map[protocol.Fairness]func(mask) mask{
		protocol.NoFairness: func(mask) mask { return 0 }, protocol.NodeFairness: mask.nodes, protocol.RuleFairness: func(m mask) mask { return m },
	}[g.system.Fairness]
	from.owed = widen(g.enabled[from.state])
	dist := g.distances(map[point]int{from: 0}, q, func(at point, e edge) point {
		return point{e.to, at.owed & widen(g.enabled[e.to]) &^ widen(e.fired), 1, at.marked || mark(e.to)}
	})
	if loop, found := dist[point{from.state, 0, 1, true}]; found {
		a.offer(protocol.LassoKind, stem+loop)
	}
}

// tick counts the steps, or the completed rounds, up to a limit.
func (g *Graph) tick(rounds bool, limit int) func(point, edge) point {
	return func(at point, e edge) point {
		if owed := at.owed & g.enabled[e.to].nodes() &^ e.fired.nodes(); rounds && owed != 0 {
			return point{state: e.to, owed: owed, count: at.count}
		}
		return point{state: e.to, owed: g.enabled[e.to].nodes(), count: min(at.count+1, limit)}
	}
}

func (g *Graph) leadsTo(a *Answer, claim *protocol.Claim, p, q []bool) {
	waiting := func(rounds bool, limit int) map[point]int {
		dist := map[point]int{}
		for s := range g.Configs {
			if p[s] && !q[s] {
				dist[point{state: s, owed: g.enabled[s].nodes()}] = g.depth[s]
			}
		}
		return g.distances(dist, q, g.tick(rounds, limit))
	}
	pending := waiting(false, 0)
	for at, length := range pending {
		if g.enabled[at.state] == 0 {
			a.offer(protocol.DeadlockKind, length)
		}
	}
	for at, length := range pending {
		g.lassos(a, point{state: at.state, marked: true}, length, func(int) bool { return true }, q)
		g.lassos(a, point{state: at.state}, g.depth[at.state], func(t int) bool { return p[t] }, q)
	}
	if bound := g.system.Bound(claim); claim.Form != protocol.LeadsTo {
		for at, length := range waiting(claim.Form == protocol.WithinRounds, bound) {
			if at.count == bound {
				a.offer(protocol.BoundKind, length)
			}
		}
	}
	if a.Verdict != protocol.Holds {
		return
	}
	// More steps or rounds than there are waiting configurations repeat one, and so can go on without end.
	worst := func(rounds bool) (most protocol.Worst) {
		for at := range waiting(rounds, len(pending)) {
			if most = max(most, protocol.Worst(at.count+1)); at.count == len(pending) {
				return protocol.Unbounded
			}
		}
		return most
	}
	a.WorstSteps, a.WorstRounds = worst(false), worst(true)
}
