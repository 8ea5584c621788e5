package simulate

// nodePartition keeps the nodes in one array, in three classes:
//
//	order[:pendingCount]              pending: enabled, and the current round still waits for them
//	order[pendingCount:enabledCount]  the other enabled nodes
//	order[enabledCount:]              disabled
//
// So a node changes class, and a random node of a class is drawn, in constant time. A new round only moves a boundary.
type nodePartition struct {
	order        []int
	position     []int // by node: its index in order
	pendingCount int
	enabledCount int
}

// newNodePartition has every node disabled.
func newNodePartition(n int) nodePartition {
	p := nodePartition{order: make([]int, n), position: make([]int, n)}
	for node := range n {
		p.order[node] = node
		p.position[node] = node
	}
	return p
}

func (p *nodePartition) enabled() []int {
	return p.order[:p.enabledCount]
}

// startRound makes every enabled node pending.
func (p *nodePartition) startRound() {
	p.pendingCount = p.enabledCount
}

// clearPending ends the round's wait for a node, if it waits for it.
func (p *nodePartition) clearPending(node int) {
	if p.position[node] < p.pendingCount {
		p.pendingCount--
		p.swapTo(node, p.pendingCount)
	}
}

// setEnabled records whether a node is enabled. One that becomes enabled is not pending before the next round.
func (p *nodePartition) setEnabled(node int, enabled bool) {
	wasEnabled := p.position[node] < p.enabledCount
	switch {
	case enabled && !wasEnabled:
		p.swapTo(node, p.enabledCount)
		p.enabledCount++
	case wasEnabled && !enabled:
		p.clearPending(node)
		p.enabledCount--
		p.swapTo(node, p.enabledCount)
	}
}

// swapTo exchanges a node with the one at a position.
func (p *nodePartition) swapTo(node, to int) {
	from := p.position[node]
	other := p.order[to]
	p.order[to], p.order[from] = node, other
	p.position[other], p.position[node] = from, to
}
