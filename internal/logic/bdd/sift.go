package bdd

import (
	"cmp"
	"slices"

	"cleck/internal/base/limit"
)

// Reorder looks for an order of the variables in which the Sets are smaller, and moves them to it. It uses Rudell's
// sifting: each block of variables in turn moves through the order, and stays where the diagrams were smallest.
//
// Sifting works on a copy of the nodes. If the budget has no room for that copy, the order stays as it is.
func (m *Manager) Reorder() {
	m.begin()
	m.collect()
	graph := newSiftGraph(m)
	defer graph.free()
	s := &sifter{manager: m, graph: graph, order: m.blocksByLevel()}

	err := limit.Run(func() {
		graph.load()
		s.siftAll()
	})
	switch err {
	case nil:
		graph.store(slices.Concat(s.order...))
	case errFull:
	default:
		limit.Stop(err)
	}
}

// siftBlock is the variables of a Block, each named by the level that it had when sifting began.
type siftBlock []uint32

func (m *Manager) blocksByLevel() []siftBlock {
	var blocks []siftBlock
	for _, block := range m.config.Blocks {
		blocks = append(blocks, slices.Clone(m.levels[block.First:block.End]))
	}
	slices.SortFunc(blocks, func(a, b siftBlock) int { return cmp.Compare(a[0], b[0]) })
	return blocks
}

// sifter decides which blocks to exchange.
type sifter struct {
	manager *Manager
	graph   *siftGraph
	order   []siftBlock
}

// siftAll sifts each block once, those with the most nodes first.
func (s *sifter) siftAll() {
	queue := slices.Clone(s.order)
	slices.SortStableFunc(queue, func(a, b siftBlock) int { return s.nodesOf(b) - s.nodesOf(a) })
	for _, block := range queue {
		if s.nodesOf(block) == 0 {
			continue
		}
		position := slices.IndexFunc(s.order, func(other siftBlock) bool { return other[0] == block[0] })
		s.sift(position)
	}
}

func (s *sifter) nodesOf(block siftBlock) int {
	nodes := 0
	for _, variable := range block {
		nodes += s.graph.subtables[variable].count
	}
	return nodes
}

// maxGrowthPercent is the size, as a share of the best so far, beyond which a block turns back.
const maxGrowthPercent = 103

// sift moves the block at a position down the order, then up past its start, and then to the best position seen.
func (s *sifter) sift(start int) {
	position := start
	bestPosition := start
	bestSize := s.graph.size
	moveTo := func(next int) {
		s.exchange(min(position, next))
		position = next
		if s.graph.size < bestSize {
			bestPosition = position
			bestSize = s.graph.size
		}
	}
	promising := func() bool { return s.graph.size*100 <= bestSize*maxGrowthPercent }

	for position+1 < len(s.order) && promising() {
		moveTo(position + 1)
	}
	for position > 0 && (position > start || promising()) {
		moveTo(position - 1)
	}
	for goal := bestPosition; position != goal; {
		moveTo(position + cmp.Compare(goal, position))
	}
}

// exchange swaps the block at a position with the one after it.
func (s *sifter) exchange(position int) {
	limit.Poll(s.manager.ctx)
	upper := s.order[position]
	lower := s.order[position+1]
	for _, x := range slices.Backward(upper) {
		for _, y := range lower {
			s.graph.swap(x, y)
		}
	}
	s.order[position] = lower
	s.order[position+1] = upper
}
