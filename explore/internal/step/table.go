package step

// maxTableCodeBits keeps a MoveTable to 4,096 entries a node.
const maxTableCodeBits = 4

// MoveTable has the move of every view of every node. It exists only where nodes are small and have at most one move at
// a time, as in most classic protocols. It then gives the reduced steps several times as fast as the cache does, having
// no hash and next to no branch. All workers share it.
type MoveTable struct {
	scheduler scheduler
	ranks     *rankPacker
	ringSize  int
	codeBits  int
	entries   []tableEntry // by node, and then by the codes of its left neighbour, itself and its right neighbour
}

// tableEntry is zero for a view without a move.
type tableEntry struct {
	difference uint64
	tally      tally
}

// tally adds up over the nodes. Its fields, from the lowest, are the number of moves and the two masks of conflicts.
type tally uint64

const (
	tallyCountBits = 6
	maxTableNodes  = (64 - tallyCountBits) / 2
)

func tallyOfMove(c conflicts) tally {
	return 1 | tally(c.left)<<tallyCountBits | tally(c.right)<<(tallyCountBits+maxTableNodes)
}

func (t tally) count() int { return int(t % (1 << tallyCountBits)) }

func (t tally) conflicts() conflicts {
	return conflicts{
		left:  uint32(t >> tallyCountBits % (1 << maxTableNodes)),
		right: uint32(t >> (tallyCountBits + maxTableNodes)),
	}
}

// Tabulate makes the table of moves, if the system can have one and a scope of some size is worth it. No Stepper may be
// at work meanwhile.
func (c *Circuits) Tabulate(states int) {
	codeBits := c.codec.CodeBits()
	ringSize := len(c.nodes)
	fits := codeBits <= maxTableCodeBits && ringSize <= maxTableNodes && (ringSize+2)*codeBits <= 64
	if c.table != nil || !c.CanReduce() || !fits {
		return
	}
	entriesPerNode := 1 << (3 * codeBits)
	if states < entriesPerNode {
		return
	}
	table := &MoveTable{
		scheduler: schedulers[c.system.Scheduler],
		ranks:     c.ranks,
		ringSize:  ringSize,
		codeBits:  codeBits,
		entries:   make([]tableEntry, ringSize*entriesPerNode),
	}
	runner := viewRunner{circuits: c}
	codes := c.validCodes()
	for node := range ringSize {
		for _, own := range codes {
			for _, left := range codes {
				if !table.fill(&runner, node, left, own, codes) {
					return
				}
			}
		}
	}
	c.table = table
}

// validCodes lists the codes of all states of a node.
func (c *Circuits) validCodes() []uint64 {
	codes := []uint64{0}
	for variable, domain := range c.system.Domains {
		from, _ := c.codec.Field(variable)
		earlier := codes
		for digit := 1; digit < domain.Size(); digit++ {
			for _, code := range earlier {
				codes = append(codes, code|uint64(digit)<<from)
			}
		}
	}
	return codes
}

// fill works out the views of a node with each of some right neighbours. It fails if one has several moves.
func (t *MoveTable) fill(runner *viewRunner, node int, left, own uint64, rights []uint64) bool {
	views := make([]view, len(rights))
	for lane, right := range rights {
		views[lane] = view{left: left, own: own, right: right}
	}
	runner.run(node, views)
	var moves []uint64
	for lane, v := range views {
		moves = runner.appendMoves(moves[:0], &v, lane)
		if v.moveCount > 1 {
			return false
		}
		if v.moveCount == 0 {
			continue
		}
		var ofNode conflicts
		ofNode.add(node, v.disturbance)
		entry := tableEntry{difference: moves[1], tally: tallyOfMove(ofNode)} // the label comes first
		t.entries[node<<(3*t.codeBits)|int(left|own<<t.codeBits|v.right<<(2*t.codeBits))] = entry
	}
	return true
}

// Table returns the table of moves, or nil.
func (c *Circuits) Table() *MoveTable { return c.table }

// NewBuffer returns room for the successors of any configuration, in whole cache lines.
func (t *MoveTable) NewBuffer() []uint64 {
	return make([]uint64, (t.ringSize*t.ringSize+7)/8*8)
}

// ReducedSuccessors lists in a buffer the key after each reduced step of a configuration without a model error.
func (t *MoveTable) ReducedSuccessors(key uint64, buffer []uint64) []uint64 {
	// The last node's code is put before the first, and the first after the last, so that each view is a run of bits.
	codeBits := uint(t.codeBits) & 63
	packed := t.ranks.pack(key)
	keyBits := uint(t.ringSize) * codeBits
	views := packed>>((keyBits-codeBits)&63) | packed<<codeBits | packed<<((keyBits+codeBits)&63)

	sum := t.listMoves(key, views, buffer)
	successors := buffer[:sum.count()]
	arcs := sum.conflicts().arcs(t.scheduler, t.ringSize)
	if arcs.joined == 0 && !arcs.wholeRing {
		return successors
	}
	return t.appendArcs(successors, key, views, arcs)
}

// listMoves writes the key after each move. It is a function of its own so that its loop has enough registers.
//
//go:noinline
func (t *MoveTable) listMoves(key, views uint64, successors []uint64) tally {
	entries := t.entries
	codeBits := uint(t.codeBits) & 63
	lastOfNode := uint64(1)<<(3*codeBits&63) - 1
	var sum tally
	for first := uint64(0); first < uint64(len(entries)); first += lastOfNode + 1 {
		entry := &entries[first+views&lastOfNode]
		successors[sum.count()] = key + entry.difference // kept only if it is counted
		sum += entry.tally
		views >>= codeBits
	}
	return sum
}

// appendArcs appends the key after each reduced step of several nodes.
func (t *MoveTable) appendArcs(successors []uint64, key, views uint64, arcs arcs) []uint64 {
	var differences [2 * maxTableNodes]uint64 // by node, twice round the ring
	entriesPerNode := 1 << (3 * t.codeBits & 63)
	for node := range t.ringSize {
		view := int(views>>(node*t.codeBits&63)) & (entriesPerNode - 1)
		differences[node] = t.entries[node*entriesPerNode+view].difference
		differences[node+t.ringSize] = differences[node]
	}
	for first := range t.ringSize {
		successor := key + differences[first]
		for _, difference := range differences[first+1 : first+arcs.longest(first)] {
			successor += difference
			successors = append(successors, successor)
		}
	}
	return successors
}
