package bdd

import (
	"slices"

	"cleck/internal/base/limit"
)

// Snapshot is a copy of some sets that belongs to no Manager. It is immutable, so goroutines may share it.
type Snapshot struct {
	levels []uint32    // by variable: the order in which the sets were saved
	nodes  []savedNode // the terminal, and then children before their parents
	roots  []edge
}

type savedNode struct {
	variable  uint32
	low, high edge
}

const bytesPerSavedNode = 12

// Save copies some sets. The memory of the copy is taken from the Manager's budget, and is never given back to it.
func (m *Manager) Save(sets []Set) *Snapshot {
	m.begin()
	m.compact() // so that the work below is in proportion to the live nodes
	roots := make([]edge, len(sets))
	for i, set := range sets {
		roots[i] = m.edgeOf(set)
	}
	size := 1 + m.markReachable(roots)
	if err := m.config.Memory.Open().Hold(int64(size) * bytesPerSavedNode); err != nil {
		limit.Stop(err)
	}
	variableAt := make([]uint32, len(m.levels))
	for variable, level := range m.levels {
		variableAt[level] = uint32(variable)
	}

	nodes := make([]savedNode, 1, size)
	m.renumberMarked(roots, func(n node) {
		nodes = append(nodes, savedNode{variable: variableAt[n.level], low: n.low, high: n.high})
	})
	m.finishRenumbering()
	return &Snapshot{levels: slices.Clone(m.levels), nodes: nodes, roots: roots}
}

// Load returns the sets of a Snapshot, as temporaries and in the order in which they were given to Save. It takes
// linear time if the variables are ordered as they were then.
func (m *Manager) Load(snapshot *Snapshot) []Set {
	scratch := m.config.Memory.Open()
	defer scratch.Release()
	if err := scratch.Hold(bytesOf[edge](len(snapshot.nodes))); err != nil {
		limit.Stop(err)
	}
	copies := newTable[edge](len(snapshot.nodes))
	defer freeTable(&copies)
	loaded := func(e edge) edge { return copies[e.index()].signedAs(e) }

	m.run(func() {
		for index := 1; index < len(snapshot.nodes); index++ {
			m.pollAt(index)
			n := snapshot.nodes[index]
			copies[index] = m.branchOn(m.levels[n.variable], loaded(n.low), loaded(n.high))
		}
	})
	sets := make([]Set, len(snapshot.roots))
	for i, root := range snapshot.roots {
		sets[i] = m.newTemporary(loaded(root))
	}
	return sets
}

// branchOn is makeNode for a level that need not be above those of low and high.
func (m *Manager) branchOn(level uint32, low, high edge) edge {
	if level < min(m.levelOf(low), m.levelOf(high)) {
		return m.makeNode(level, low, high)
	}
	return m.ifThenElse(m.makeNode(level, zero, one), high, low)
}
