package verify

import (
	"slices"

	"cleck/encode"
	"cleck/explore/internal/keyset"
	"cleck/explore/internal/statespace"
	"cleck/protocol"
)

// monitor is what a product search remembers of the path to a state. Each search uses only the fields that it needs.
type monitor struct {
	pending       uint64 // the nodes that the round waits for, or the fairness constraints that the loop does
	roundsBegun   uint32
	visitedSource bool
	moved         bool // the path has at least one step
}

// A monitor is stored as two words: pending, and then the rest.
const (
	monitorWords = 2

	movedBit         = 1 << 0
	visitedSourceBit = 1 << 1
	roundsShift      = 2
)

// takeStep follows the step at a position among the successors, after which the monitor is in a given state.
type takeStep func(position int, to monitor)

// monitorTransition picks the steps of the loaded state that a product search follows. It is given the ids of the
// successors.
type monitorTransition func(from monitor, successors []uint64, take takeStep)

// productSearch is a breadth-first search, on one worker, over the product of the graph with a monitor. A row is a
// state's key and a monitor. Rows are numbered in the order in which they are found, so a layer is a range of them.
type productSearch struct {
	engine     *statespace.Engine
	graph      *statespace.Graph
	worker     *statespace.Worker
	transition monitorTransition

	rows   *keyset.Table
	layers []layer

	expansions int // rows expanded, across restarts
	edges      int // steps looked at, across restarts

	queued   []uint64 // rows that are not yet in the table
	idBuffer []uint64
}

// layer is the rows from..to-1, which are at one distance. Paths start in those below startsEnd, and the others have a
// parent in the layer before.
type layer struct {
	from, startsEnd, to uint64
}

func newProductSearch(graph *statespace.Graph, transition monitorTransition) *productSearch {
	engine := graph.Engine
	return &productSearch{
		engine:     engine,
		graph:      graph,
		worker:     engine.Workers[0],
		transition: transition,
		rows:       keyset.NewTable(engine.Arena, engine.Width+monitorWords),
	}
}

func (s *productSearch) free() {
	s.rows.Free()
}

// restart forgets all rows, and begins again with one row as layer 0.
func (s *productSearch) restart(transition monitorTransition, key encode.Key, initial monitor) error {
	s.rows.Clear()
	s.layers = s.layers[:0]
	s.transition = transition
	s.enqueue(key, initial)
	if err := s.flush(); err != nil {
		return err
	}
	return s.advance()
}

func (s *productSearch) keyOf(row uint64) encode.Key {
	return s.rows.Key(row)[:s.engine.Width]
}

func (s *productSearch) monitorOf(row uint64) monitor {
	words := s.rows.Key(row)[s.engine.Width:]
	return monitor{
		pending:       words[0],
		roundsBegun:   uint32(words[1] >> roundsShift),
		visitedSource: words[1]&visitedSourceBit != 0,
		moved:         words[1]&movedBit != 0,
	}
}

func (s *productSearch) enqueue(key encode.Key, m monitor) {
	rest := uint64(m.roundsBegun) << roundsShift
	if m.visitedSource {
		rest |= visitedSourceBit
	}
	if m.moved {
		rest |= movedBit
	}
	s.queued = append(s.queued, key...)
	s.queued = append(s.queued, m.pending, rest)
}

// flush adds the queued rows that are new to the layer being built.
func (s *productSearch) flush() error {
	queued := s.queued
	s.queued = s.queued[:0]
	count := len(queued) / (s.engine.Width + monitorWords)
	return s.rows.Add(queued, statespace.Resize(&s.idBuffer, count))
}

// find looks up a row.
func (s *productSearch) find(key encode.Key, m monitor) (row uint64, found bool) {
	ids := statespace.Resize(&s.idBuffer, 1)
	s.enqueue(key, m)
	s.rows.Find(s.queued, ids)
	s.queued = s.queued[:0]
	return ids[0], ids[0] != keyset.Absent
}

// advance completes a layer: the rows added since the last one, where paths start, and then the last one's successors.
func (s *productSearch) advance() error {
	var previous layer
	if len(s.layers) > 0 {
		previous = s.layers[len(s.layers)-1]
	}
	next := layer{from: previous.to, startsEnd: uint64(s.rows.Len())}
	enqueue := func(key encode.Key, _ int, to monitor) { s.enqueue(key, to) }
	for row := previous.from; row < previous.to; row++ {
		if err := s.expand(row, enqueue); err != nil {
			return err
		}
		if err := s.flush(); err != nil {
			return err
		}
	}
	next.to = uint64(s.rows.Len())
	s.layers = append(s.layers, next)
	return nil
}

// advanceFromSources is advance for paths that may start in any state of a set. Each such state joins the layer of
// its own level, so that a row's layer is the length of the whole run to it from where the scope starts.
func (s *productSearch) advanceFromSources(canStart func(id uint64) bool) error {
	visit := func(_ *statespace.Worker, state statespace.State) error {
		s.enqueue(state.Key, monitor{})
		return s.flush()
	}
	level := s.graph.Level(len(s.layers))
	if err := s.graph.Scan(s.engine.Workers[:1], level, statespace.Visitor{Only: canStart, Visit: visit}); err != nil {
		return err
	}
	return s.advance()
}

func (s *productSearch) lastLayerIsEmpty() bool {
	last := s.layers[len(s.layers)-1]
	return last.from == last.to
}

// exhausted reports that advanceFromSources would add no more rows.
func (s *productSearch) exhausted() bool {
	return len(s.layers) >= s.graph.Levels() && s.lastLayerIsEmpty()
}

// expand visits the successors of a row. It leaves the row's state loaded.
func (s *productSearch) expand(row uint64, visit func(key encode.Key, position int, to monitor)) error {
	if err := s.engine.CountExpansion(&s.expansions); err != nil {
		return err
	}
	keys, ids, err := s.graph.Successors(s.worker, s.keyOf(row))
	if err != nil {
		return err
	}
	s.edges += len(ids)
	s.transition(s.monitorOf(row), ids, func(position int, to monitor) {
		visit(s.engine.KeyAt(keys, position), position, to)
	})
	return nil
}

// rowTest reports whether a row is one that is looked for.
type rowTest func(row uint64) (bool, error)

// leastRow finds, among the rows of a layer that match, the one with the least words. It tests only rows that are less
// than the best so far, so the last row to match is the result.
func (s *productSearch) leastRow(depth int, matches rowTest) (least uint64, found bool, err error) {
	for row := s.layers[depth].from; row < s.layers[depth].to; row++ {
		if found && encode.Compare(s.rows.Key(row), s.rows.Key(least)) > 0 {
			continue
		}
		match, err := matches(row)
		if err != nil {
			return 0, false, err
		}
		if match {
			least = row
			found = true
		}
	}
	return least, found, nil
}

// stepBetween finds the step with the fewest moves from one row to another, or nil if there is none.
func (s *productSearch) stepBetween(from, to uint64) (protocol.Step, error) {
	stepper := s.worker.Stepper
	if err := stepper.Load(s.keyOf(from)); err != nil {
		return nil, err
	}
	wantedKey := s.keyOf(to)
	if !stepper.MayReach(wantedKey) {
		return nil, nil
	}
	wantedMonitor := s.monitorOf(to)
	var best protocol.Step
	err := s.expand(from, func(key encode.Key, position int, after monitor) {
		if after == wantedMonitor && slices.Equal(key, wantedKey) {
			best = statespace.FewerMoves(best, stepper.Step(position))
		}
	})
	return best, err
}

// parentOf finds the least row of the layer before that has a step to a row, and that step. No parents are stored.
func (s *productSearch) parentOf(row uint64, depth int) (parent uint64, step protocol.Step, err error) {
	parent, found, err := s.leastRow(depth-1, func(candidate uint64) (bool, error) {
		between, err := s.stepBetween(candidate, row)
		if between != nil {
			step = between
		}
		return between != nil, err
	})
	if err != nil {
		return 0, nil, err
	}
	if !found {
		return 0, nil, errNoCounterexample
	}
	return parent, step, nil
}

// pathTo is the path to a row of a layer from the row where that path starts.
func (s *productSearch) pathTo(row uint64, depth int) (protocol.Run, error) {
	codec := s.engine.Codec
	path := protocol.Run{Configs: []protocol.Config{codec.Config(s.keyOf(row))}}
	for ; row >= s.layers[depth].startsEnd; depth-- {
		parent, step, err := s.parentOf(row, depth)
		if err != nil {
			return protocol.Run{}, err
		}
		appendStep(&path, step, codec.Config(s.keyOf(parent)))
		row = parent
	}
	slices.Reverse(path.Configs)
	slices.Reverse(path.Steps)
	return path, nil
}

// runFromScopeStart is the whole run to a row that advanceFromSources found.
func (s *productSearch) runFromScopeStart(row uint64, depth int) (protocol.Run, error) {
	path, err := s.pathTo(row, depth)
	if err != nil {
		return protocol.Run{}, err
	}
	source := s.engine.Codec.Key(path.Configs[0])
	run, err := s.graph.RunTo(source, depth-len(path.Steps))
	if err != nil {
		return protocol.Run{}, err
	}
	appendRun(&run, path)
	return run, nil
}
