package bdd

import (
	"math/bits"

	"cleck/internal/base/limit"
)

// edge is twice the index of a node, plus 1 if it stands for the complement of that node's function.
type edge uint32

// The constant functions. Both lead to node 0, the terminal, whose level is below those of all variables.
const (
	zero edge = iota
	one
)

func edgeTo(index uint32) edge { return edge(index << 1) }

func (e edge) index() uint32 { return uint32(e >> 1) }

func (e edge) not() edge { return e ^ 1 }

// signedAs complements e if other is a complemented edge.
func (e edge) signedAs(other edge) edge { return e ^ other&1 }

// node is the function "if the variable at a level then high else low".
type node struct {
	level     uint32
	low, high edge
	// firstParent is the first node to have this one as its younger child, or noNode. See makeNode.
	firstParent uint32
}

// noNode marks a link that leads nowhere. It is the index of the terminal, which no link ever leads to.
const noNode = 0

func (n *node) is(level uint32, low, high edge) bool {
	return n.low == low && n.high == high && n.level == level
}

func (m *Manager) levelOf(e edge) uint32 { return m.nodes[e.index()].level }

// hash mixes three numbers by folding their wide product.
func hash(a, b, c uint32) uint64 {
	x := (uint64(a)<<32 | uint64(b)) ^ 0x5851f42d4c957f2d
	y := (uint64(c) * 0x9e3779b97f4a7c15) ^ 0xd6e8feb86659fd93
	high, low := bits.Mul64(x, y)
	return high ^ low
}

// makeNode returns the one edge for "if the variable at a level then high else low". It may resize the tables, so no
// pointer into them may be held across a call.
//
// Each node is registered in one of two places. The first parent of a younger child is linked from that child, in
// memory that was just in use; most nodes are found there. The others are in the unique table, which has open
// addressing. An entry of it is the index of a node, under a tag of hash bits that spares most looks at wrong nodes.
func (m *Manager) makeNode(level uint32, low, high edge) edge {
	if low == high {
		return low
	}
	sign := low & 1
	low ^= sign
	high ^= sign

	link := &m.nodes[max(low, high).index()].firstParent
	tag := uint32(0)
	if *link != noNode {
		if m.nodes[*link].is(level, low, high) {
			return edgeTo(*link) | sign
		}
		mask := uint32(len(m.unique) - 1)
		var at uint32
		at, tag = probeStart(level, low, high, mask)
		for ; m.unique[at] != noNode; at = (at + 1) & mask {
			index := m.unique[at] ^ tag // above the mask unless the tags agree
			if index <= mask && m.nodes[index].is(level, low, high) {
				return edgeTo(index) | sign
			}
		}
		link = &m.unique[at]
	}

	if len(m.nodes) == cap(m.nodes) {
		if !m.grow() {
			limit.Stop(errFull)
		}
		return m.makeNode(level, low, high) | sign
	}
	index := uint32(len(m.nodes))
	*link = tag | index
	m.nodes = append(m.nodes, node{level: level, low: low, high: high})
	return edgeTo(index) | sign
}

// probeStart returns where the search for a node begins in a unique table of mask+1 entries, and the node's tag.
func probeStart(level uint32, low, high edge, mask uint32) (at, tag uint32) {
	h := hash(uint32(low), uint32(high), level)
	return uint32(h) & mask, uint32(h>>32) &^ mask
}

// registerAll registers every node as makeNode would have. The unique table must be clear.
func (m *Manager) registerAll() {
	mask := uint32(len(m.unique) - 1)
	m.nodes[0].firstParent = noNode
	for index := 1; index < len(m.nodes); index++ {
		m.pollAt(index)
		n := &m.nodes[index]
		n.firstParent = noNode
		younger := &m.nodes[max(n.low, n.high).index()]
		if younger.firstParent == noNode {
			younger.firstParent = uint32(index)
			continue
		}
		at, tag := probeStart(n.level, n.low, n.high, mask)
		for m.unique[at] != noNode {
			at = (at + 1) & mask
		}
		m.unique[at] = tag | uint32(index)
	}
}
