package step

import (
	"math/bits"
	"slices"

	"cleck/protocol"
)

// The reduced steps of a configuration are some of its steps, of which all the others can be put together.
// docs/reduction.md has examples, and package verify says which claims may be decided on them.
//
// A node disturbs a neighbour if one of its enabled moves changes a bit that the neighbour's rules read. Each value
// of a parameter and each random outcome is a move here. The lemma says where steps lead, and not how likely that is.
//
// The splitting lemma.
// Premise: a step leads from s to t.
// Conclusion: so does a path of one or more reduced steps, which together make exactly the same moves.
// Reason: by induction on the number of moves. Suppose that the step's nodes can be parted into A and B, neither
// empty, where no node of A disturbs one of B. Then A's moves are a step from s. It leaves the views of B as they were,
// so B's moves are still enabled, do the same, and are a second step, to t. Both have fewer moves. If there is no
// such parting, the nodes are strongly connected by "disturbs". Only neighbours disturb one another, so they are then
//   - one node, or
//   - an arc of the ring in which every two neighbours disturb each other, or
//   - the whole ring, which is such an arc, or in which each node disturbs its left neighbour, or each its right one.
// Every step of these kinds is a reduced step.
//
// The central scheduler has only steps of one node. The locally central one moves no two neighbours, so its steps
// split into single moves. The synchronous one cannot make half a step, and has no reduction.

// The limits of a reduction, which let a Summary fit 15 bits.
const (
	maxReducedNodes = 1 << summaryFieldBits
	maxReducedRules = 1 << summaryFieldBits
)

// CanReduce reports whether the system has reduced steps. If not, they must not be asked for.
func (c *Circuits) CanReduce() bool {
	fits := len(c.nodes) <= maxReducedNodes && len(c.system.Model.Rules) <= maxReducedRules
	return fits && c.system.Scheduler != protocol.Synchronous
}

// disturbance says which of its neighbours a node disturbs.
type disturbance uint8

const (
	disturbsLeft disturbance = 1 << iota
	disturbsRight
)

// disturbanceOf is given those of the bits that a node changes which each of its neighbours reads.
func disturbanceOf(readByLeft, readByRight uint64) disturbance {
	var d disturbance
	if readByLeft != 0 {
		d = disturbsLeft
	}
	if readByRight != 0 {
		d |= disturbsRight
	}
	return d
}

// disturbanceOfChange is given the bits of its code that a node changes.
func (n *nodeCircuit) disturbanceOfChange(changed uint64) disturbance {
	return disturbanceOf(changed&n.readByLeft, changed&n.readByRight)
}

// conflicts has a bit for each node that disturbs its left neighbour, and for each that disturbs its right one.
type conflicts struct {
	left, right uint32
}

func (c *conflicts) add(node int, d disturbance) {
	c.left |= uint32(d&disturbsLeft) << (node & 31)
	c.right |= uint32(d/disturbsRight) << (node & 31)
}

// arcs says which sets of nodes move together in a reduced step.
type arcs struct {
	ringSize  int
	joined    uint32 // the nodes that disturb their right neighbour, and are disturbed by it
	wholeRing bool
}

func (c conflicts) arcs(s scheduler, ringSize int) arcs {
	if s.hasSingleMovesFirst() {
		return arcs{ringSize: ringSize}
	}
	all := uint32(uint64(1)<<(ringSize&63) - 1)
	disturbedByRight := c.left>>1 | (c.left&1)<<((ringSize-1)&31)
	return arcs{
		ringSize:  ringSize,
		joined:    c.right & disturbedByRight,
		wholeRing: c.left == all || c.right == all,
	}
}

// longest is the most nodes in an arc that begins at an enabled node and goes right. They are all enabled. Each shorter
// arc from there counts as a reduced step too, which for the whole ring is more than the lemma needs.
func (a arcs) longest(first int) int {
	if a.wholeRing && first == 0 {
		return a.ringSize
	}
	twiceRound := uint64(a.joined) | uint64(a.joined)<<(a.ringSize&63)
	links := bits.TrailingZeros64(^(twiceRound >> (first & 63)))
	return min(links+1, a.ringSize)
}

// Summary tells the arc of a reduced step, and the rule that fires at its first node. Its highest bit is never set.
// Steps of one node have equal summaries exactly if they fire the same rule at the same node.
type Summary uint16

// The fields of a Summary, from the lowest: the first node, its rule, and the number of further nodes.
const (
	summaryFieldBits = 5
	summaryRule      = 1 << summaryFieldBits
	summaryFurther   = 1 << (2 * summaryFieldBits)
)

// IsOneMove reports whether only one node moves.
func (s Summary) IsOneMove() bool { return s < summaryFurther }

// Nodes has a bit for each node that moves.
func (s Summary) Nodes(ringSize int) uint32 {
	first := s % summaryRule
	length := 1 + s/summaryFurther
	unwrapped := (uint64(1)<<length - 1) << first
	all := uint64(1)<<(ringSize&63) - 1
	return uint32((unwrapped | unwrapped>>(ringSize&63)) & all)
}

// ReducedStep is one move added to an earlier reduced step, or to none.
type ReducedStep struct {
	Position int32 // in Successors
	Summary  Summary

	earlier      int32 // or noStep
	differenceAt int   // of the move, in MoveList.moves
}

const noStep = -1

// ReducedSteps lists the reduced steps. Every enabled move is one of them.
func (m *MoveList) ReducedSteps() []ReducedStep {
	// By enabled node, what each move adds to a position under the distributed scheduler.
	var placeValues [maxReducedNodes]int32
	placeValue := int32(1)
	for i, e := range m.enabled {
		placeValues[i] = placeValue
		placeValue *= int32(e.moveCount + 1)
	}
	arcs := m.conflicts.arcs(m.scheduler, m.ringSize)
	steps := m.reduced[:0]
	for i, e := range m.enabled {
		shorter := len(steps) // from here on are the steps of the arc so far
		for move, label := range m.labelsAt(e) {
			position := int32(move+1)*placeValues[i] - 1
			if m.scheduler.hasSingleMovesFirst() {
				position = int32(len(steps))
			}
			steps = append(steps, ReducedStep{
				Position:     position,
				Summary:      Summary(e.node) + Summary(ruleOf(label))*summaryRule,
				earlier:      noStep,
				differenceAt: m.differenceAt(e, move),
			})
		}
		last := i
		for range arcs.longest(e.node) - 1 {
			last++
			if last == len(m.enabled) {
				last = 0
			}
			end := len(steps)
			steps = m.extend(steps, shorter, m.enabled[last], placeValues[last])
			shorter = end
		}
	}
	m.reduced = steps
	return steps
}

// extend appends each of the steps from some position on, together with each move of one more node.
func (m *MoveList) extend(steps []ReducedStep, from int, e enabledNode, placeValue int32) []ReducedStep {
	for i, earlier := range steps[from:] {
		for move := range e.moveCount {
			steps = append(steps, ReducedStep{
				Position:     earlier.Position + int32(move+1)*placeValue,
				Summary:      earlier.Summary + summaryFurther,
				earlier:      int32(from + i),
				differenceAt: m.differenceAt(e, move),
			})
		}
	}
	return steps
}

func (m *MoveList) differenceAt(e enabledNode, move int) int {
	return e.movesAt + e.moveCount + move*m.width
}

// KeysAfter lists the key after each of the steps that ReducedSteps has just returned.
func (m *MoveList) KeysAfter(steps []ReducedStep) []uint64 {
	width := m.width
	keys := slices.Grow(m.reducedSuccessors[:0], len(steps)*width)[:len(steps)*width]
	m.reducedSuccessors = keys
	for i, step := range steps {
		before := m.key
		if step.earlier != noStep {
			before = keys[int(step.earlier)*width:][:width]
		}
		for word, value := range before {
			keys[i*width+word] = value + m.moves[step.differenceAt+word]
		}
	}
	return keys
}
