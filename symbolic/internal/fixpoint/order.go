package fixpoint

import "cleck/internal/logic/bdd"

// Each bit of a row has three BDD variables, side by side.
const (
	current = iota
	primed  // after a step
	saved   // where a loop began
	copies
)

// narrowNode is the most bits of a node for which the variables start out ordered by node. The width of such a diagram
// is exponential in the bits of a node; ordered by field it is exponential in the size of the ring.
const narrowNode = 8

// smallSet is the size of diagram below which a better order saves less than it costs.
const smallSet = 5000

// layout numbers the BDD variables.
type layout struct {
	places []int // by position in a row: the first of its copies
	flags  []int // by node: the first of its variables for duties, one for each rule
	motion int   // the first of the variables, one for each node, with which an image sees that some node moves
}

// lay chooses the first order.
func (s *space) lay() (blocks []bdd.Block) {
	s.places, s.flags = make([]int, len(s.Bits)), make([]int, s.Nodes())
	count := 0
	block := func(size int) (first int) {
		blocks, count = append(blocks, bdd.Block{First: count, End: count + size}), count+size
		return count - size
	}
	byNode := s.NodeBits() <= narrowNode
	for node := range s.Nodes() {
		s.flags[node] = block(max(len(s.Moves[node]), 1))
		for variable := 0; byNode && variable < s.Variables(); variable++ {
			for first, end := s.Span(node, variable); end > first; end-- {
				s.places[end-1] = block(copies)
			}
		}
	}
	for variable := 0; !byNode && variable < s.Variables(); variable++ {
		for first, end := s.Span(0, variable); end > first; end-- {
			for node := range s.Nodes() {
				s.places[node*s.NodeBits()+end-1] = block(copies)
			}
		}
	}
	s.motion = block(s.Nodes())
	return blocks
}

// history is what the last change of order left.
type history struct {
	size int   // of the set that it was made for
	work int64 // done by then
}

// grown reorders once a set that is being built has doubled. An order costs little to find while sets are small, and
// one that suits a predicate can be a hundred times better than the first.
func (s *space) grown(set bdd.Set) {
	if size := set.Nodes(); size > max(2*s.last.size, smallSet) {
		s.reorder(set, size)
	}
}

// iterated reorders during a fixpoint, but only as often as keeps that to a small share of the work.
func (s *space) iterated(set bdd.Set) {
	const share = 8
	if size := set.Nodes(); size > smallSet && s.Work()-s.last.work > share*2*int64(len(s.Bits))*int64(max(size, s.Live())) {
		s.reorder(set, size)
	}
}

func (s *space) reorder(set bdd.Set, size int) {
	s.progress("reordering for a set of %d BDD nodes", size)
	s.Reorder()
	s.last = history{set.Nodes(), s.Work()}
}
