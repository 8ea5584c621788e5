package step

import (
	"math/bits"
	"slices"
)

// maxCachedNodes lets a set of nodes fit a word.
const maxCachedNodes = 64

// CachedBatch is a Batch for a ring of a sweep. It looks up the moves that nodes of the same kind made before, on this
// ring or another, and runs circuits only on the views that are new.
type CachedBatch struct {
	circuits *Circuits
	cache    *sweepCache
	maxBytes int64
	runner   viewRunner
	list     MoveList

	// Of the keys that were evaluated last:
	keys      []uint64
	codes     []uint64             // by key and node
	positions [][LabelBatch]uint32 // by node and key, where the cache has the view
	active    [LabelBatch]uint64   // by key, a bit for each node that is enabled or has a model error

	views [LabelBatch]view // a buffer for those of one node
}

// NewCachedBatch borrows a cache, which may grow to some bytes, until Close. HasKinds must be true.
func (c *Circuits) NewCachedBatch(maxBytes int64) *CachedBatch {
	return &CachedBatch{
		circuits:  c,
		cache:     c.sweep.borrow(),
		maxBytes:  maxBytes,
		runner:    viewRunner{circuits: c},
		list:      c.newMoveList(),
		positions: make([][LabelBatch]uint32, len(c.nodes)),
	}
}

// Close leaves the cache to the next ring. It must be called once.
func (b *CachedBatch) Close() {
	b.circuits.sweep.giveBack(b.cache)
	b.cache = nil
}

// Pays reports whether views have come again often enough to be worth looking up.
func (b *CachedBatch) Pays() bool { return !b.cache.givenUp }

// Evaluate finds the moves of up to LabelBatch keys, which must not change until the last Load.
func (b *CachedBatch) Evaluate(keys []uint64) {
	if b.cache.bytes() > b.maxBytes {
		b.cache.empty()
	}
	nodes := len(b.circuits.nodes)
	width := b.list.width
	count := len(keys) / width
	b.keys = keys
	b.codes = slices.Grow(b.codes[:0], count*nodes)[:count*nodes]
	for i := range count {
		b.circuits.codec.Codes(keys[i*width:][:width], b.codes[i*nodes:][:nodes])
	}
	clear(b.active[:count])
	for node, kind := range b.circuits.kinds {
		positions := b.positions[node][:count]
		added := b.cache.find(kind, b.viewsOf(node, count), positions)
		b.evaluateViews(node, added)
		b.markActive(node, positions)
	}
}

// viewsOf lists a node's view in each key.
func (b *CachedBatch) viewsOf(node, count int) []view {
	nodes := len(b.circuits.nodes)
	circuit := &b.circuits.nodes[node]
	viewed := viewedNodes(b.circuits.system.Ring, node)
	codes := b.codes
	views := b.views[:count]
	for i := range views {
		v := &views[i]
		v.left = codes[i*nodes+viewed[0]] & circuit.leftMask
		v.own = codes[i*nodes+viewed[1]]
		v.right = codes[i*nodes+viewed[2]] & circuit.rightMask
	}
	return views
}

// evaluateViews works out the moves of some of the cache's views.
func (b *CachedBatch) evaluateViews(node int, added []view) {
	cache := b.cache
	for views := range slices.Chunk(added, queueLength) {
		b.runner.run(node, views)
		for lane := range views {
			v := &views[lane]
			cache.moves = b.runner.appendLabels(cache.moves, v, lane)
			labels := cache.moves[v.movesAt:]
			for _, label := range labels {
				cache.moves = append(cache.moves, b.runner.nextCode(label, lane))
			}
		}
	}
}

// markActive spares Load a branch for each node.
func (b *CachedBatch) markActive(node int, positions []uint32) {
	views := b.cache.views
	active := b.active[:len(positions)]
	for i, position := range positions {
		v := &views[position]
		isActive := oneIf(v.moveCount > 0) | oneIf(v.status == erroneous)
		active[i] |= uint64(isActive) << (node & 63)
	}
}

// Load returns the moves of the key at a position, until the next Load. Its error is that of Stepper.Load.
func (b *CachedBatch) Load(lane int) (*MoveList, error) {
	list := &b.list
	list.reset(b.keys[lane*list.width:][:list.width])
	choices := noChoices
	for active := b.active[lane]; active != 0; active &= active - 1 {
		node := bits.TrailingZeros64(active)
		v := &b.cache.views[b.positions[node][lane]]
		if v.status == erroneous {
			list.modelError = true
			return list, nil
		}
		b.addNode(node, v)
		choices = choices.withNode(int(v.moveCount))
	}
	list.countSteps(choices)
	return list, list.checkStepCount()
}

// addNode adds the moves of an enabled node to the list.
func (b *CachedBatch) addNode(node int, v *view) {
	list := &b.list
	count := int(v.moveCount)
	labels := b.cache.moves[v.movesAt:][:count]
	nextCodes := b.cache.moves[int(v.movesAt)+count:][:count]
	first := len(list.moves)
	list.enabled = append(list.enabled, enabledNode{node: node, moveCount: count, movesAt: first})
	list.moves = append(list.moves, make([]uint64, count*(1+list.width))...)
	var changed uint64
	for move, next := range nextCodes {
		list.moves[first+move] = labels[move]
		difference := list.moves[first+count+move*list.width:]
		b.circuits.codec.Change(difference, node, v.own, next)
		changed |= v.own ^ next
	}
	list.conflicts.add(node, b.circuits.nodes[node].disturbanceOfChange(changed))
}
