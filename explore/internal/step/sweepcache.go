package step

import (
	"math/bits"
	"sync/atomic"
)

// sweepCache has the moves of the views that one worker has met in a sweep, by the kind of their node. Views are
// compared whole, so a hash never decides a move.
type sweepCache struct {
	indexes []viewIndex // by kind
	views   []view      // of all kinds; the first only stands for noView
	// moves has, for each view, the labels of its moves and then the node's code after each. Unlike a difference
	// between keys, a code is the same at every place in the ring.
	moves []uint64

	slots   int // of all indexes
	lookups int // since it was last emptied
	givenUp bool
}

// viewIndex is a hash table, with linear probing, of positions in sweepCache.views.
type viewIndex struct {
	slots []uint32 // a power of two
	shift uint     // turns a hash into the first slot to probe
	count int
}

const (
	// noView is the position in an empty slot.
	noView = 0
	// slotsPerView is so many that about nine views in ten are in the first slot that is probed.
	slotsPerView = 4
	// minLookupsPerView is where a sweepCache begins to be faster than a Batch.
	minLookupsPerView = 16
)

func newSweepCache() *sweepCache {
	return &sweepCache{views: make([]view, noView+1)}
}

func (c *sweepCache) bytes() int64 {
	const slotBytes, viewBytes, wordBytes = 4, 32, 8
	return int64(c.slots*slotBytes + cap(c.views)*viewBytes + cap(c.moves)*wordBytes)
}

// empty forgets all views. It gives the cache up for good if they have seldom come again.
func (c *sweepCache) empty() {
	paid := c.lookups >= minLookupsPerView*len(c.views)
	*c = *newSweepCache()
	c.givenUp = !paid
}

// find writes the position of each of up to LabelBatch views of one kind. It appends those that are new to c.views, and
// returns them for the caller to evaluate.
func (c *sweepCache) find(kind int, wanted []view, positions []uint32) (added []view) {
	c.lookups += len(wanted)
	index := c.indexOf(kind, len(wanted))
	known := len(c.views)
	var buffer [LabelBatch]uint8
	for _, i := range c.tryFirstSlots(index, wanted, positions, &buffer) {
		slot := c.slotOf(index, &wanted[i])
		if *slot == noView {
			*slot = uint32(len(c.views))
			c.views = append(c.views, wanted[i])
			index.count++
		}
		positions[i] = *slot
	}
	return c.views[known:]
}

// tryFirstSlots writes the position in each view's first slot, and lists in a buffer the views for which that is wrong.
// Each loop is short and has no branch that depends on a view, so the processor waits for the memory of many at once.
func (c *sweepCache) tryFirstSlots(
	index *viewIndex, wanted []view, positions []uint32, buffer *[LabelBatch]uint8,
) []uint8 {
	slots := index.slots
	views := c.views
	for i := range wanted {
		positions[i] = uint32(index.firstSlot(&wanted[i]))
	}
	for i, slot := range positions {
		positions[i] = slots[slot]
	}
	for _, position := range positions {
		atomic.LoadUint32(&views[position].movesAt) // a prefetch, as in package keyset
	}
	misses := 0
	for i, position := range positions {
		buffer[misses] = uint8(i) // kept only if it is counted
		misses += oneIf(position == noView) | oneIf(views[position].differenceFrom(&wanted[i]) != 0)
	}
	return buffer[:misses]
}

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// slotOf returns the slot of a view, or the empty one where it belongs.
func (c *sweepCache) slotOf(index *viewIndex, v *view) *uint32 {
	for i := index.firstSlot(v); ; i++ {
		slot := &index.slots[i&uint64(len(index.slots)-1)]
		if *slot == noView || c.views[*slot].differenceFrom(v) == 0 {
			return slot
		}
	}
}

func (x *viewIndex) firstSlot(v *view) uint64 {
	return hashOfView(v.left, v.own, v.right) >> (x.shift & 63)
}

// indexOf returns the index of a kind, with room for some more views.
func (c *sweepCache) indexOf(kind, more int) *viewIndex {
	for len(c.indexes) <= kind {
		c.indexes = append(c.indexes, viewIndex{})
	}
	index := &c.indexes[kind]
	wanted := slotsPerView * (index.count + more)
	if wanted <= len(index.slots) {
		return index
	}
	old := index.slots
	indexBits := bits.Len(uint(wanted - 1))
	index.slots = make([]uint32, 1<<indexBits)
	index.shift = uint(64 - indexBits)
	c.slots += len(index.slots) - len(old)
	for _, position := range old {
		if position != noView {
			*c.slotOf(index, &c.views[position]) = position
		}
	}
	return index
}
