// Package tarjan gives every state of an implicit graph a value, one strongly connected component at a time,
// each after all those that it leads to.
//
// Several Walkers may share one array of values. Each keeps its open states to itself, so two may work out the same
// component, and one may find part of its component already valued by another. That is sound as long as a cyclic
// component's value passes unchanged to whatever leads to it: whoever first values any state has seen its whole component.
package tarjan

import (
	"errors"
	"math"

	"cleck/explore/internal/arena"
)

// Value is a cell of the shared array. 0 means that the state has no value yet.
type Value interface{ uint16 | uint32 }

// Graph is one goroutine's access to the states.
type Graph interface {
	// Expand lists the keys and numbers of a state's successors.
	Expand(key []uint64) (keys, ids []uint64, err error)
	// Evaluate gives a component its value, which is not 0.
	Evaluate(c *Component) (uint32, error)
}

// Component is a finished component.
type Component struct {
	Cyclic bool   // it has an edge of its own
	Best   uint32 // the largest value that an edge out of it leads to, or 0 if none leaves

	*open
	from int
}

// Len is the number of states.
func (c *Component) Len() int { return c.open.len() - c.from }

// State returns the i-th state.
func (c *Component) State(i int) (key []uint64, id uint64) {
	row := c.row(c.from + i)
	return row[1:], row[0]
}

// Has tests whether a state belongs to the component.
func (c *Component) Has(id uint64) bool { return c.position(id) >= c.from }

// ErrCrowded means that a Walker had more states open than it may. It is of no further use.
var ErrCrowded = errors.New("too many open states")

type frame struct {
	pending  int // the length of the pending stack below this frame's successors
	position uint32
	low      uint32 // the lowest position that an edge from the state or its open descendants leads to
	best     uint32
	again    bool // some successors were not kept, so the state must be expanded once more
}

// Walker is one goroutine's depth-first search.
type Walker[T Value] struct {
	Values     *[]T // Expand may replace the array with a longer one
	DeepFrames int  // beyond this depth successors are made again, not kept, which bounds the memory a state
	MaxOpen    int  // 0 for no limit
	Backwards  bool // visits successors in the other order, to keep out of another Walker's way

	graph     Graph
	open      open
	frames    []frame
	pending   []uint64 // rows as in open
	unvalued  []uint64 // positions among the latest successors
	component Component
	_         [64]byte
}

// New returns a Walker for keys of a width.
func New[T Value](a *arena.Arena, graph Graph, width int, values *[]T) *Walker[T] {
	return &Walker[T]{Values: values, DeepFrames: math.MaxInt, graph: graph, open: open{arena: a, stride: 1 + width}}
}

// Free releases the Walker's memory.
func (w *Walker[T]) Free() {
	w.open.free()
	arena.Free(w.open.arena, w.frames)
	arena.Free(w.open.arena, w.pending)
}

// Load reads a cell that another Walker may be writing. Go has no 16-bit atomics, and none is needed: its memory
// model has such a read return 0 or the value written, every writer writes the same, and nothing else hangs on it.
//
//go:norace
func Load[T Value](values []T, id uint64) uint32 { return uint32(values[id]) }

//go:norace
func store[T Value](values []T, id uint64, value uint32) { values[id] = T(value) }

// bestOf is the inner loop of every liveness check, so it has no branch that depends on a value.
//
//go:norace
func bestOf[T Value](values []T, ids, unvalued []uint64) (best uint32, count int) {
	unvalued = unvalued[:len(ids)]
	for i, id := range ids {
		value := uint32(values[id])
		best, unvalued[count] = max(best, value), uint64(i)
		count += int((uint64(value) - 1) >> 63)
	}
	return best, count
}

// Visit values a state that has no value yet, and all that it leads to.
func (w *Walker[T]) Visit(key []uint64, id uint64) error {
	err := w.enter(key, id)
	for err == nil && len(w.frames) > 0 {
		f := &w.frames[len(w.frames)-1]
		switch {
		case len(w.pending) > f.pending:
			row := w.pending[len(w.pending)-w.open.stride:]
			w.pending = w.pending[:len(w.pending)-w.open.stride]
			if !w.known(f, row[0]) {
				err = w.enter(row[1:], row[0])
			}
		case f.again:
			err = w.expand(f)
		default:
			err = w.leave()
		}
	}
	return err
}

// known accounts for an edge to a state that is valued or open.
func (w *Walker[T]) known(f *frame, id uint64) bool {
	if value := Load(*w.Values, id); value != 0 {
		f.best = max(f.best, value)
		return true
	}
	position := w.open.position(id)
	if position >= 0 {
		f.low = min(f.low, uint32(position))
	}
	return position >= 0
}

func (w *Walker[T]) enter(key []uint64, id uint64) (err error) {
	position := w.open.len()
	if w.MaxOpen > 0 && position >= w.MaxOpen {
		return ErrCrowded
	}
	if err := w.open.push(key, id); err != nil {
		return err
	}
	if w.frames, err = arena.Grow(w.open.arena, w.frames, 1); err != nil {
		return err
	}
	w.frames = append(w.frames, frame{pending: len(w.pending), position: uint32(position), low: math.MaxUint32})
	return w.expand(&w.frames[len(w.frames)-1])
}

func (w *Walker[T]) expand(f *frame) error {
	keys, ids, err := w.graph.Expand(w.open.row(int(f.position))[1:])
	if err != nil {
		return err
	}
	if cap(w.unvalued) < len(ids) {
		w.unvalued = make([]uint64, 2*len(ids))
	}
	best, count := bestOf(*w.Values, ids, w.unvalued)
	if f.best, f.again = max(f.best, best), false; count == 0 {
		return nil
	}
	width, deep := w.open.stride-1, len(w.frames) > w.DeepFrames
	if w.pending, err = arena.Grow(w.open.arena, w.pending, count*w.open.stride); err != nil {
		return err
	}
	for k := range count {
		if w.Backwards {
			k = count - 1 - k
		}
		i := int(w.unvalued[k])
		if deep && w.known(f, ids[i]) {
			continue
		}
		if f.again = deep && len(w.pending) > f.pending; f.again {
			break
		}
		w.pending = append(append(w.pending, ids[i]), keys[i*width:(i+1)*width]...)
	}
	return nil
}

func (w *Walker[T]) leave() error {
	f := w.frames[len(w.frames)-1]
	w.frames = w.frames[:len(w.frames)-1]
	if f.low >= f.position {
		w.component = Component{Cyclic: f.low == f.position, Best: f.best, open: &w.open, from: int(f.position)}
		value, err := w.graph.Evaluate(&w.component)
		if err != nil {
			return err
		}
		for w.open.len() > int(f.position) {
			store(*w.Values, w.open.pop(), value)
		}
		f.low, f.best = math.MaxUint32, value
	}
	if len(w.frames) > 0 {
		parent := &w.frames[len(w.frames)-1]
		parent.low, parent.best = min(parent.low, f.low), max(parent.best, f.best)
	}
	return nil
}
