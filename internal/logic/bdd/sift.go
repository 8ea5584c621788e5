package bdd

import (
	"cmp"
	"slices"

	"cleck/internal/base/limit"
)

// siftGrowth is the percentage of the best size so far at which a block turns back.
const siftGrowth = 103

// cell is a node while the order changes. It names its variable by the level that it had, and counts its parents.
type cell struct {
	variable  uint32
	low, high edge
	next      uint32 // in a bucket, or in the free list
	uses      uint32
}

// shelf holds the cells of one variable, chained by the hash of their children.
type shelf struct {
	buckets []uint32
	count   int
}

// sifter improves an order by Rudell's method: each block of variables in turn moves through the order, and stays
// where the diagrams were smallest. It works on a copy, so the Manager is whole whenever it is stopped.
type sifter struct {
	*Manager
	cells   []cell
	free    uint32
	shelves []shelf
	blocks  [][]uint32 // the order
	size    int
	moving  []uint32
}

// Reorder looks for an order in which the Sets are smaller, and moves them to it.
func (m *Manager) Reorder() {
	if m.compact(); m.account.Hold(int64(max(8*len(m.nodes), m.ceiling))*bytesPerNode) != nil { // the copy would not fit
		return
	}
	roots := m.roots()
	s := &sifter{Manager: m, cells: table[cell](2 * len(m.nodes))[:1], shelves: make([]shelf, len(m.levels))}
	s.cells[0].variable = uint32(len(m.levels))
	for _, n := range m.nodes[1:] {
		s.make(n.level, n.low, n.high) // keeps its index, since children come first and no two are equal
		s.cells[len(s.cells)-1].uses = 0
	}
	for _, h := range roots {
		s.cells[h.edge>>1].uses++
	}
	for _, block := range m.blocks {
		var levels []uint32
		for variable := block.First; variable < block.End; variable++ {
			levels = append(levels, m.levels[variable])
		}
		s.blocks = append(s.blocks, levels)
	}
	slices.SortFunc(s.blocks, func(a, b []uint32) int { return cmp.Compare(a[0], b[0]) })
	queue := slices.Clone(s.blocks)
	slices.SortStableFunc(queue, func(a, b []uint32) int { return s.weight(b) - s.weight(a) })
	for _, block := range queue {
		if s.weight(block) > 0 {
			s.sift(slices.IndexFunc(s.blocks, func(other []uint32) bool { return other[0] == block[0] }))
		}
	}
	s.store(roots)
}

func (s *sifter) weight(block []uint32) (cells int) {
	for _, variable := range block {
		cells += s.shelves[variable].count
	}
	return cells
}

func (s *sifter) sift(at int) {
	best, bestAt := s.size, at
	move := func(direction int) {
		limit.Poll(s.Context)
		s.exchange(min(at, at+direction))
		if at += direction; s.size < best {
			best, bestAt = s.size, at
		}
	}
	start := at
	for _, direction := range []int{1, -1} {
		for at+direction >= 0 && at+direction < len(s.blocks) && (s.size*100 <= best*siftGrowth || direction*(start-at) > 0) {
			move(direction)
		}
	}
	for goal := bestAt; at != goal; {
		move(cmp.Compare(goal, at))
	}
}

// exchange swaps a block with the one after it.
func (s *sifter) exchange(at int) {
	upper, lower := s.blocks[at], s.blocks[at+1]
	for _, x := range slices.Backward(upper) {
		for _, y := range lower {
			if s.shelves[x].count > 0 && s.shelves[y].count > 0 {
				s.swap(x, y)
			}
		}
	}
	s.blocks[at], s.blocks[at+1] = lower, upper
}

// swap moves x below y, which is next in the order. Every cell keeps its function.
func (s *sifter) swap(x, y uint32) {
	shelf := &s.shelves[x]
	s.moving = s.moving[:0]
	for bucket := range shelf.buckets {
		for link := &shelf.buckets[bucket]; *link != 0; {
			if c := &s.cells[*link]; s.cells[c.low>>1].variable == y || s.cells[c.high>>1].variable == y {
				s.moving, *link = append(s.moving, *link), c.next
			} else {
				link = &c.next
			}
		}
	}
	s.work += int64(shelf.count/4 + len(s.moving))
	shelf.count -= len(s.moving)
	for _, index := range s.moving {
		old := s.cells[index]
		low0, low1 := s.cofactors(old.low, y)
		high0, high1 := s.cofactors(old.high, y)
		low, high := s.make(x, low0, high0), s.make(x, low1, high1)
		s.cells[index].variable, s.cells[index].low, s.cells[index].high = y, low, high
		s.shelve(index)
		s.release(old.low)
		s.release(old.high)
	}
	for _, variable := range []uint32{x, y} {
		if shelf := &s.shelves[variable]; len(shelf.buckets) > 4*shelf.count+16 {
			s.reshelve(shelf, len(shelf.buckets)/2)
		}
	}
}

func (s *sifter) cofactors(e edge, variable uint32) (low, high edge) {
	if c := &s.cells[e>>1]; c.variable == variable {
		return c.low ^ e&1, c.high ^ e&1
	}
	return e, e
}

func (t *shelf) bucket(low, high edge) *uint32 {
	return &t.buckets[hash(uint32(low), uint32(high), 0)&uint64(len(t.buckets)-1)]
}

// make returns an edge with one more use.
func (s *sifter) make(variable uint32, low, high edge) edge {
	if low == high {
		s.cells[low>>1].uses++
		return low
	}
	sign := low & 1
	low, high = low^sign, high^sign
	if shelf := &s.shelves[variable]; shelf.count > 0 {
		for index := *shelf.bucket(low, high); index != 0; index = s.cells[index].next {
			if c := &s.cells[index]; c.low == low && c.high == high {
				c.uses++
				return edge(index<<1) | sign
			}
		}
	}
	index := s.free
	if index == 0 {
		index, s.cells = uint32(len(s.cells)), append(s.cells, cell{})
	}
	s.free, s.size = s.cells[index].next, s.size+1
	s.cells[index] = cell{variable: variable, low: low, high: high, uses: 1}
	s.cells[low>>1].uses++
	s.cells[high>>1].uses++
	s.shelve(index)
	return edge(index<<1) | sign
}

func (s *sifter) shelve(index uint32) {
	c := &s.cells[index]
	shelf := &s.shelves[c.variable]
	if shelf.count++; shelf.count > len(shelf.buckets) {
		s.reshelve(shelf, max(2*len(shelf.buckets), 4))
	}
	head := shelf.bucket(c.low, c.high)
	c.next, *head = *head, index
}

func (s *sifter) reshelve(shelf *shelf, buckets int) {
	old := shelf.buckets
	shelf.buckets = make([]uint32, buckets)
	for _, index := range old {
		for index != 0 {
			c := &s.cells[index]
			head := shelf.bucket(c.low, c.high)
			index, c.next, *head = c.next, *head, index
		}
	}
}

// release takes away a use, and frees a cell that has none left.
func (s *sifter) release(e edge) {
	index := uint32(e >> 1)
	c := &s.cells[index]
	if c.uses--; c.uses > 0 || index == 0 {
		return
	}
	shelf := &s.shelves[c.variable]
	link := shelf.bucket(c.low, c.high)
	for *link != index {
		link = &s.cells[*link].next
	}
	*link, c.next, s.free = c.next, s.free, index
	shelf.count--
	s.size--
	s.release(c.low)
	s.release(c.high)
}

// store writes the cells back as nodes, children first.
func (s *sifter) store(roots []*handle) {
	levels := make([]uint32, len(s.levels))
	for level, variable := range slices.Concat(s.blocks...) {
		levels[variable] = uint32(level)
	}
	for variable, old := range s.levels {
		s.levels[variable] = levels[old]
	}
	s.nodes = s.nodes[:1]
	stored := make([]edge, len(s.cells))
	var store func(edge) edge
	store = func(e edge) edge {
		if c := &s.cells[e>>1]; e > one && stored[e>>1] == 0 {
			n := node{level: levels[c.variable], low: store(c.low), high: store(c.high)}
			stored[e>>1], s.nodes = edge(len(s.nodes))<<1, append(s.nodes, n)
		}
		return stored[e>>1] | e&1
	}
	for _, h := range roots {
		h.edge = store(h.edge)
	}
	s.orders, s.survived = s.orders+1, len(s.nodes)
	clear(s.slots)
	s.rehash()
}
