package verify

import (
	"errors"
	"math"

	"cleck/explore/internal/statespace"
	"cleck/explore/internal/step"
	"cleck/explore/internal/tarjan"
)

// errNeedsTarjan means that analyzeAcyclic does not apply. It does not leave analyze.
var errNeedsTarjan = errors.New("the region may have a cycle, a deadlock or a long path")

const (
	maxAcyclicValue = math.MaxUint8 - 1 // also bounds the depth, so a search that goes round a cycle soon ends
	ranksPerTask    = 1 << 14
)

// analyzeAcyclic is a short cut for the classic case: scope all, nodes small enough for a table of moves, and only
// short paths outside the goal. A plain recursion with a byte for each state is then faster than Tarjan's algorithm.
//
// Premise: every source has a value. One outside the goal gets it only once it has successors, and all have one.
// Conclusion: the region has no violation, and the values are those of longestPathValue.
// Reason: every state of the region then has a value, which is larger than its successors'. So none is a deadlock or on
// a cycle.
func (r *region) analyzeAcyclic() (regionAnalysis, error) {
	table := r.graph.TableOfRanks()
	if table == nil || r.steps != statespace.ReducedSteps {
		return regionAnalysis{}, errNeedsTarjan
	}
	values, err := newValues[uint8](r, goalValue)
	if err != nil {
		return regionAnalysis{}, err
	}
	searches := make([]acyclicSearch, len(r.engine.Workers))
	for i := range searches {
		searches[i] = acyclicSearch{engine: r.engine, table: table, values: values}
	}
	tasks := (len(values) + ranksPerTask - 1) / ranksPerTask
	err = r.engine.Parallel(r.engine.Workers, tasks, func(worker *statespace.Worker, task int) error {
		search := &searches[worker.Index]
		// Workers half the ranks apart would differ in one node, and each keep reading the lines that the other writes.
		first := uint64(task) * ranksPerTask
		for rank := first; rank < min(first+ranksPerTask, uint64(len(values))); rank++ {
			if tarjan.Load(values, rank) != tarjan.NoValue || !r.isSource(rank) {
				continue
			}
			if search.visit(rank, 0) == tarjan.NoValue {
				return search.err
			}
		}
		return nil
	})
	paths := &pathValues[uint8]{arena: r.engine.Arena, values: values}
	if err != nil {
		paths.free()
		return regionAnalysis{}, err
	}
	return regionAnalysis{violationFree: true, paths: paths}, nil
}

// acyclicSearch is one worker's recursion.
type acyclicSearch struct {
	engine *statespace.Engine
	table  *step.MoveTable
	values []uint8

	buffers    [][]uint64 // by depth
	expansions int
	err        error
	_          [64]byte // keeps searches on separate cache lines
}

// visit returns the value of a state that has none yet, or tarjan.NoValue after setting s.err.
func (s *acyclicSearch) visit(rank uint64, depth int) uint32 {
	if err := s.engine.CountExpansion(&s.expansions); err != nil {
		return s.fail(err)
	}
	if depth == len(s.buffers) {
		if depth == maxAcyclicValue {
			return s.fail(errNeedsTarjan)
		}
		s.buffers = append(s.buffers, s.table.NewBuffer())
	}
	// The first loop has no branch, so the processor fetches all the values at once. Often they are all there.
	successors := s.table.ReducedSuccessors(rank, s.buffers[depth])
	var longest uint32
	unvalued := 0
	for _, successor := range successors {
		value := tarjan.Load(s.values, successor)
		longest = tarjan.Larger(longest, value)
		successors[unvalued] = successor // kept only if it is counted
		unvalued += tarjan.OneIfNoValue(value)
	}
	for _, successor := range successors[:unvalued] {
		value := tarjan.Load(s.values, successor)
		if value == tarjan.NoValue {
			value = s.visit(successor, depth+1)
		}
		if value == tarjan.NoValue {
			return tarjan.NoValue
		}
		longest = tarjan.Larger(longest, value)
	}
	if longest == tarjan.NoValue || longest >= maxAcyclicValue {
		return s.fail(errNeedsTarjan)
	}
	tarjan.Store(s.values, rank, longest+1)
	return longest + 1
}

func (s *acyclicSearch) fail(err error) uint32 {
	s.err = err
	return tarjan.NoValue
}
