package step

import "cleck/encode"

// MoveList is the enabled moves of one configuration, from which its steps are put together. It lists steps in a fixed
// order, and what it returns is valid until its next call of the same method.
type MoveList struct {
	scheduler scheduler
	ringSize  int
	width     int // of a key

	key        encode.Key
	enabled    []enabledNode // in ascending order
	moves      []uint64      // for each of those, the labels of its moves and then what each adds to a key
	conflicts  conflicts
	stepCount  int
	modelError bool

	// Buffers:
	differences       [][]uint64 // by enabled node
	successors        []uint64
	reduced           []ReducedStep
	reducedSuccessors []uint64
	independent       []independentStep
}

// enabledNode says where the moves of a node are.
type enabledNode struct {
	node, moveCount, movesAt int
}

func (c *Circuits) newMoveList() MoveList {
	nodes := len(c.nodes)
	return MoveList{
		scheduler:   schedulers[c.system.Scheduler],
		ringSize:    nodes,
		width:       c.codec.Words(),
		enabled:     padded[enabledNode](nodes),
		differences: padded[[]uint64](nodes),
	}
}

// reset makes it the list of a configuration in which no node is enabled yet.
func (m *MoveList) reset(key encode.Key) {
	m.key = key
	m.enabled = m.enabled[:0]
	m.moves = m.moves[:0]
	m.conflicts = conflicts{}
	m.stepCount = 0
	m.modelError = false
}

// HasModelError reports whether a rule is a model error here. The steps are then meaningless.
func (m *MoveList) HasModelError() bool { return m.modelError }

// StepCount is the number of choices that the scheduler has; 0 is a deadlock.
func (m *MoveList) StepCount() int { return m.stepCount }

// checkStepCount returns a limit if there are too many steps to list.
func (m *MoveList) checkStepCount() error {
	if m.stepCount > maxSteps {
		return ErrTooManySteps
	}
	return nil
}

// Successors lists the key after each step.
func (m *MoveList) Successors() []uint64 {
	m.differences = m.differences[:0]
	for _, e := range m.enabled {
		m.differences = append(m.differences, m.moves[e.movesAt+e.moveCount:][:e.moveCount*m.width])
	}
	return m.combine(&m.successors, m.key, m.differences)
}

// labelsAt lists the labels of an enabled node's moves, in the order of their variants.
func (m *MoveList) labelsAt(e enabledNode) []uint64 {
	return m.moves[e.movesAt:][:e.moveCount]
}

// The label of a move is one word, with its variant in the high half and its rule in the low one. A rule with a
// parameter or a random choice has several variants. Steps name, and fairness protects, only the rule.

func labelOf(variant, rule int) uint64 { return uint64(variant)<<32 | uint64(rule) }
func variantOf(label uint64) int       { return int(label >> 32) }
func ruleOf(label uint64) int          { return int(uint32(label)) }
