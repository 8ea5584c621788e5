package step

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"cleck/explore/internal/arena"
)

// view is what one node reads of a configuration and, as an entry of a viewTable, where its moves are.
type view struct {
	left, own, right uint64 // codes; those of the neighbours have only the bits that the node reads
	viewMoves
}

// viewMoves says where the moves of a view are.
type viewMoves struct {
	movesAt     uint32 // in the moves of its table
	moveCount   uint16
	status      viewStatus
	disturbance disturbance
}

// differenceFrom is 0 exactly if two views have the same codes. It takes no branch.
func (v *view) differenceFrom(other *view) uint64 {
	return (v.left ^ other.left) | (v.own ^ other.own) | (v.right ^ other.right)
}

type viewStatus uint8

const (
	vacant    viewStatus = iota // the entry holds no view
	queued                      // its moves come with the next evaluation
	evaluated                   // its moves are known
	erroneous                   // a rule is a model error, and it has no moves
)

// cacheSet is the two entries where a view can be, the newer first. It fills one cache line of the processor.
type cacheSet [2]view

const (
	setBytes        = 64
	moveBytesPerSet = setBytes / 2 // what viewTable.moves may take before the table is emptied
	minSetsPerNode  = 256
)

// find returns the entry of a view, or nil.
func (set *cacheSet) find(wanted *view) *view {
	for i := range set {
		entry := &set[i]
		if entry.differenceFrom(wanted) == 0 && entry.status != vacant {
			return entry
		}
	}
	return nil
}

// insert adds an entry, and drops the older of the two.
func (set *cacheSet) insert(entry view) {
	set[1] = set[0]
	set[0] = entry
}

// viewTable is a two-way set-associative cache of the moves of some nodes' views, for one goroutine at a time. Views
// are compared whole, so a hash never decides a move.
type viewTable struct {
	memory   *arena.Arena
	maxBytes *atomic.Int64
	nodes    int

	sets  []cacheSet // as many for each node, a power of two, node after node
	shift uint       // turns a hash into one of a node's sets

	// moves has, for each view that was evaluated, the labels of its moves and then what each adds to a key. It lies in
	// movesMemory until it outgrows that.
	moves       []uint64
	movesMemory []uint64

	misses         int
	missesAtGrowth int
	maintainAt     int // a number of misses
}

func hashOfView(left, own, right uint64) uint64 {
	hi, lo := bits.Mul64((left*0x9e3779b97f4a7c15+own)^0x2d358dccaa6c78a5, right^0x8bb84b93962eacc9)
	return (hi ^ lo) * 0x4b33a62ed433d4a3
}

// setOf is where a view of a node belongs.
func (t *viewTable) setOf(node int, left, own, right uint64) *cacheSet {
	hash := hashOfView(left, own, right)
	firstOfNode := uint64(node) << ((64 - t.shift) & 63)
	return &t.sets[firstOfNode|hash>>(t.shift&63)]
}

// maintain now and then resizes or empties the table. Views that were found before are void afterwards.
func (t *viewTable) maintain() {
	if t.misses >= t.maintainAt {
		t.growOrEmpty()
	}
}

// growOrEmpty enlarges a table that misses often. Failing that, it starts afresh if the moves of dropped views have
// piled up.
func (t *viewTable) growOrEmpty() {
	sets := len(t.sets)
	t.maintainAt = t.misses + max(sets, minSetsPerNode)/4
	missesOften := t.misses-t.missesAtGrowth > sets/2
	switch {
	case sets == 0:
		t.resize(minSetsPerNode * t.nodes)
	case missesOften && t.mayHave(2*sets):
		t.resize(t.nextSize())
	case 8*len(t.moves) > sets*moveBytesPerSet:
		t.empty()
	}
}

func (t *viewTable) mayHave(sets int) bool { return bytesOfSets(sets) <= t.maxBytes.Load() }

// bytesOfSets is the memory of a table, with its moves.
func bytesOfSets(sets int) int64 { return int64(sets) * (setBytes + moveBytesPerSet) }

// nextSize doubles the sets, but makes the last few doublings at once. The old and the new sets are held together for a
// moment, which would otherwise add half to the table's peak.
func (t *viewTable) nextSize() int {
	sets := 2 * len(t.sets)
	if t.mayHave(8 * sets) {
		return sets
	}
	for t.mayHave(2 * sets) {
		sets *= 2
	}
	return sets
}

// resize moves the entries to a number of sets. The table is kept in an arena, since on Go's heap an outgrown one would
// linger until a collection.
func (t *viewTable) resize(sets int) {
	memory := t.memory
	oldSets := t.sets
	oldMovesMemory := t.movesMemory
	moveWords := sets * setBytes / 8 // ample, since only the part in use is resident
	newSets, setsErr := arena.Make[cacheSet](memory, sets)
	newMovesMemory, movesErr := arena.Make[uint64](memory, moveWords)
	if setsErr != nil || movesErr != nil {
		arena.Free(memory, newSets)
		arena.Free(memory, newMovesMemory)
		if len(oldSets) > 0 {
			t.empty() // a table that cannot grow is only slower
			return
		}
		newSets = make([]cacheSet, sets) // the first is small
		newMovesMemory = nil
	}
	clear(newSets) // a fresh page that is read before it is written faults twice, and interrupts the other cores
	t.sets = newSets
	t.movesMemory = newMovesMemory
	t.moves = append(t.movesMemory[:0], t.moves...)
	t.shift = uint(64 - bits.TrailingZeros(uint(sets/t.nodes)))
	t.missesAtGrowth = t.misses

	oldSetsPerNode := len(oldSets) / t.nodes
	for i := range oldSets {
		for _, entry := range slices.Backward(oldSets[i][:]) {
			if entry.status != vacant {
				node := i / oldSetsPerNode
				t.setOf(node, entry.left, entry.own, entry.right).insert(entry)
			}
		}
	}
	arena.Free(memory, oldSets)
	arena.Free(memory, oldMovesMemory)
}

func (t *viewTable) empty() {
	clear(t.sets)
	t.moves = t.moves[:0]
}

// free releases the table's memory. It grows again from the next call of maintain.
func (t *viewTable) free() {
	arena.Free(t.memory, t.sets)
	arena.Free(t.memory, t.movesMemory)
	t.sets = nil
	t.moves = nil
	t.movesMemory = nil
	t.maintainAt = 0
}
