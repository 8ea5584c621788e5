package verify

import (
	"slices"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/statespace"
	"cleck/explore/internal/step"
	"cleck/explore/internal/tarjan"
	"cleck/internal/base/limit"
	"cleck/protocol"
)

// maxRoundNodes is what a nodeSet holds.
const maxRoundNodes = 32

// roundCounter gives a roundValue to each state of a region, in one pass over its components.
//
// A node is served where it moves or is disabled. A round ends once all nodes have been served since it began.
type roundCounter struct {
	region   *region
	engine   *statespace.Engine
	allNodes nodeSet

	numbers []uint32 // by state, that of its value
	values  *roundValues
	workers []roundWorker
}

type roundWorker struct {
	cache    roundValueCache
	harmless []nodeSet // a buffer
	_        [64]byte  // keeps workers on separate cache lines
}

func (r *region) newRoundCounter() (*roundCounter, error) {
	const minValueBytes = 64 << 20
	ringSize := r.engine.System.Ring.Size()
	if ringSize > maxRoundNodes {
		return nil, limit.Errorf("rounds are counted on rings of up to %d nodes", maxRoundNodes)
	}
	numbers, err := newValues[uint32](r, goalRoundValue)
	if err != nil {
		return nil, err
	}
	c := &roundCounter{
		region:   r,
		engine:   r.engine,
		allNodes: nodeSet(uint64(1)<<ringSize - 1),
		numbers:  numbers,
		workers:  make([]roundWorker, len(r.engine.Workers)),
	}
	c.values = newRoundValues(c.allNodes, max(r.engine.Arena.Room(), minValueBytes))
	for i := range c.workers {
		c.workers[i].cache.shared = c.values
		c.workers[i].harmless = make([]nodeSet, 0, 64) // whole cache lines
	}
	return c, nil
}

func (c *roundCounter) free() {
	arena.Free(c.engine.Arena, c.numbers)
}

// measure gives a value to every state that the sources reach, and returns the worst case in rounds.
func (c *roundCounter) measure() (protocol.Worst, error) {
	c.engine.BeginPhase("counting rounds")
	if err := evaluateComponents(c.region, c.engine.Workers, c.numbers, c.evaluate); err != nil {
		return 0, err
	}
	// No state has more rounds than the source from which the search reached it.
	var most uint32
	for _, value := range c.values.all() {
		most = max(most, value.rounds)
	}
	return worstRounds(most), nil
}

func worstRounds(rounds uint32) protocol.Worst {
	if rounds == unboundedRounds {
		return protocol.Unbounded
	}
	return protocol.Worst(rounds)
}

// evaluate gives the value of a strongly connected set of states, from the values of the states that it leads to.
//
// Serving a node sooner never costs a round, so a worst path first goes through all of the set's own states and edges.
// If that serves every node, it can end round after round for ever. If not, it then leaves by some edge, and the edges
// worth taking are those to the states with the most rounds: any other loses at least the one round that waiting can
// cost. Waiting for some nodes is harmless if those that the set and the edge do not serve are harmless at its end.
// If that is so for all nodes, a round that begins here costs nothing later, and is one more. It begins only once the
// nodes that are waited for have been served within the set.
func (c *roundCounter) evaluate(view *regionView, component *tarjan.Component) (uint32, error) {
	worker := &c.workers[view.worker.Index]
	served, value, err := c.followEdges(view, component)
	if err != nil {
		return 0, err
	}
	if value.rounds == unboundedRounds || component.Cyclic && served == c.allNodes {
		value.rounds = unboundedRounds
		value.harmless = append(value.harmless[:0], c.allNodes)
		return worker.cache.number(value)
	}
	withServed := value.harmless[:0] // in place: it is never longer than what has been read
	for _, set := range value.harmless {
		withServed = addLargest(withServed, set|served)
	}
	value.harmless = withServed
	if value.harmless[0] == c.allNodes {
		if value.rounds == maxFiniteValue-goalValue {
			return 0, errWorstCaseTooLarge
		}
		value.rounds++
		value.harmless[0] = served
	}
	slices.Sort(value.harmless)
	return worker.cache.number(value)
}

// followEdges finds the nodes that are served within a component, and the value of taking the best edge out of it.
func (c *roundCounter) followEdges(
	view *regionView, component *tarjan.Component,
) (served nodeSet, exit roundValue, err error) {
	const manySets = 64 // from here on, one edge may take long
	worker := &c.workers[view.worker.Index]
	exit = roundValue{rounds: 0, harmless: append(worker.harmless[:0], c.allNodes)} // a path need not leave at all
	for i := range component.Len() {
		if err := c.engine.CountExpansion(&view.expansions); err != nil {
			return 0, roundValue{}, err
		}
		successors, movers, err := view.lister.Movers(component.Key(i), component.ID(i))
		if err != nil {
			return 0, roundValue{}, err
		}
		var enabled nodeSet // each enabled node moves on some edge
		for position, id := range successors {
			moved := nodeSet(movers[position])
			enabled |= moved
			if component.Cyclic && component.Has(id) {
				served |= moved
				continue
			}
			exit.addEdge(moved, worker.cache.value(tarjan.Load(c.numbers, id)))
			if len(exit.harmless) < manySets {
				continue
			}
			if err := c.engine.CheckLimit(); err != nil {
				return 0, roundValue{}, err
			}
		}
		served |= c.allNodes &^ enabled
	}
	worker.harmless = exit.harmless
	return served, exit, nil
}

// addEdge takes into account one more edge, on which some nodes move, to a state with some value.
func (v *roundValue) addEdge(moved nodeSet, target *roundValue) {
	if target.rounds < v.rounds {
		return
	}
	if target.rounds > v.rounds {
		v.rounds = target.rounds
		v.harmless = v.harmless[:0]
	}
	for _, set := range target.harmless {
		v.harmless = addLargest(v.harmless, set|moved)
	}
}

// canExceed reports whether more than some rounds can begin on a path from a state that measure has reached, while the
// round under way waits for some nodes.
func (c *roundCounter) canExceed(id uint64, pending nodeSet, rounds int) bool {
	if c.region.isGoal(id) {
		return false
	}
	value := c.workers[0].cache.value(c.numbers[id])
	return exceeds(worstRounds(value.roundsWhileWaitingFor(pending)), rounds)
}

// overrun is the shortest run that is still outside the goal as a number of rounds after a source completes. The
// worst case that measure found must exceed that bound. The search keeps to the paths on which it can be missed.
func (c *roundCounter) overrun(bound int) (protocol.Run, error) {
	graph := c.region.graph
	var nodes []step.FairnessConstraint // one for each node, so that a mask of these is a set of nodes
	for node := range c.engine.System.Ring.Size() {
		nodes = append(nodes, step.FairnessConstraint{Node: node, Rule: step.AnyRule})
	}
	enabled, err := c.findEnabledNodes(nodes)
	if err != nil {
		return protocol.Run{}, err
	}
	defer arena.Free(c.engine.Arena, enabled)

	stepper := c.engine.Workers[0].Stepper
	search := newProductSearch(graph, func(from monitor, successors []uint64, take takeStep) {
		if from.pending == 0 {
			from.roundsBegun++
			from.pending = stepper.EnabledMask(nodes)
		}
		for position, moved := range stepper.TakenMasks(nodes) {
			id := successors[position]
			pending := nodeSet(from.pending&^moved) & enabled[id]
			if c.canExceed(id, pending, bound-int(from.roundsBegun)) {
				take(position, monitor{pending: uint64(pending), roundsBegun: from.roundsBegun})
			}
		}
	})
	defer search.free()
	canStart := func(id uint64) bool {
		return c.region.isSource(id) && c.canExceed(id, 0, bound)
	}
	completesLastRound := func(row uint64) (bool, error) {
		return search.monitorOf(row) == monitor{pending: 0, roundsBegun: uint32(bound)}, nil
	}

	c.engine.BeginPhase(shortestPhase)
	for depth := 0; !search.exhausted(); depth++ {
		if err := search.advanceFromSources(canStart); err != nil {
			return protocol.Run{}, err
		}
		end, found, err := search.leastRow(depth, completesLastRound)
		if err != nil {
			return protocol.Run{}, err
		}
		if found {
			return search.runFromScopeStart(end, depth)
		}
	}
	return protocol.Run{}, errNoCounterexample
}

// findEnabledNodes lists, by state, the enabled nodes of those in the region. The caller frees the result.
func (c *roundCounter) findEnabledNodes(nodes []step.FairnessConstraint) ([]nodeSet, error) {
	graph := c.region.graph
	enabled, err := arena.Make[nodeSet](c.engine.Arena, graph.Size())
	if err != nil {
		return nil, err
	}
	visitor := statespace.Visitor{
		Only:        func(id uint64) bool { return c.numbers[id] >= firstRoundValue },
		LoadsStates: true,
		Visit: func(worker *statespace.Worker, state statespace.State) error {
			worker.Stepper.LoadMoves(state.Key)
			enabled[state.ID] = nodeSet(worker.Stepper.EnabledMask(nodes))
			return nil
		},
	}
	if err := graph.Scan(c.engine.Workers, graph.Blocks(), visitor); err != nil {
		arena.Free(c.engine.Arena, enabled)
		return nil, err
	}
	return enabled, nil
}
