package step

// moveCache finds the moves of views for one Stepper: in a table of its own, or else by running a circuit. No entry is
// queued between two calls of the Stepper.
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
		viewTable: viewTable{memory: c.cacheMemory, maxBytes: &c.cacheBytes, nodes: nodes},
		circuits:  c,
		queues:    padded[[]view](nodes),
		runner:    viewRunner{circuits: c},
	}
}

// request asks for a view that its set lacks. The view takes the set's first entry at once, so that it is not asked for
// twice. It has its moves after evaluateQueue at the latest.
func (c *moveCache) request(node int, v view, set *cacheSet) {
	c.misses++
	v.viewMoves = viewMoves{status: queued}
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
		c.moves = c.runner.appendMoves(c.moves, v, lane)
		set := c.setOf(node, v.left, v.own, v.right)
		if entry := set.find(v); entry != nil {
			*entry = *v
		} else {
			set.insert(*v) // later views of the queue had pushed it out
		}
	}
}
