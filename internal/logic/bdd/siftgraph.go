package bdd

import "cleck/internal/base/limit"

// siftGraph is a copy of a Manager's nodes in the form that swapping variables needs: with reference counts, and with
// a unique table for each variable. It names each variable by the level that it had when the copy was made.
type siftGraph struct {
	manager   *Manager
	memory    *limit.Account
	nodes     []siftNode
	firstFree uint32     // the head of the list of free nodes, or noNode
	subtables []subtable // by variable
	size      int        // the nodes in use
	rewritten []uint32   // scratch space for swap
}

type siftNode struct {
	variable   uint32
	low, high  edge
	next       uint32 // in a bucket or in the free list, or noNode
	references uint32 // from parents and from Sets
}

// bytesPerSiftNode covers a siftNode, its share of the buckets, and its new index in store.
const bytesPerSiftNode = 40

// subtable is the unique table of one variable: its nodes, chained by the hash of their children.
type subtable struct {
	buckets []uint32
	count   int
}

func (t *subtable) bucket(low, high edge) *uint32 {
	return &t.buckets[hash(uint32(low), uint32(high), 0)&uint64(len(t.buckets)-1)]
}

func newSiftGraph(m *Manager) *siftGraph {
	return &siftGraph{manager: m, memory: m.config.Memory.Open(), subtables: make([]subtable, len(m.levels))}
}

func (g *siftGraph) free() {
	freeTable(&g.nodes)
	g.memory.Release()
}

// reserve makes room for a number of nodes, or stops with errFull.
func (g *siftGraph) reserve(capacity int) {
	if capacity > maxCapacity || g.memory.Hold(int64(capacity)*bytesPerSiftNode) != nil {
		limit.Stop(errFull)
	}
	moveTable(g.manager, &g.nodes, capacity)
}

// load copies the Manager's nodes, among which there must be no garbage. Each keeps its index.
func (g *siftGraph) load() {
	m := g.manager
	g.reserve(2 * len(m.nodes))
	g.nodes = append(g.nodes, siftNode{variable: m.levelOf(zero)})
	for index, n := range m.nodes[1:] {
		m.pollAt(index)
		g.addNode(n.level, n.low, n.high)
	}
	for _, h := range m.handles.all {
		g.reference(h.edge)
	}
}

// swap moves x below y, which is next in the order. Every node keeps its function, so no edge to it changes.
func (g *siftGraph) swap(x, y uint32) {
	if g.subtables[x].count == 0 || g.subtables[y].count == 0 {
		return
	}
	for i, index := range g.unlinkParents(x, y) {
		g.manager.pollAt(i)
		old := g.nodes[index]
		low0, low1 := g.cofactors(old.low, y)
		high0, high1 := g.cofactors(old.high, y)
		low := g.reference(g.makeNode(x, low0, high0))
		high := g.reference(g.makeNode(x, low1, high1))
		n := &g.nodes[index]
		n.variable = y
		n.low, n.high = low, high
		g.link(index)
		g.dereference(old.low)
		g.dereference(old.high)
	}
	g.shrinkIfSparse(&g.subtables[x])
	g.shrinkIfSparse(&g.subtables[y])
}

// unlinkParents takes the nodes of x that have a child of y out of their subtable, and lists them.
func (g *siftGraph) unlinkParents(x, y uint32) []uint32 {
	table := &g.subtables[x]
	parents := g.rewritten[:0]
	for bucket := range table.buckets {
		g.manager.pollAt(bucket)
		for link := &table.buckets[bucket]; *link != noNode; {
			n := &g.nodes[*link]
			if g.nodes[n.low.index()].variable == y || g.nodes[n.high.index()].variable == y {
				parents = append(parents, *link)
				*link = n.next
			} else {
				link = &n.next
			}
		}
	}
	g.manager.work += int64(table.count/4 + len(parents)) // a look at a node costs a quarter of rewriting one
	table.count -= len(parents)
	g.rewritten = parents
	return parents
}

func (g *siftGraph) cofactors(e edge, variable uint32) (low, high edge) {
	n := &g.nodes[e.index()]
	if n.variable != variable {
		return e, e
	}
	return n.low.signedAs(e), n.high.signedAs(e)
}

// makeNode returns the one edge for "if the variable then high else low". It may move the node table.
func (g *siftGraph) makeNode(variable uint32, low, high edge) edge {
	if low == high {
		return low
	}
	sign := low & 1
	low ^= sign
	high ^= sign
	if table := &g.subtables[variable]; table.count > 0 {
		for index := *table.bucket(low, high); index != noNode; index = g.nodes[index].next {
			if n := &g.nodes[index]; n.low == low && n.high == high {
				return edgeTo(index) | sign
			}
		}
	}
	return edgeTo(g.addNode(variable, low, high)) | sign
}

// addNode adds a node that nothing refers to yet.
func (g *siftGraph) addNode(variable uint32, low, high edge) uint32 {
	index := g.firstFree
	if index != noNode {
		g.firstFree = g.nodes[index].next
	} else {
		if len(g.nodes) == cap(g.nodes) {
			g.reserve(2 * len(g.nodes))
		}
		index = uint32(len(g.nodes))
		g.nodes = g.nodes[:index+1]
	}
	g.nodes[index] = siftNode{variable: variable, low: g.reference(low), high: g.reference(high)}
	g.size++
	g.link(index)
	return index
}

// link puts a node into the subtable of its variable.
func (g *siftGraph) link(index uint32) {
	n := &g.nodes[index]
	table := &g.subtables[n.variable]
	table.count++
	if table.count > len(table.buckets) {
		g.rehash(table, max(2*len(table.buckets), 4))
	}
	head := table.bucket(n.low, n.high)
	n.next = *head
	*head = index
}

// shrinkIfSparse keeps a walk over the buckets as cheap as one over the nodes.
func (g *siftGraph) shrinkIfSparse(table *subtable) {
	if len(table.buckets) > 4*table.count+16 {
		g.rehash(table, len(table.buckets)/2)
	}
}

func (g *siftGraph) rehash(table *subtable, buckets int) {
	old := table.buckets
	table.buckets = make([]uint32, buckets)
	for bucket, index := range old {
		g.manager.pollAt(bucket)
		for index != noNode {
			n := &g.nodes[index]
			following := n.next
			head := table.bucket(n.low, n.high)
			n.next = *head
			*head = index
			index = following
		}
	}
}

// reference counts one more reference to the node of an edge, and returns the edge.
func (g *siftGraph) reference(e edge) edge {
	g.nodes[e.index()].references++
	return e
}

// dereference takes a reference away, and frees a node that has none left.
func (g *siftGraph) dereference(e edge) {
	index := e.index()
	n := &g.nodes[index]
	n.references--
	if n.references > 0 || e <= one {
		return
	}
	table := &g.subtables[n.variable]
	link := table.bucket(n.low, n.high)
	for *link != index {
		link = &g.nodes[*link].next
	}
	*link = n.next
	table.count--
	n.next = g.firstFree
	g.firstFree = index
	g.size--
	g.dereference(n.low)
	g.dereference(n.high)
}

// store replaces the Manager's nodes with those of the graph, whose variables are in the given order. They fit, since
// sifting leaves no more nodes than it found.
func (g *siftGraph) store(order []uint32) {
	m := g.manager
	if g.size >= cap(m.nodes) {
		panic("bdd: sifting has added nodes")
	}
	stored := newTable[uint32](len(g.nodes)) // the index in the Manager, or noNode
	defer freeTable(&stored)
	newLevel := make([]uint32, len(order))
	for level, variable := range order {
		newLevel[variable] = uint32(level)
	}

	m.rebuilding = true
	m.nodes = m.nodes[:1]
	var store func(edge) edge
	store = func(e edge) edge {
		if e > one && stored[e.index()] == noNode {
			n := g.nodes[e.index()]
			low := store(n.low)
			high := store(n.high)
			m.pollAt(len(m.nodes))
			stored[e.index()] = uint32(len(m.nodes))
			m.nodes = append(m.nodes, node{level: newLevel[n.variable], low: low, high: high})
		}
		return edgeTo(stored[e.index()]).signedAs(e)
	}
	roots := make([]edge, len(m.handles.all))
	for i, h := range m.handles.all {
		roots[i] = store(h.edge)
	}
	for i, root := range roots { // all at once, so that a limit cannot leave old and new edges to be compared
		m.handles.all[i].edge = root
	}
	for variable, oldLevel := range m.levels {
		m.levels[variable] = newLevel[oldLevel]
	}
	m.orderVersion++
	m.survivors = len(m.nodes)
	m.finishRenumbering()
}
