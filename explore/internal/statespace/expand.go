package statespace

import (
	"cmp"
	"slices"
	"sync/atomic"

	"cleck/explore/internal/keyset"
	"cleck/explore/internal/step"
)

// expansion is a worker's memory for expanding one block. The successors of several states go to the table together,
// so that their slots are fetched at once.
type expansion struct {
	successors []uint64 // keys that are not yet in the table
	modelError bool

	keepsEdges bool
	edges      blockEdges
	resolved   int // the targets from here on are still positions among the successors, and not ids
}

// expandLevel adds the successors of the last level, by every step. It reports whether that level has a model error.
func (s *search) expandLevel(blocks []Block) (modelError bool, err error) {
	edges := s.space.edges
	keepsEdges := edges != nil && edges.makeRoomFor(s.space.size)
	var sawModelError atomic.Bool
	err = s.forEachBlock(s.space, blocks, func(worker *Worker, block Block, keys []uint64) error {
		x := &worker.expansion
		x.reset(keepsEdges)
		for batch := range slices.Chunk(keys, step.LabelBatch*s.engine.Width) {
			if err := s.expandBatch(worker, batch); err != nil {
				return err
			}
		}
		if err := s.insertSuccessors(worker); err != nil {
			return err
		}
		if x.modelError {
			sawModelError.Store(true)
		}
		if keepsEdges {
			edges.add(block.offset, &x.edges)
		}
		return nil
	})
	return sawModelError.Load(), err
}

func (x *expansion) reset(keepsEdges bool) {
	x.successors = x.successors[:0]
	x.modelError = false
	x.keepsEdges = keepsEdges
	x.edges.clear()
	x.resolved = 0
}

// expandBatch gathers the successors of up to step.LabelBatch states.
func (s *search) expandBatch(worker *Worker, keys []uint64) error {
	engine := s.engine
	count := len(keys) / engine.Width
	load := s.findMoves(worker, keys)
	for i := range count {
		moves, err := load(i)
		if err != nil {
			return err
		}
		worker.expansion.add(moves, engine.Width)
		if len(worker.expansion.successors) < keyset.Batch*3/4*engine.Width {
			continue
		}
		if err := s.insertSuccessors(worker); err != nil {
			return err
		}
	}
	return nil
}

// findMoves evaluates some keys in the fastest way that they allow. It returns what gives the moves of the i-th.
func (s *search) findMoves(worker *Worker, keys []uint64) func(i int) (*step.MoveList, error) {
	engine := s.engine
	count := len(keys) / engine.Width
	if worker.cachedBatch != nil && worker.cachedBatch.Pays() {
		worker.cachedBatch.Evaluate(keys)
		return worker.cachedBatch.Load
	}
	if !engine.denseKeys && count >= cmp.Or(engine.Tuning.MinBatch, step.MinBatch) {
		worker.batch.Evaluate(keys)
		return worker.batch.Load
	}
	worker.Stepper.WarmCache(keys, nil)
	return func(i int) (*step.MoveList, error) {
		return &worker.Stepper.MoveList, worker.Stepper.Load(engine.KeyAt(keys, i))
	}
}

// add gathers the successors of one state.
func (x *expansion) add(moves *step.MoveList, width int) {
	if moves.HasModelError() {
		x.modelError = true // and so no Graph has this level's edges
		return
	}
	if x.keepsEdges {
		first := uint32(len(x.successors) / width)
		for _, reduced := range moves.ReducedSteps() {
			x.edges.add(first+uint32(reduced.Position), reduced.Summary)
		}
		x.edges.endState()
	}
	x.successors = append(x.successors, moves.Successors()...)
}

// insertSuccessors hands what a worker has gathered to the table.
func (s *search) insertSuccessors(worker *Worker) error {
	x := &worker.expansion
	ids := Resize(&worker.successorIDs, len(x.successors)/s.engine.Width)
	if err := s.insert(worker, x.successors, ids); err != nil {
		return err
	}
	x.successors = x.successors[:0]
	unresolved := x.edges.targets[x.resolved:]
	for i, position := range unresolved {
		unresolved[i] = uint32(ids[position])
	}
	x.resolved = len(x.edges.targets)
	return nil
}
