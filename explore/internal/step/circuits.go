// Package step turns keys into their successors and their conditions' values.
//
// The model runs as a circuit, on up to 256 configurations at once. A move is one variant of a rule at one node, and
// a step is the moves that are made together. All moves of a node follow from its view: its own code, and what it
// reads of its neighbours'. A move is held as a difference between keys, and there are three ways to find it: a Batch
// runs the circuits on many configurations, Steppers cache the moves of recent views, and small nodes have a table.
// SharedMoves take the place of the caches in a large scope. In a sweep, a CachedBatch keeps moves from one ring to the
// next.
package step

import (
	"context"
	"math"
	"sync/atomic"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/bitslice"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// Circuits is a system compiled. All its Steppers share it.
type Circuits struct {
	system protocol.System
	codec  *encode.Codec
	gates

	ranks *rankPacker // nil unless keys are dense
	table *MoveTable  // may be nil

	// Both are nil unless HasKinds.
	sweep *Sweep
	kinds []int // by node

	shared      *SharedMoves // may be nil
	cacheBytes  atomic.Int64 // of each Stepper
	cacheMemory *arena.Arena // has no budget of its own: the caches and the SharedMoves have theirs
}

// nodeCircuit reads the codes of a node's left neighbour, of the node and of its right neighbour. Its outputs are
// whether a rule is a model error, and then for each variant its guard and the bits of the node's next code.
type nodeCircuit struct {
	program             *bitslice.Program
	leftMask, rightMask uint64 // the bits of the neighbours that it reads

	readByLeft, readByRight uint64     // its own bits that each neighbour reads
	keyMasks                []keyMasks // by word of a packed key
}

// viewedNodes is the nodes whose codes a node's circuit is given.
func viewedNodes(ring protocol.Ring, node int) [3]int {
	return [3]int{ring.Left(node), node, ring.Right(node)}
}

// keyMasks is the bits of one node in one word of a key: all of them, and those that each neighbour reads.
type keyMasks struct {
	own, readByLeft, readByRight uint64
}

// modelErrorOutput is the first output of both kinds of circuit.
const modelErrorOutput = 0

// nodeGuardOutput is where a node's circuit has the guard of a variant. The next code follows it.
func nodeGuardOutput(variant, codeBits int) int { return 1 + variant*(1+codeBits) }

func (c *Circuits) ringGuardOutput(node, variant int) int {
	return 1 + node*len(c.variants) + variant
}

func (c *Circuits) ringConditionOutput(condition int) int {
	return 1 + len(c.nodes)*len(c.variants) + condition
}

// Compile builds the circuits of a program, for a codec that is dense or packed. It returns a limit where ctx ends or
// they are too large.
func Compile(
	ctx context.Context, system protocol.System, program *ir.Program, codec *encode.Codec, dense bool,
) (*Circuits, error) {
	compiled, err := compileGates(ctx, system.Ring, program, codec, 0)
	if err != nil {
		return nil, err
	}
	return newCircuits(system, compiled, codec, dense), nil
}

// newCircuits writes to the nodes of the gates.
func newCircuits(system protocol.System, compiled gates, codec *encode.Codec, dense bool) *Circuits {
	c := &Circuits{
		system:      system,
		codec:       codec,
		gates:       compiled,
		cacheMemory: arena.New(math.MaxInt64, ""),
	}
	if dense {
		c.ranks = newRankPacker(system.Instance, codec)
	}
	c.findMasks()
	return c
}

// Conditions is the number of conditions that Label evaluates.
func (c *Circuits) Conditions() int { return c.conditions }

// HasKinds reports whether the circuits are a Template's, and the moves of their nodes can serve other rings.
func (c *Circuits) HasKinds() bool { return c.kinds != nil }

// NodeGates is about what each node's circuit costs.
func (c *Circuits) NodeGates() int { return c.nodes[0].program.Gates() }

// findMasks tells each node what its neighbours read of it.
func (c *Circuits) findMasks() {
	ring := c.system.Ring
	codeBits := c.codec.CodeBits()
	for node := range c.nodes {
		circuit := &c.nodes[node]
		circuit.readByLeft = c.nodes[ring.Left(node)].rightMask
		circuit.readByRight = c.nodes[ring.Right(node)].leftMask
		circuit.keyMasks = make([]keyMasks, c.codec.Words())
		for bit := range codeBits {
			position := node*codeBits + bit
			masks := &circuit.keyMasks[position/64]
			masks.own |= 1 << (position % 64)
			masks.readByLeft |= (circuit.readByLeft >> bit & 1) << (position % 64)
			masks.readByRight |= (circuit.readByRight >> bit & 1) << (position % 64)
		}
	}
}

// SetCacheBytes says what each Stepper's cache of moves may grow to. It may be called at any time.
func (c *Circuits) SetCacheBytes(bytes int64) { c.cacheBytes.Store(bytes) }

// Close frees the caches of all Steppers.
func (c *Circuits) Close() { c.cacheMemory.Close() }
