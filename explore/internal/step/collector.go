package step

import (
	"encoding/binary"
	"errors"
	"slices"

	"cleck/explore/internal/arena"
)

// ErrTooManyViews means that SharedMoves would outgrow their memory. They must then be discarded.
var ErrTooManyViews = errors.New("the views do not fit in memory")

// Collector adds the views of one node to SharedMoves, for one goroutine. Those of different nodes may work at once.
type Collector struct {
	shared *SharedMoves
	node   int
	table  *nodeViews
	views  int // in the table

	queue       []view // those with a queuedList
	runner      viewRunner
	listNumbers map[listKey]uint32

	// Buffers:
	moves     []uint64
	moveBytes []byte
}

// listKey is all that a view's list of moves says.
type listKey struct {
	status      viewStatus
	disturbance disturbance
	moves       string // their words
}

const (
	collectorBatch = 64 // how many keys' slots are fetched at once
	minViewSlots   = 4 * collectorBatch
)

// NewCollector returns the Collector of a node. It must be the only one.
func (m *SharedMoves) NewCollector(node int) *Collector {
	return &Collector{
		shared:      m,
		node:        node,
		table:       &m.nodes[node],
		runner:      viewRunner{circuits: m.circuits},
		listNumbers: map[listKey]uint32{},
	}
}

// Add takes in the node's view of each of some keys. It fails only with ErrTooManyViews.
func (c *Collector) Add(keys []uint64) error {
	for batch := range slices.Chunk(keys, collectorBatch*c.shared.circuits.codec.Words()) {
		if c.views+collectorBatch > len(c.table.slots)/4*3 {
			if err := c.grow(); err != nil {
				return err
			}
		}
		c.queueNewViews(batch)
		for len(c.queue) >= queueLength {
			if err := c.evaluate(queueLength); err != nil {
				return err
			}
		}
	}
	return nil
}

// Finish evaluates the last views. It fails as Add does.
func (c *Collector) Finish() error { return c.evaluate(len(c.queue)) }

// queueNewViews gives a slot to each view of a batch of keys that has none.
func (c *Collector) queueNewViews(keys []uint64) {
	circuits := c.shared.circuits
	circuit := &circuits.nodes[c.node]
	viewed := viewedNodes(circuits.system.Ring, c.node)
	count := len(keys) / circuits.codec.Words()
	var lefts, owns, rights [collectorBatch]uint32
	circuits.extractCodes(keys, viewed[0], uint32(circuit.leftMask), lefts[:count])
	circuits.extractCodes(keys, viewed[1], ^uint32(0), owns[:count])
	circuits.extractCodes(keys, viewed[2], uint32(circuit.rightMask), rights[:count])

	table := c.table
	var firstSlots [collectorBatch]int
	for i := range count {
		firstSlots[i] = table.firstSlot(narrowView{left: lefts[i], own: owns[i], right: rights[i]})
	}
	for _, index := range firstSlots[:count] {
		table.prefetch(index)
	}
	for i, index := range firstSlots[:count] {
		v := narrowView{left: lefts[i], own: owns[i], right: rights[i]}
		if slot := table.probe(v, index); slot.list == vacantList {
			*slot = viewSlot{view: v, list: queuedList}
			c.queue = append(c.queue, v.widen())
			c.views++
		}
	}
}

// extractCodes writes some bits of one node's code, for each of some packed keys.
func (c *Circuits) extractCodes(keys []uint64, node int, mask uint32, codes []uint32) {
	width := c.codec.Words()
	codeBits := c.codec.CodeBits()
	mask &= 1<<codeBits - 1
	word := node * codeBits / 64
	shift := uint(node*codeBits) % 64
	runsOn := int(shift)+codeBits > 64
	for i := range codes {
		code := keys[word] >> shift
		if runsOn {
			code |= keys[word+1] << (-shift % 64)
		}
		codes[i] = uint32(code) & mask
		word += width
	}
}

// evaluate gives their lists of moves to some views from the end of the queue.
func (c *Collector) evaluate(count int) error {
	rest := len(c.queue) - count
	views := c.queue[rest:]
	c.queue = c.queue[:rest]
	c.runner.run(c.node, views)
	for lane := range views {
		v := &views[lane]
		c.moves = c.runner.appendMoves(c.moves[:0], v, lane)
		number, err := c.numberOf(v.viewMoves, c.moves)
		if err != nil {
			return err
		}
		c.table.find(v.narrow()).list = number
	}
	return nil
}

// numberOf finds a list of moves in the table, or adds it.
func (c *Collector) numberOf(list viewMoves, moves []uint64) (uint32, error) {
	const bytesOfEntries = 96 // about what a list takes in the map and among the lists
	const copiesOfMoves = 3   // in the map, in the table and after Share

	c.moveBytes = c.moveBytes[:0]
	for _, word := range moves {
		c.moveBytes = binary.LittleEndian.AppendUint64(c.moveBytes, word)
	}
	key := listKey{status: list.status, disturbance: list.disturbance, moves: string(c.moveBytes)}
	if number, known := c.listNumbers[key]; known {
		return number, nil
	}
	if err := c.charge(bytesOfEntries + copiesOfMoves*len(c.moveBytes)); err != nil {
		return 0, err
	}
	table := c.table
	number := uint32(len(table.lists))
	c.listNumbers[key] = number
	list.movesAt = uint32(len(table.moves))
	table.lists = append(table.lists, list)
	table.moves = append(table.moves, moves...)
	return number, nil
}

// grow enlarges the table by half.
func (c *Collector) grow() error {
	memory := c.shared.circuits.cacheMemory
	old := c.table.slots
	size := max(len(old)*3/2, minViewSlots)
	if err := c.charge(size * viewSlotBytes); err != nil {
		return err
	}
	slots, err := arena.Make[viewSlot](memory, size)
	if err != nil {
		return ErrTooManyViews // the caches will do
	}
	clear(slots) // as in viewTable.resize
	c.table.slots = slots
	for _, slot := range old {
		if slot.list != vacantList {
			*c.table.find(slot.view) = slot
		}
	}
	arena.Free(memory, old)
	c.shared.room.Add(int64(len(old) * viewSlotBytes))
	return nil
}

// charge takes some bytes from the room that all Collectors share.
func (c *Collector) charge(bytes int) error {
	if c.shared.room.Add(-int64(bytes)) < 0 {
		return ErrTooManyViews
	}
	return nil
}
