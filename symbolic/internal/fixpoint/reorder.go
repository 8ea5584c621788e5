package fixpoint

import "cleck/internal/logic/bdd"

// reordering is what the last change of the variable order left.
type reordering struct {
	size int   // of the set that called for it
	work int64 // that the manager had done by then
}

// reorderIfDoubled reorders once a set that is being built has doubled. An order costs little to find while sets are
// small, and one that suits a predicate can be a hundred times better than the first.
func (e *encoding) reorderIfDoubled(set bdd.Set) {
	size := set.Size()
	if size > max(2*e.lastReorder.size, e.tuning.smallSet) || e.tuning.stress {
		e.reorder(set, size)
	}
}

// reorderIfAffordable reorders during a fixpoint, given its set and the size of that, but only as often as keeps
// reordering to a small share of the work.
func (e *encoding) reorderIfAffordable(set bdd.Set, size int) {
	const share = 8
	estimatedCost := 2 * int64(len(e.system.Bits)) * int64(max(size, e.bdds.Survivors()))
	workSince := e.bdds.Work() - e.lastReorder.work
	if size > e.tuning.smallSet && workSince > share*estimatedCost || e.tuning.stress {
		e.reorder(set, size)
	}
}

func (e *encoding) reorder(set bdd.Set, size int) {
	e.progress("reordering for a set of %d BDD nodes", size)
	e.bdds.Reorder()
	e.lastReorder = reordering{size: set.Size(), work: e.bdds.Work()}
}
