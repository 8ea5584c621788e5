package verify

import (
	"math"
	"slices"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/keyset"
	"cleck/explore/internal/statespace"
	"cleck/explore/internal/step"
	"cleck/explore/internal/tarjan"
	"cleck/internal/base/limit"
	"cleck/protocol"
)

// maxRoundNodes lets a state's id and a set of nodes share one word.
const maxRoundNodes = 32

// A pair is one word: a state's id, and below it the pending nodes, which the current round still waits for. Where
// none is pending, a round begins. All pairs whose state is in the goal are merged into goalPair, which is no other
// pair's word, since no state has the id 2^32-1.
const goalPair = math.MaxUint64

func pairOf(id, pending uint64) uint64 { return id<<maxRoundNodes | pending }
func pendingOf(pair uint64) uint64     { return pair & (1<<maxRoundNodes - 1) }

// roundGraph is the product of a region with the pending nodes, as a tarjan.Graph for one worker. There a pair's key
// is its state's key followed by the pending nodes, and its id comes from the table of pairs.
//
// The value of a pair is goalValue plus the most rounds that begin outside the goal on a path from it, or
// unboundedRounds.
type roundGraph struct {
	region *region
	engine *statespace.Engine
	worker *statespace.Worker
	nodes  []step.FairnessConstraint // one for each node, so that a mask of these is a set of nodes

	pairs      *keyset.Table
	values     []uint32 // by a pair's id
	expansions int

	keyBuffer, pairBuffer, idBuffer []uint64
}

const unboundedRounds = math.MaxUint32

func (r *region) newRoundGraph() (*roundGraph, error) {
	ringSize := r.engine.System.Ring.Size()
	if ringSize > maxRoundNodes {
		return nil, limit.Errorf("rounds are counted on rings of up to %d nodes", maxRoundNodes)
	}
	g := &roundGraph{
		region: r,
		engine: r.engine,
		worker: r.engine.Workers[0],
		pairs:  keyset.NewTable(r.engine.Arena, 1),
	}
	for node := range ringSize {
		g.nodes = append(g.nodes, step.FairnessConstraint{Node: node, Rule: step.AnyRule})
	}
	return g, nil
}

func (g *roundGraph) free() {
	g.pairs.Free()
	arena.Free(g.engine.Arena, g.values)
}

// measure gives a value to every pair that the sources reach, and returns the worst case in rounds.
func (g *roundGraph) measure() (protocol.Worst, error) {
	goalIDs, err := g.addPairs([]uint64{goalPair})
	if err != nil {
		return 0, err
	}
	g.values[goalIDs[0]] = goalValue

	g.engine.BeginPhase("counting rounds")
	if err := g.region.verifier.findEnabledNodes(g.nodes); err != nil {
		return 0, err
	}
	options := tarjan.Options{KeyWidth: g.engine.Width + 1, DeepFrames: g.engine.Tuning.DeepFrames}
	search := tarjan.NewSearch(g.engine.Arena, g, &g.values, options)
	defer search.Free()

	var key []uint64
	visit := func(_ *statespace.Worker, source statespace.State) error {
		ids, err := g.addPairs([]uint64{pairOf(source.ID, 0)})
		if err != nil {
			return err
		}
		if g.values[ids[0]] != tarjan.NoValue {
			return nil
		}
		key = append(key[:0], source.Key...)
		key = append(key, 0) // no node is pending
		return search.Visit(key, ids[0])
	}
	graph := g.region.graph
	visitor := statespace.Visitor{Only: g.region.isSourceOutsideGoal, LoadsStates: true, Visit: visit}
	if err := graph.Scan(g.engine.Workers[:1], graph.Blocks(), visitor); err != nil {
		return 0, err
	}
	return worstCase(slices.Max(g.values)), nil
}

// findEnabledNodes brings v.enabledNodes up to date.
func (v *Verifier) findEnabledNodes(nodes []step.FairnessConstraint) error {
	if len(v.enabledNodes) == v.graph.Size() {
		return nil
	}
	v.Free()
	enabled, err := arena.Make[uint32](v.engine.Arena, v.graph.Size())
	if err != nil {
		return err
	}
	visit := func(worker *statespace.Worker, state statespace.State) error {
		worker.Stepper.LoadMoves(state.Key)
		enabled[state.ID] = uint32(worker.Stepper.EnabledMask(nodes))
		return nil
	}
	visitor := statespace.Visitor{LoadsStates: true, Visit: visit}
	if err := v.graph.Scan(v.engine.Workers, v.graph.Blocks(), visitor); err != nil {
		return err
	}
	v.enabledNodes = enabled
	return nil
}

// addPairs returns the ids of some pairs, and makes room for the values of those that are new.
func (g *roundGraph) addPairs(pairs []uint64) ([]uint64, error) {
	ids := statespace.Resize(&g.idBuffer, len(pairs))
	if err := g.pairs.Add(pairs, ids); err != nil {
		return nil, err
	}
	values, err := arena.Grow(g.engine.Arena, g.values, g.pairs.Len()-len(g.values))
	if err != nil {
		return nil, err
	}
	g.values = values[:g.pairs.Len()]
	return ids, nil
}

// nextPairs lists the pair after each step of the loaded state. A round begins by waiting for all enabled nodes, and
// stops waiting for one once it moves or is disabled.
func (g *roundGraph) nextPairs(pending uint64, successors []uint64) []uint64 {
	stepper := g.worker.Stepper
	if pending == 0 {
		pending = stepper.EnabledMask(g.nodes)
	}
	enabledNodes := g.region.verifier.enabledNodes
	pairs := statespace.Resize(&g.pairBuffer, len(successors))
	for position, moved := range stepper.TakenMasks(g.nodes) {
		id := successors[position]
		if g.region.isGoal(id) {
			pairs[position] = goalPair
			continue
		}
		unmoved := pending &^ moved
		pairs[position] = pairOf(id, unmoved&uint64(enabledNodes[id]))
	}
	return pairs
}

func (g *roundGraph) Successors(key []uint64) (keys, ids []uint64, err error) {
	if err := g.engine.CountExpansion(&g.expansions); err != nil {
		return nil, nil, err
	}
	width := g.engine.Width
	stateKeys, stateIDs, err := g.region.graph.Successors(g.worker, key[:width])
	if err != nil {
		return nil, nil, err
	}
	pairs := g.nextPairs(key[width], stateIDs)
	keys = g.keyBuffer[:0]
	for position, pair := range pairs {
		keys = append(keys, g.engine.KeyAt(stateKeys, position)...)
		keys = append(keys, pendingOf(pair))
	}
	g.keyBuffer = keys
	ids, err = g.addPairs(pairs)
	return keys, ids, err
}

// Evaluate counts the round that begins in a component, if one does. A cycle on which a round begins gives any number
// of them. Any other cycle lies within one round, and adds none.
func (g *roundGraph) Evaluate(component *tarjan.Component) (uint32, error) {
	if component.MaxSuccessor == unboundedRounds {
		return unboundedRounds, nil
	}
	value := max(component.MaxSuccessor, goalValue)
	switch {
	case !g.beginsRound(component):
		return value, nil
	case component.Cyclic:
		return unboundedRounds, nil
	case value == maxFiniteValue:
		return 0, errWorstCaseTooLarge
	}
	return value + 1, nil
}

func (g *roundGraph) beginsRound(component *tarjan.Component) bool {
	for i := range component.Len() {
		pending := component.Key(i)[g.engine.Width]
		if pending == 0 {
			return true
		}
	}
	return false
}

// canExceed reports whether more than some rounds can begin on a path from a pair that measure has reached.
func (g *roundGraph) canExceed(pair uint64, rounds int) bool {
	if pair == goalPair {
		return false
	}
	var id [1]uint64
	g.pairs.Find([]uint64{pair}, id[:])
	return exceeds(worstCase(g.values[id[0]]), rounds)
}

// overrun is the shortest run that is still outside the goal as a number of rounds after a source completes. The
// worst case that measure found must exceed that bound. The search keeps to the pairs from which it can be missed.
func (g *roundGraph) overrun(bound int) (protocol.Run, error) {
	search := newProductSearch(g.region.graph, func(from monitor, successors []uint64, take takeStep) {
		roundsBegun := from.roundsBegun
		if from.pending == 0 {
			roundsBegun++
		}
		for position, pair := range g.nextPairs(from.pending, successors) {
			if g.canExceed(pair, bound-int(roundsBegun)) {
				take(position, monitor{pending: pendingOf(pair), roundsBegun: roundsBegun})
			}
		}
	})
	defer search.free()
	canStart := func(id uint64) bool {
		return g.region.isSourceOutsideGoal(id) && g.canExceed(pairOf(id, 0), bound)
	}
	completesLastRound := func(row uint64) (bool, error) {
		return search.monitorOf(row) == monitor{pending: 0, roundsBegun: uint32(bound)}, nil
	}

	g.engine.BeginPhase(shortestPhase)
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
