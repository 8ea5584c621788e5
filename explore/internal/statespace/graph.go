package statespace

import (
	"slices"
	"sync/atomic"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/step"
	"cleck/protocol"
)

// Graph is the Space of a system's scope, with what one look at each state tells. It guarantees that
//   - its states are exactly those in scope, so that every successor of one is another;
//   - the sets below are exact;
//   - in no state is a rule or a condition a model error.
type Graph struct {
	*Space
	Labels      []arena.Bits // for each condition of the program, the states that satisfy it
	Deadlocks   arena.Bits
	Transitions int64

	conditions []*protocol.Condition // in the order of Labels
	faultFree  *Space                // in a scope with faults, the same scope without them; else nil
}

// Satisfying is the states that satisfy one of the conditions given to Explore.
func (g *Graph) Satisfying(condition *protocol.Condition) arena.Bits {
	return g.Labels[slices.Index(g.conditions, condition)]
}

func (e *Engine) buildGraph(conditions []*protocol.Condition) (*Graph, error) {
	g := &Graph{conditions: conditions}
	scope := e.System.Scope
	var err error
	switch {
	case scope.All() && e.store == nil:
		g.Space = e.allRanks()
	case scope.All():
		g.Space, err = e.reachable(scope, seedWithAll)
	case scope.Faults == 0:
		g.Space, err = e.reachable(scope, seedWithStart)
	default:
		g.faultFree, err = e.reachable(protocol.Scope{Start: scope.Start}, seedWithStart)
		if err != nil {
			return nil, err
		}
		g.Space, err = e.reachable(scope, seedWithFaults(g.faultFree))
	}
	if err != nil {
		return nil, err
	}
	if err := g.label(); err != nil {
		return nil, err
	}
	return g, nil
}

// labelTotals is what the workers gather while they label, besides the sets.
type labelTotals struct {
	transitions atomic.Int64
	modelError  Earliest
}

// label fills the sets and counts the transitions. It fails with the earliest model error, if there is one. A search
// that stopped at a model error has that state in its Space, so no incomplete Space gets past here.
func (g *Graph) label() error {
	engine := g.Engine
	engine.BeginPhase("evaluating predicates")
	if err := g.allocateSets(); err != nil {
		return err
	}
	engine.sizeMoveCaches(g.size)

	var totals labelTotals
	groups := groupBlocks(g.blocks, 8*step.LabelBatch)
	err := engine.Parallel(engine.Workers, len(groups), func(worker *Worker, i int) error {
		return g.labelBlocks(worker, groups[i], &totals)
	})
	if err != nil {
		return err
	}
	g.Transitions = totals.transitions.Load()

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

func (g *Graph) allocateSets() error {
	deadlocks, err := arena.NewBits(g.Engine.Arena, g.size)
	if err != nil {
		return err
	}
	g.Deadlocks = deadlocks
	for range g.Engine.program.Conditions {
		label, err := arena.NewBits(g.Engine.Arena, g.size)
		if err != nil {
			return err
		}
		g.Labels = append(g.Labels, label)
	}
	return nil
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
		labels, err := worker.Stepper.Label(keys[from*engine.Width : to*engine.Width])
		if err != nil {
			return err
		}
		transitions += labels.Steps
		g.Deadlocks.AddSelected(ids[from:to], labels.Deadlocks[:])
		for condition, set := range g.Labels {
			set.AddSelected(ids[from:to], labels.Conditions[condition][:])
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
