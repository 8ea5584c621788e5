package fixpoint

import (
	"slices"

	"cleck/internal/logic/bdd"
)

// turn is the place of a node in an image, which takes in the nodes one after another.
type turn struct {
	node int
	// What to quantify and rename along with the node's part.
	alone    *bdd.Plan // finishes a step of this node only
	together *bdd.Plan // finishes the step for the bits that no later node reads
	counted  *bdd.Plan // also drops the motion variable of the turn before
	back     *bdd.Plan // drops the primed bits of the node, and that motion variable
	prime    *bdd.Plan // makes the bits of the node primed
	unread   *bdd.Plan // drops the bits that the node does not read

	// The motion variable of a turn says that its node, or an earlier one, moves. The last turn takes that as given.
	mayStay bdd.Set
}

// schedule goes round the ring in the direction in which fewer bits are kept both old and new.
func (s *space) schedule() []turn {
	reads := make([][]int, s.Nodes())
	for node, moves := range s.Moves {
		gates := slices.Clone(s.Bits[node*s.NodeBits():][:s.NodeBits()])
		for _, move := range moves {
			gates = append(append(gates, move.Guard), move.Next...)
		}
		reads[node] = s.Gates.Support(gates...)
	}
	nodes, reversed := s.allNodes(), s.allNodes()
	slices.Reverse(reversed)
	finished, kept := s.lastReads(nodes, reads)
	if other, fewer := s.lastReads(reversed, reads); fewer < kept {
		nodes, finished = reversed, other
	}
	turns := make([]turn, len(nodes))
	for i, node := range nodes {
		own, rename := s.variables(current, node), renaming(primed, current, finished[i])
		t, motion := turn{node: node, mayStay: s.none}, []int(nil)
		if i > 0 {
			t.mayStay, motion = s.Literal(s.motion+i-1, true), []int{s.motion + i - 1}
		}
		t.alone, t.prime = s.Plan(own, renaming(primed, current, own)), s.Plan(nil, renaming(current, primed, own))
		t.together, t.counted = s.Plan(finished[i], rename), s.Plan(slices.Concat(finished[i], motion), rename)
		t.back = s.Plan(slices.Concat(s.variables(primed, node), motion), nil)
		t.unread = s.Keep(s.placesOf(reads[node]))
		if i+1 < len(nodes) {
			t.mayStay = t.mayStay.Or(s.Literal(s.motion+i, false))
		}
		turns[i] = t
	}
	return turns
}

// lastReads lists, for each turn, the variables that no later one reads. It also counts the bits that outlive
// the turn of their own node.
func (s *space) lastReads(nodes []int, reads [][]int) (finished [][]int, kept int) {
	last, turnOf := make([]int, len(s.Bits)), make([]int, len(nodes))
	for i, node := range nodes {
		turnOf[node] = i
		for _, position := range reads[node] {
			last[position] = i
		}
	}
	finished = make([][]int, len(nodes))
	for position, i := range last {
		finished[i], kept = append(finished[i], s.places[position]), kept+min(i-turnOf[position/s.NodeBits()], 1)
	}
	return finished, kept
}

func (s *space) turnOf(node int) turn {
	return s.turns[slices.IndexFunc(s.turns, func(t turn) bool { return t.node == node })]
}

func (s *space) placesOf(positions []int) []int {
	places := make([]int, len(positions))
	for i, position := range positions {
		places[i] = s.places[position]
	}
	return places
}
