package simulate

import (
	"encoding/binary"
	"math/bits"
)

const (
	viewsPerNode = 512
	maxStates    = 1 << 18 // beyond them the cache starts again, so that a long run keeps its memory
)

// state numbers the digits of one node, from 1.
type state int32

// view is all that the moves of a node depend on.
type view struct {
	node              int32
	left, self, right state
}

// viewCache numbers node states, and remembers the moves of recent views. It compares whole views, so it is exact.
type viewCache struct {
	variables int
	capacity  int // in states
	numbers   map[string]state
	digits    []int // by state and variable
	key       []byte
	entries   []viewEntry
}

// viewEntry has room for one move. A view with more is evaluated each time.
type viewEntry struct {
	view
	rule int32
	to   state // 0 where the node is disabled
}

func newViewCache(nodes, variables int) *viewCache {
	return &viewCache{variables: variables, capacity: maxStates, numbers: map[string]state{}, entries: make([]viewEntry, nodes*viewsPerNode)}
}

func (c *viewCache) reset() {
	clear(c.numbers)
	clear(c.entries)
	c.digits = c.digits[:0]
}

func (c *viewCache) full() bool { return len(c.numbers) > c.capacity }

func (c *viewCache) intern(digits []int) state {
	c.key = c.key[:0]
	for _, digit := range digits {
		c.key = binary.AppendUvarint(c.key, uint64(digit))
	}
	s, known := c.numbers[string(c.key)]
	if !known {
		s = state(len(c.numbers) + 1)
		c.numbers[string(c.key)], c.digits = s, append(c.digits, digits...)
	}
	return s
}

func (c *viewCache) digitsOf(s state) []int {
	return c.digits[int(s-1)*c.variables : int(s)*c.variables]
}

func (c *viewCache) entry(v view) *viewEntry {
	const odd = 0x9e3779b97f4a7c15
	hash := ((uint64(v.left)<<42 ^ uint64(v.self)<<21 ^ uint64(v.right)) * odd)
	at, _ := bits.Mul64((hash^hash>>32)*odd, viewsPerNode)
	return &c.entries[int(v.node)*viewsPerNode+int(at)]
}

// recall appends the moves of a view, if it has them.
func (c *viewCache) recall(v view, moves []move) (_ []move, known bool) {
	e := c.entry(v)
	if known = e.view == v; known && e.to != 0 {
		moves = append(moves, move{v.node, e.rule, e.to})
	}
	return moves, known
}

func (c *viewCache) remember(v view, moves []move) {
	switch len(moves) {
	case 0:
		*c.entry(v) = viewEntry{view: v}
	case 1:
		*c.entry(v) = viewEntry{v, moves[0].rule, moves[0].to}
	}
}
