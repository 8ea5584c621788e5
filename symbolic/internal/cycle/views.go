package cycle

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/symbolic/internal/circuit"
)

// A view is a potential whose order is found, and not given. The changes of value that a case allows it form a small
// graph, and a cycle stays inside one strongly connected component of that. So the order of the components is a
// potential, and being in one is a condition. These are new events and no more: the rules then prove what they can.

// maxViewEdges is the most changes of value for which a view is tried.
const maxViewEdges = 400

// maxNodeViewBits is the size up to which all of a node is a view.
const maxNodeViewBits = 5

type view struct {
	node int
	bits []aig.Lit // gates of the system
}

// viewSearch goes round the views, so that each gets its turn.
type viewSearch struct {
	all  []view
	next int
}

// addVariables adds the views that need no hint: each variable of each node, and each node that is small.
func (s *viewSearch) addVariables(system circuit.System) {
	for node := range system.Nodes() {
		for variable := range system.Variables() {
			s.all = append(s.all, view{node: node, bits: system.Digit(system.Bits, node, variable)})
		}
		if bits := system.NodeBits(); system.Variables() > 1 && bits <= maxNodeViewBits {
			s.all = append(s.all, view{node: node, bits: system.Bits[node*bits : (node+1)*bits]})
		}
	}
}

// addEventsFromViews reports whether some view has given new events for a case.
func (p *prover) addEventsFromViews(current eventSet) bool {
	excluded := falseFlags(p.listEvents(p.falseFlagsOf(current)))
	for range p.views.all {
		v := p.views.all[p.views.next]
		p.views.next = (p.views.next + 1) % len(p.views.all)
		if graph, small := p.listChanges(v, excluded); small && p.addEventsOf(v, graph) {
			return true
		}
	}
	return false
}

// viewGraph has a vertex for each value of a view that some step changes, or changes it to.
type viewGraph struct {
	values     []aig.Word // constants
	successors [][]int
}

func (g *viewGraph) vertexOf(word aig.Word, model aig.Valuation) int {
	value := mapGates(word, func(bit aig.Lit) aig.Lit { return aig.Constant(model.Holds(bit)) })
	vertex := slices.IndexFunc(g.values, func(known aig.Word) bool { return slices.Equal(known, value) })
	if vertex < 0 {
		vertex = len(g.values)
		g.values = append(g.values, value)
		g.successors = append(g.successors, nil)
	}
	return vertex
}

func (p *prover) listChanges(v view, assumptions []aig.Lit) (graph *viewGraph, small bool) {
	g := p.graph
	before, after := p.before(v.bits), p.after(v.bits)
	graph = &viewGraph{}
	assumptions = append(slices.Clone(assumptions), g.Equal(before, after).Not())
	for range maxViewEdges {
		if p.solve(assumptions...) == sat.Unsatisfiable {
			return graph, true
		}
		from := graph.vertexOf(before, p.steps.Model())
		to := graph.vertexOf(after, p.steps.Model())
		graph.successors[from] = append(graph.successors[from], to)
		listed := g.And(g.Equal(before, graph.values[from]), g.Equal(after, graph.values[to]))
		assumptions = append(assumptions, listed.Not())
	}
	return nil, false
}

// reachable gives, for each vertex, the vertices that it reaches. The graph is too small to need anything cleverer.
func (g *viewGraph) reachable() [][]bool {
	reaches := make([][]bool, len(g.values))
	for source := range reaches {
		reaches[source] = make([]bool, len(g.values))
		reaches[source][source] = true
		for pending := []int{source}; len(pending) > 0; pending = pending[1:] {
			for _, next := range g.successors[pending[0]] {
				if !reaches[source][next] {
					reaches[source][next] = true
					pending = append(pending, next)
				}
			}
		}
	}
	return reaches
}

// addEventsOf reports whether the components of a view's graph make any event that is new.
func (p *prover) addEventsOf(v view, graph *viewGraph) bool {
	eventsBefore := len(p.events)
	added := p.beginStage()
	reaches := graph.reachable()
	p.addRank(v, graph, reaches)
	for vertex := range graph.values {
		var component []aig.Word
		for other, value := range graph.values {
			if reaches[vertex][other] && reaches[other][vertex] {
				component = append(component, value)
			}
		}
		slices.SortFunc(component, slices.Compare) // the same set then gives the same gate
		if len(component) > 1 {
			p.addCondition(originAt(v.node), p.isAmong(p.before(v.bits), component), p.isAmong(p.after(v.bits), component))
		}
	}
	if len(p.events) == eventsBefore {
		return false
	}
	p.stages = append(p.stages, added)
	p.load(added)
	for _, d := range p.duties {
		d.witnesses = nil // they do not say whether they have the new events
	}
	return true
}

func (p *prover) isAmong(word aig.Word, values []aig.Word) aig.Lit {
	among := aig.False
	for _, value := range values {
		among = p.graph.Or(among, p.graph.Equal(word, value))
	}
	return among
}

// addRank adds a potential that falls along each edge between two components: how many vertices a value reaches.
func (p *prover) addRank(v view, graph *viewGraph, reaches [][]bool) {
	const rankBits = 10 // enough for the ends of maxViewEdges edges
	ranks := make([]int64, len(reaches))
	for vertex, reached := range reaches {
		for _, isReached := range reached {
			if isReached {
				ranks[vertex]++
			}
		}
	}
	falls := false
	for vertex, successors := range graph.successors {
		falls = falls || slices.ContainsFunc(successors, func(next int) bool { return ranks[next] < ranks[vertex] })
	}
	if !falls {
		return
	}
	rankOf := func(word aig.Word) aig.Word {
		rank := aig.Number(0, rankBits)
		for vertex, value := range graph.values {
			rank = p.graph.Choose(p.graph.Equal(word, value), aig.Number(ranks[vertex], rankBits), rank)
		}
		return rank
	}
	p.addInteger(originAt(v.node), rankOf(p.before(v.bits)), rankOf(p.after(v.bits)))
}
