package statespace

import (
	"cmp"
	"errors"

	"cleck/explore/internal/step"
)

// ShareMoves works out the moves of all states at once, for all workers, where that is likely to pay and they fit in
// memory. Otherwise the workers go on with their own caches. It is for a depth-first search that will load most states.
// No worker may be busy, and none has a state loaded afterwards.
func (g *Graph) ShareMoves() error {
	engine := g.Engine
	if !g.Complete || g.triedSharing || !g.sharingPays() || !engine.circuits.CanShareMoves() {
		return nil
	}
	g.triedSharing = true
	for _, worker := range engine.Workers {
		worker.Stepper.FreeCache() // the shared moves take its memory
	}
	shared := engine.circuits.NewSharedMoves(cmp.Or(int64(engine.Tuning.SharedMoveBytes), engine.moveBytes(g.size)))
	err := engine.Parallel(engine.Workers, engine.System.Ring.Size(), func(worker *Worker, node int) error {
		return g.collectViews(worker, shared.NewCollector(node))
	})
	if err == nil {
		shared.Share()
		return nil
	}
	shared.Discard()
	if errors.Is(err, step.ErrTooManyViews) {
		return nil
	}
	return err
}

// sharingPays reports whether the runs of circuits that sharing saves are likely to outweigh its pass over the states.
// In a small scope, the memory that it may take would seldom hold the views.
func (g *Graph) sharingPays() bool {
	const minStates = 1 << 18
	return g.Engine.Tuning.SharedMoveBytes > 0 || g.Engine.hasLargeCircuits() && g.size >= minStates
}

// collectViews gives every state to the Collector of one node.
func (g *Graph) collectViews(worker *Worker, collector *step.Collector) error {
	for _, block := range g.blocks {
		if err := g.Engine.CheckLimit(); err != nil {
			return err
		}
		keys, err := g.readKeys(worker, block)
		if err != nil {
			return err
		}
		if err := collector.Add(keys); err != nil {
			return err
		}
	}
	return collector.Finish()
}
