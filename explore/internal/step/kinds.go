package step

import (
	"context"
	"slices"
	"sync"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
)

// kind is a class of nodes that make the same moves in the same view, wherever they stand in the rings of a sweep.
//
// Premises:
//   - The two nodes have the same shape. That is, their codes are equally wide, their moves have the same labels, and
//     their circuits give the same outputs when they are rebuilt in one hash-consed graph, on the same inputs for the
//     codes and the ids of the left neighbour, the node and the right neighbour.
//   - Neither circuit reads any other id.
//   - They read the same of those three ids, and these have the same values.
//
// Conclusion: in equal views they have the same model errors, enabled moves and next codes. That is sound because a
// literal is one function of the graph's inputs, and the premises give both nodes the same values at all that count.
//
// Ports are part of a circuit, and so of its shape. Two circuits may be one function and still differ in shape, which
// only costs time.
type kind struct {
	shape int
	ids   [3]int // of the left neighbour, the node and the right neighbour; 0 for one that is not read
}

// shape is a node's circuit, apart from its place in the ring.
type shape struct {
	codeBits int
	labels   []uint64
	outputs  []aig.Lit
}

func (s shape) equal(other shape) bool {
	return s.codeBits == other.codeBits && slices.Equal(s.labels, other.labels) && slices.Equal(s.outputs, other.outputs)
}

// maxShapeBytes is for 400,000 gates, which are rebuilt in a fraction of a second.
const maxShapeBytes = 64 << 20

// kindIndex numbers the shapes and the kinds of a sweep's nodes. Goroutines may share it.
type kindIndex struct {
	mutex  sync.Mutex
	graph  *aig.Graph // nil once it has outgrown its memory
	codes  [3][]aig.Lit
	ids    [3][]aig.Lit
	shapes []shape
	kinds  map[kind]int
}

func newKindIndex() *kindIndex {
	const wordBits = 64 // no code or id is wider
	index := &kindIndex{
		graph: aig.New(context.Background(), maxShapeBytes),
		kinds: map[kind]int{},
	}
	for i := range 3 {
		index.codes[i] = index.graph.Inputs(wordBits)
		index.ids[i] = index.graph.Inputs(wordBits)
	}
	return index
}

// nodeShape is the number of a node's shape, and which of the ids of its view it reads.
type nodeShape struct {
	number  int
	readsID [3]bool
}

// shapesOf returns the shape of each node of a Template's gates, or nil if some node has none.
func (x *kindIndex) shapesOf(g *gates, ring protocol.Ring, codeBits int) []nodeShape {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if x.graph == nil {
		return nil
	}
	var shapes []nodeShape
	reached := limit.Run(func() {
		for node := range g.nodes {
			if found, hasShape := x.shapeOf(g, ring, codeBits, node); hasShape {
				shapes = append(shapes, found)
			}
		}
	})
	if reached != nil {
		x.graph = nil
	}
	if len(shapes) < len(g.nodes) {
		return nil
	}
	return shapes
}

// shapeOf fails for a node that reads an id outside its view. It must be called within limit.Run.
func (x *kindIndex) shapeOf(g *gates, ring protocol.Ring, codeBits, node int) (found nodeShape, hasShape bool) {
	program := g.nodes[node].program
	viewed := viewedNodes(ring, node)
	inputs := slices.Concat(x.codes[0][:codeBits], x.codes[1][:codeBits], x.codes[2][:codeBits])
	width := idBits(ring)
	for owner := range ring.Size() {
		isRead := slices.Contains(program.Reads[len(inputs):][:width], true)
		place := slices.Index(viewed[:], owner)
		switch {
		case !isRead:
			inputs = append(inputs, make([]aig.Lit, width)...)
		case place < 0:
			return nodeShape{}, false
		default:
			inputs = append(inputs, x.ids[place][:width]...)
			found.readsID[place] = true
		}
	}

	own := shape{codeBits: codeBits, outputs: program.Rebuild(x.graph, inputs)}
	for number, variant := range g.variants {
		own.labels = append(own.labels, labelOf(number, variant.Rule))
	}
	found.number = slices.IndexFunc(x.shapes, own.equal)
	if found.number < 0 {
		found.number = len(x.shapes)
		x.shapes = append(x.shapes, own)
	}
	return found, true
}

// kindsOf returns the number of each node's kind on a ring, given its shape.
func (x *kindIndex) kindsOf(shapes []nodeShape, ring protocol.Ring) []int {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	var numbers []int
	for node, s := range shapes {
		k := kind{shape: s.number}
		for place, owner := range viewedNodes(ring, node) {
			if s.readsID[place] {
				k.ids[place] = ring.IDs[owner]
			}
		}
		number, known := x.kinds[k]
		if !known {
			number = len(x.kinds)
			x.kinds[k] = number
		}
		numbers = append(numbers, number)
	}
	return numbers
}
