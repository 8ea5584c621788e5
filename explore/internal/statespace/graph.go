package statespace

import (
	"slices"
	"sync/atomic"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/step"
	"cleck/protocol"
)

// Graph is the Space of a system's scope, with what one look at each state tells. It guarantees that
//   - if it is Complete, its states are exactly those in scope, so that every successor of one is another;
//   - otherwise its states are the first levels of the scope, and only those of the last may have other successors;
//   - the sets below are exact;
//   - in no state is a rule or a condition a model error.
type Graph struct {
	*Space
	Complete    bool
	Labels      []arena.Bits // for each condition of the program, the states that satisfy it
	Deadlocks   arena.Bits
	Transitions int64

	conditions     []*protocol.Condition // in the order of Labels
	faultFree      *Space                // in a scope with faults, the same scope without them; else nil
	labelledBlocks int                   // how many of the first blocks the fields above account for
	triedSharing   bool                  // see ShareMoves
}

// Expanded lists the states whose successors are all in the Graph. The others are its Frontier.
func (g *Graph) Expanded() []Block {
	return g.blocks[:len(g.blocks)-len(g.Frontier())]
}

// Frontier lists the last level of a Graph that is not Complete.
func (g *Graph) Frontier() []Block {
	if g.Complete {
		return nil
	}
	return g.Level(g.Levels() - 1)
}

// Satisfying is the states that satisfy one of the conditions given to Explore.
func (g *Graph) Satisfying(condition *protocol.Condition) arena.Bits {
	return g.Labels[slices.Index(g.conditions, condition)]
}

func (e *Engine) buildGraph(conditions []*protocol.Condition) (*Graph, error) {
	listing := &Listing{engine: e, conditions: conditions}
	space, err := listing.listScope()
	if err != nil {
		return nil, err
	}
	return listing.completeGraph(space)
}

func (l *Listing) completeGraph(space *Space) (*Graph, error) {
	g := l.graphOf(space)
	if err := g.labelNewBlocks(); err != nil {
		return nil, err
	}
	g.Complete = true
	l.engine.circuits.Tabulate(g.size)
	return g, nil
}

// labelTotals is what the workers gather while they label, besides the sets.
type labelTotals struct {
	transitions atomic.Int64
	modelError  Earliest
}

// labelNewBlocks extends the sets and the count of transitions to the whole Space. It fails with the earliest model
// error, if there is one. A search that stopped at a model error has that state in its Space, so no such Space becomes
// a Complete Graph.
func (g *Graph) labelNewBlocks() error {
	engine := g.Engine
	engine.BeginPhase("evaluating predicates")
	if err := g.growSets(); err != nil {
		return err
	}
	engine.sizeMoveCaches(g.size)

	var totals labelTotals
	batchesPerGroup := 4
	if len(engine.Workers) == 1 {
		batchesPerGroup = 16 // nothing is shared out, and the last batch of each group has idle lanes
	}
	groups := groupBlocks(g.blocks[g.labelledBlocks:], batchesPerGroup*step.LabelBatch)
	err := engine.Parallel(engine.Workers, len(groups), func(worker *Worker, i int) error {
		return g.labelBlocks(worker, groups[i], &totals)
	})
	if err != nil {
		return err
	}
	g.labelledBlocks = len(g.blocks)
	g.Transitions += totals.transitions.Load()

	erroneous := totals.modelError.State()
	if erroneous == nil {
		return nil
	}
	run, err := g.RunTo(erroneous.Key, erroneous.Level)
	if err != nil {
		return err
	}
	return engine.System.Diagnose(run, g.conditions)
}

// growSets gives each set a bit for every state.
func (g *Graph) growSets() error {
	if g.Labels == nil {
		g.Labels = make([]arena.Bits, g.Engine.circuits.Conditions())
	}
	words := (g.size + 63) / 64
	for _, set := range g.sets() {
		grown, err := arena.Grow(g.Engine.Arena, *set, words-len(*set))
		if err != nil {
			return err
		}
		*set = grown[:words]
	}
	return nil
}

func (g *Graph) freeSets() {
	for _, set := range g.sets() {
		arena.Free(g.Engine.Arena, *set)
		*set = nil
	}
}

func (g *Graph) sets() []*arena.Bits {
	sets := []*arena.Bits{&g.Deadlocks}
	for i := range g.Labels {
		sets = append(sets, &g.Labels[i])
	}
	return sets
}

// groupBlocks cuts a list of blocks into groups of at least some states, but for the last. Small levels are so
// labelled together, which keeps the circuit's lanes full.
func groupBlocks(blocks []Block, minStates int) [][]Block {
	var groups [][]Block
	first := 0
	states := 0
	for i, block := range blocks {
		states += block.count
		if states >= minStates || i == len(blocks)-1 {
			groups = append(groups, blocks[first:i+1])
			first = i + 1
			states = 0
		}
	}
	return groups
}

// labelBlocks labels the states of some consecutive blocks.
func (g *Graph) labelBlocks(worker *Worker, blocks []Block, totals *labelTotals) error {
	engine := g.Engine
	keys, ids, err := g.readAll(worker, blocks)
	if err != nil {
		return err
	}
	engine.countStates(len(ids))
	var transitions int64
	for from := 0; from < len(ids); from += step.LabelBatch {
		to := min(from+step.LabelBatch, len(ids))
		labels := worker.Stepper.Label(keys[from*engine.Width : to*engine.Width])
		if labels.TooManySteps {
			return step.ErrTooManySteps
		}
		transitions += labels.Steps
		selector := arena.NewSelector(ids[from:to])
		selector.AddTo(g.Deadlocks, labels.Deadlocks[:])
		for condition, set := range g.Labels {
			selector.AddTo(set, labels.Conditions[condition][:])
		}
		for lane := range arena.Bits(labels.ModelErrors[:]).Members {
			i := from + int(lane)
			totals.modelError.Offer(State{Key: engine.KeyAt(keys, i), ID: ids[i], Level: levelAt(blocks, i)})
		}
	}
	totals.transitions.Add(transitions)
	return nil
}

// readAll returns the keys and the ids of several blocks, one block after another.
func (g *Graph) readAll(worker *Worker, blocks []Block) (keys, ids []uint64, err error) {
	worker.batchKeys = worker.batchKeys[:0]
	worker.batchIDs = worker.batchIDs[:0]
	for _, block := range blocks {
		blockKeys, blockIDs, err := g.read(worker, block)
		if err != nil {
			return nil, nil, err
		}
		worker.batchKeys = append(worker.batchKeys, blockKeys...)
		worker.batchIDs = append(worker.batchIDs, blockIDs...)
	}
	return worker.batchKeys, worker.batchIDs, nil
}

// levelAt is the level of the i-th state of some blocks.
func levelAt(blocks []Block, i int) int {
	for i >= blocks[0].count {
		i -= blocks[0].count
		blocks = blocks[1:]
	}
	return blocks[0].level
}
