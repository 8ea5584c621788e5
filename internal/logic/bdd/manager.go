// Package bdd is a package of binary decision diagrams that can be interrupted and capped.
//
// Edges may be complemented, but never a low edge, so each function has one form. A node is always younger than its
// children. Nodes are collected only between operations: whatever a Set that Go can still reach stands for survives,
// so callers count no references. A Manager and its Sets are for one goroutine.
package bdd

import (
	"context"
	"errors"
	"math/bits"
	"runtime"
	"weak"

	"cleck/internal/base/limit"
)

// edge is twice the index of a node, plus 1 for its complement. Node 0 is the terminal.
type edge uint32

const (
	zero edge = iota
	one
)

type node struct {
	level     uint32
	low, high edge
	// heir is the first node to have this one as its younger child. Most nodes are heirs, and are found here, in memory
	// that was just in use, and not through the slots.
	heir uint32
}

const (
	firstCapacity = 1 << 12
	maxCapacity   = 1 << 30
	bytesPerNode  = 36      // a node, its share of the slots and the cache, and its new index during a collection
	pollEvery     = 1 << 14 // recursive calls
)

// errFull abandons an operation that filled the table, so that it can start again after a collection.
var errFull = errors.New("the node table is full")

// Manager holds the nodes of all its Sets.
type Manager struct {
	// Context is polled during each operation, which calls limit.Stop once it has ended.
	Context context.Context

	nodes    []node
	slots    []uint32 // open addressing: the index of a node, under some spare bits of its hash
	cache    []entry
	ceiling  int // the most nodes that the memory allows
	handles  []weak.Pointer[handle]
	collect  int // collect when there are this many nodes
	levels   []uint32
	blocks   []Block
	orders   int // how often the levels have changed
	plans    uint32
	work     int64
	survived int
	account  *limit.Account
}

// handle is the one place outside the table where an edge is kept across operations.
type handle struct {
	manager *Manager
	edge    edge
}

// Set is a boolean function, read as the set of the assignments that satisfy it.
type Set struct{ *handle }

// Block is the variables from First up to End, which stay together and in that order.
type Block struct{ First, End int }

// New returns a Manager whose variables are at first ordered by their numbers. The blocks must cover them, in order.
// Operations call limit.Stop where the diagrams outgrow memory, in bytes.
func New(ctx context.Context, blocks []Block, account *limit.Account) *Manager {
	variables := blocks[len(blocks)-1].End
	m := &Manager{Context: ctx, nodes: []node{{level: uint32(variables)}}, blocks: blocks, collect: 1 << 19}
	m.account = account
	m.ceiling = firstCapacity
	for variable := range variables {
		m.levels = append(m.levels, uint32(variable))
	}
	m.resize(firstCapacity)
	return m
}

// Close gives back the memory.
func (m *Manager) Close() { m.account.Release() }

// Work counts the recursive calls so far. Unlike time, it is the same in every run.
func (m *Manager) Work() int64 { return m.work }

// Live is the number of nodes that survived the last collection.
func (m *Manager) Live() int { return m.survived }

func (m *Manager) wrap(e edge) Set {
	h := &handle{m, e}
	if e > one {
		m.handles = append(m.handles, weak.Make(h))
	}
	return Set{h}
}

// run does one operation. The operation must read its operands from their Sets, since a collection moves nodes.
func (m *Manager) run(operation func() edge) Set {
	limit.Poll(m.Context)
	if len(m.nodes) >= m.collect || len(m.handles) >= 1<<20+m.survived {
		m.compact()
	}
	var result edge
	err := limit.Run(func() { result = operation() })
	if err == errFull {
		m.compact()
		err = limit.Run(func() { result = operation() })
	}
	switch err {
	case nil:
	case errFull:
		limit.Stop(limit.ErrMemory)
	default:
		limit.Stop(err)
	}
	return m.wrap(result)
}

func (m *Manager) tick() {
	if m.work++; m.work%pollEvery == 0 {
		limit.Poll(m.Context)
	}
}

func hash(a, b, c uint32) uint64 {
	high, low := bits.Mul64(uint64(a)<<32|uint64(b)^0x5851f42d4c957f2d, uint64(c)*0x9e3779b97f4a7c15^0xd6e8feb86659fd93)
	return high ^ low
}

// make returns the one edge for "if the variable at a level then high else low".
func (m *Manager) make(level uint32, low, high edge) edge {
	if low == high {
		return low
	}
	sign := low & 1
	low, high = low^sign, high^sign
	younger := &m.nodes[max(low, high)>>1]
	place, tag := &younger.heir, uint32(0)
	if younger.heir != 0 {
		if m.nodes[younger.heir].is(level, low, high) {
			return edge(younger.heir<<1) | sign
		}
		h, mask := hash(uint32(low), uint32(high), level), uint32(len(m.slots)-1)
		at := uint32(h) & mask
		for tag = uint32(h>>32) &^ mask; m.slots[at] != 0; at = (at + 1) & mask {
			if index := m.slots[at] ^ tag; index <= mask && m.nodes[index].is(level, low, high) {
				return edge(index<<1) | sign
			}
		}
		place = &m.slots[at]
	}
	if len(m.nodes) == cap(m.nodes) {
		if len(m.nodes) >= m.ceiling {
			if m.ceiling >= maxCapacity || m.account.Hold(int64(2*m.ceiling)*bytesPerNode) != nil {
				limit.Stop(errFull)
			}
			m.ceiling *= 2
		}
		m.resize(min(2*len(m.nodes), m.ceiling))
		return m.make(level, low, high) | sign
	}
	*place = tag | uint32(len(m.nodes))
	m.nodes = append(m.nodes, node{level: level, low: low, high: high})
	return edge(len(m.nodes)-1)<<1 | sign
}

func (n *node) is(level uint32, low, high edge) bool {
	return n.low == low && n.high == high && n.level == level
}

// resize makes room for a number of nodes, and keeps what the cache knows.
func (m *Manager) resize(capacity int) {
	m.slots = nil
	m.nodes = append(table[node](capacity)[:0], m.nodes...)
	if entries := cacheEntries(capacity); entries != len(m.cache) {
		old := m.cache
		m.cache = table[entry](entries)
		for _, e := range old {
			*m.entry(e.a, e.b, e.operation) = e
		}
	}
	if capacity > 1<<20 {
		runtime.GC() // so that the old tables and the new are not held together
	}
	m.slots = table[uint32](1 << bits.Len(uint(capacity+capacity/3)))
	m.rehash()
}

func (m *Manager) rehash() {
	mask := uint32(len(m.slots) - 1)
	m.nodes[0].heir = 0
	for index := 1; index < len(m.nodes); index++ {
		n := &m.nodes[index]
		n.heir = 0
		if younger := &m.nodes[max(n.low, n.high)>>1]; younger.heir == 0 {
			younger.heir = uint32(index)
			continue
		}
		h := hash(uint32(n.low), uint32(n.high), n.level)
		at := uint32(h) & mask
		for m.slots[at] != 0 {
			at = (at + 1) & mask
		}
		m.slots[at] = uint32(h>>32)&^mask | uint32(index)
	}
}

// roots forgets the Sets that Go has collected, and returns the others.
func (m *Manager) roots() []*handle {
	runtime.GC()
	var roots []*handle
	kept := m.handles[:0]
	for _, pointer := range m.handles {
		if h := pointer.Value(); h != nil {
			roots, kept = append(roots, h), append(kept, pointer)
		}
	}
	clear(m.handles[len(kept):])
	m.handles = kept
	return roots
}

// compact drops the nodes that no Set needs, and slides the others down in order.
func (m *Manager) compact() {
	roots := m.roots()
	moved := make([]edge, len(m.nodes)) // first a mark, then the new place
	for _, h := range roots {
		moved[h.edge>>1] = 1
	}
	for index := len(m.nodes) - 1; index > 0; index-- {
		if n := m.nodes[index]; moved[index] != 0 {
			moved[n.low>>1], moved[n.high>>1] = 1, 1
		}
	}
	moved[0] = 0
	live := m.nodes[:1]
	for index := 1; index < len(m.nodes); index++ {
		if n := m.nodes[index]; moved[index] != 0 {
			moved[index] = edge(len(live)) << 1
			live = append(live, node{level: n.level, low: moved[n.low>>1], high: moved[n.high>>1] | n.high&1})
		}
	}
	for _, h := range roots {
		h.edge = moved[h.edge>>1] | h.edge&1
	}
	m.nodes, m.survived = live, len(live)
	m.collect = max(m.collect, 4*len(live), cap(live)/2)
	clear(m.slots)
	clear(m.cache)
	m.rehash()
}

// cacheEntries is small beside the table: most hits are on recent results, and a small cache is read sooner.
func cacheEntries(capacity int) int {
	whole := 1 << (bits.Len(uint(capacity)) - 1)
	return max(min(whole, 1<<18), whole/8)
}
