package step

import (
	"math"
	"math/bits"
	"sync/atomic"

	"cleck/explore/internal/arena"
)

// SharedMoves has the moves of every view that occurs in some packed keys. One Collector for each node fills it. After
// Share it never changes, so all Steppers read it without a lock.
//
// It is for a depth-first search, which cannot tell what it will load next. A cache would then run a circuit for one
// view at a time, and again on each worker. A Collector runs it for 64.
type SharedMoves struct {
	circuits *Circuits
	room     atomic.Int64 // the bytes that it may still take
	nodes    []nodeViews
	moves    []uint64 // those of all nodes, once they are shared
}

// nodeViews is a hash table of one node's views, with linear probing. Views are compared whole, so a hash never decides
// a move.
type nodeViews struct {
	slots []viewSlot  // at most three quarters are in use
	lists []viewMoves // by number; most views have the same moves as some other
	moves []uint64    // of the lists, as in a viewTable, until Share joins those of all nodes
}

// narrowView is the codes of a view, in half the room.
type narrowView struct{ left, own, right uint32 }

const maxNarrowCodeBits = 32

func (v *view) narrow() narrowView {
	return narrowView{left: uint32(v.left), own: uint32(v.own), right: uint32(v.right)}
}

func (v narrowView) widen() view {
	return view{left: uint64(v.left), own: uint64(v.own), right: uint64(v.right)}
}

// viewSlot is a view, and the number of its list of moves.
type viewSlot struct {
	view narrowView
	list uint32
}

const (
	viewSlotBytes = 16

	vacantList = 0 // the slot holds no view
	queuedList = 1 // its Collector has yet to evaluate it
)

// CanShareMoves reports whether the keys are packed, and their codes fit a narrowView.
func (c *Circuits) CanShareMoves() bool {
	return c.ranks == nil && c.codec.CodeBits() <= maxNarrowCodeBits
}

// NewSharedMoves returns SharedMoves that have no view yet, and may take some bytes. CanShareMoves must be true.
func (c *Circuits) NewSharedMoves(maxBytes int64) *SharedMoves {
	m := &SharedMoves{circuits: c, nodes: make([]nodeViews, len(c.nodes))}
	m.room.Store(min(maxBytes, math.MaxUint32)) // so 32 bits number the lists and the moves
	for node := range m.nodes {
		m.nodes[node] = nodeViews{
			slots: make([]viewSlot, 1),
			lists: []viewMoves{vacantList: {status: vacant}, queuedList: {status: queued}},
		}
	}
	return m
}

// Share has all Steppers look here first. No Collector and no Stepper may be at work.
func (m *SharedMoves) Share() {
	for node := range m.nodes {
		views := &m.nodes[node]
		for number := range views.lists {
			views.lists[number].movesAt += uint32(len(m.moves))
		}
		m.moves = append(m.moves, views.moves...)
		views.moves = nil
	}
	m.circuits.shared = m
}

// Discard frees SharedMoves that will not be shared.
func (m *SharedMoves) Discard() {
	for _, views := range m.nodes {
		arena.Free(m.circuits.cacheMemory, views.slots)
	}
	m.nodes = nil
}

// firstSlot is where the search for a view begins.
func (t *nodeViews) firstSlot(v narrowView) int {
	hash := hashOfView(uint64(v.left), uint64(v.own), uint64(v.right))
	slot, _ := bits.Mul64(hash, uint64(len(t.slots)))
	return int(slot)
}

// probe goes from a view's first slot to the one that has it, or else to the vacant one where it belongs.
func (t *nodeViews) probe(v narrowView, index int) *viewSlot {
	for {
		slot := &t.slots[index]
		if slot.view == v || slot.list == vacantList {
			return slot
		}
		index++
		if index == len(t.slots) {
			index = 0
		}
	}
}

// find is probe for a caller that has not prefetched the first slot.
func (t *nodeViews) find(v narrowView) *viewSlot {
	return t.probe(v, t.firstSlot(v))
}

// prefetch has the processor fetch a slot. The compiler keeps an atomic load, though its result is dropped.
func (t *nodeViews) prefetch(index int) {
	atomic.LoadUint32(&t.slots[index].list)
}

// lookUp gives the view of each node its moves, and reports whether it had them all. firstSlots is a buffer.
func (m *SharedMoves) lookUp(views []view, firstSlots []int) bool {
	for node := range views {
		firstSlots[node] = m.nodes[node].firstSlot(views[node].narrow())
	}
	for node, index := range firstSlots {
		m.nodes[node].prefetch(index)
	}
	for node, index := range firstSlots {
		table := &m.nodes[node]
		slot := table.probe(views[node].narrow(), index)
		if slot.list <= queuedList {
			return false
		}
		views[node].viewMoves = table.lists[slot.list]
	}
	return true
}
