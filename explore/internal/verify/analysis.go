package verify

import (
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/tarjan"
	"cleck/internal/base/limit"
	"cleck/protocol"
)

// One pass over the components of a region finds both its violations and its longest paths.
//
// The value of a state is goalValue plus the most states outside the goal that a path from it has, which is the most
// steps that it can take to the goal. Where a cycle can be reached no number bounds that, and the value is the
// largest of its type. That value passes unchanged to every predecessor, as package tarjan needs of parallel searches.
const (
	goalValue = 1
	// maxFiniteValue keeps every finite worst case below protocol.Unbounded.
	maxFiniteValue = goalValue + uint32(protocol.Unbounded) - 1
)

var (
	errWorstCaseTooLarge = limit.Errorf("a worst case is over %d, too large to count", maxFiniteValue-goalValue)

	// These two only end a pass early. Neither leaves analyze.
	errViolationFound = errors.New("the region has a violation")
	errNeeds32Bits    = errors.New("a path is too long for 16 bits")
)

// extent is how much of a region analyze must cover.
type extent int

const (
	wholeRegion extent = iota
	untilViolation
)

// regionAnalysis is what analyze finds.
type regionAnalysis struct {
	violationFree bool         // the whole region was covered, and has no violation
	paths         longestPaths // nil where the pass stopped at a violation
}

func (a regionAnalysis) free() {
	if a.paths != nil {
		a.paths.free()
	}
}

// longestPaths gives the most steps that a run can take outside the goal.
type longestPaths interface {
	from(id uint64) protocol.Worst // from a state of the region or of the goal
	worst() protocol.Worst         // from any source
	free()
}

// analyze looks for violations in a region, and measures its longest paths. The caller frees the result.
func (r *region) analyze(extent extent) (regionAnalysis, error) {
	r.engine.BeginPhase("looking for fair cycles")
	analysis, err := r.analyzeAcyclic()
	if errors.Is(err, errNeedsTarjan) {
		analysis, err = analyzeWith[uint16](r, extent)
	}
	if errors.Is(err, errNeeds32Bits) {
		return analyzeWith[uint32](r, extent)
	}
	return analysis, err
}

// analyzeWith is analyze with values of one size.
func analyzeWith[T tarjan.Value](r *region, extent extent) (regionAnalysis, error) {
	values, err := newValues[T](r, goalValue)
	if err != nil {
		return regionAnalysis{}, err
	}
	var violated atomic.Bool
	unbounded := uint32(^T(0))
	evaluate := func(view *regionView, component *tarjan.Component) (uint32, error) {
		// Most components are neither, and this test saves them a call.
		if component.Cyclic || component.IsDeadEnd() {
			violation, err := view.hasViolation(component)
			if err != nil {
				return 0, err
			}
			if violation && extent == untilViolation {
				return 0, errViolationFound
			}
			if violation {
				violated.Store(true)
			}
		}
		return longestPathValue(component, unbounded)
	}
	paths := &pathValues[T]{arena: r.engine.Arena, values: values}
	err = evaluateComponents(r, r.engine.Workers, values, evaluate)
	if errors.Is(err, errViolationFound) {
		paths.free()
		return regionAnalysis{violationFree: false}, nil
	}
	if err != nil {
		paths.free()
		return regionAnalysis{}, err
	}
	return regionAnalysis{violationFree: !violated.Load(), paths: paths}, nil
}

// longestPathValue is the value of a component outside the goal. unbounded is the largest value of the type in use.
func longestPathValue(component *tarjan.Component, unbounded uint32) (uint32, error) {
	if component.Cyclic || component.MaxSuccessor == unbounded {
		return unbounded, nil
	}
	value := max(component.MaxSuccessor, goalValue) + 1
	if value == math.MaxUint16 && unbounded == math.MaxUint16 {
		return 0, errNeeds32Bits
	}
	if value > maxFiniteValue {
		return 0, errWorstCaseTooLarge
	}
	return value, nil
}

// worstCase turns a value into the number of steps or rounds that it stands for.
func worstCase[T tarjan.Value](value T) protocol.Worst {
	if value == ^T(0) {
		return protocol.Unbounded
	}
	return protocol.Worst(max(value, goalValue) - goalValue)
}

// pathValues is longestPaths as a value for each state.
type pathValues[T tarjan.Value] struct {
	arena  *arena.Arena
	values []T
}

func (p *pathValues[T]) from(id uint64) protocol.Worst {
	return worstCase(p.values[id])
}

// worst looks at all states, since none has a larger value than the source from which the search reached it.
func (p *pathValues[T]) worst() protocol.Worst {
	return worstCase(slices.Max(p.values))
}

func (p *pathValues[T]) free() {
	arena.Free(p.arena, p.values)
}
