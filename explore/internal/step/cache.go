package step

// moveCache finds the moves of views for one Stepper: in a table of its own, or else in the sharedCache, or else by
// running a circuit. No entry is queued between two calls of the Stepper.
type moveCache struct {
	viewTable
	circuits *Circuits

	queues [][]view // by node, the views to evaluate
	runner viewRunner

	missesAtWarming int
}

func (c *Circuits) newMoveCache() moveCache {
	nodes := len(c.nodes)
	return moveCache{
		viewTable: viewTable{memory: c.cacheMemory, maxBytes: &c.ownCacheBytes, nodes: nodes},
		circuits:  c,
		queues:    padded[[]view](nodes),
		runner:    viewRunner{circuits: c},
	}
}

// usesShared reports whether the sharedCache is worth its locks: it has memory, and the own table has not been enough.
func (c *moveCache) usesShared() bool {
	return c.isFullGrown() && c.circuits.shared.hasMemory()
}

// request asks for a view that its set lacks. The view takes the set's first entry at once, so that it is not asked for
// twice. It has its moves after evaluateQueue at the latest.
func (c *moveCache) request(node int, v view, set *cacheSet) {
	c.misses++
	if c.usesShared() && c.circuits.shared.fetch(node, &v, &c.viewTable, set) {
		return
	}
	v.moveCount = 0
	v.disturbance = 0
	v.status = queued
	set.insert(v)
	c.queues[node] = append(c.queues[node], v)
	if len(c.queues[node]) == queueLength {
		c.evaluateQueue(node)
	}
}

// evaluateQueue works out the moves of the views in a node's queue.
func (c *moveCache) evaluateQueue(node int) {
	queue := c.queues[node]
	if len(queue) == 0 {
		return
	}
	c.queues[node] = queue[:0]
	c.runner.run(node, queue)
	for lane := range queue {
		v := &queue[lane]
		c.recordMoves(node, v, lane)
		set := c.setOf(node, v.left, v.own, v.right)
		if entry := set.find(v); entry != nil {
			*entry = *v
		} else {
			set.insert(*v) // later views of the queue had pushed it out
		}
		if c.usesShared() {
			c.circuits.shared.publish(node, v, &c.viewTable)
		}
	}
}

// recordMoves completes a view from its lane of the circuit that has just run.
func (c *moveCache) recordMoves(node int, v *view, lane int) {
	codec := c.circuits.codec
	c.moves = c.runner.appendLabels(c.moves, v, lane)
	var changed uint64
	labels := c.moves[v.movesAt:]
	for _, label := range labels {
		next := c.runner.nextCode(label, lane)
		end := len(c.moves)
		c.moves = append(c.moves, make([]uint64, codec.Words())...)
		codec.Change(c.moves[end:], node, v.own, next)
		changed |= v.own ^ next
	}
	v.disturbance = c.circuits.nodes[node].disturbanceOfChange(changed)
}
