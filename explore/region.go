package explore

import (
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/tarjan"
	"cleck/protocol"
)

// region is where a run that breaks a liveness claim stays for ever.
// For "P leadsto Q" the roots are P and the goal is Q. For "eventually always P" the roots are outside P, and the
// goal is some part of P that no step leaves.
type region struct {
	*scope
	isRoot   func(id uint64) bool
	goal     arena.Bits // may be nil
	revisits bool       // a run is bad only if it keeps meeting roots; else it is bad once it has met one
}

func (r *region) isGoal(id uint64) bool { return r.goal != nil && r.goal.Has(id) }

// waits reports a root outside the goal.
func (r *region) waits(id uint64) bool { return r.isRoot(id) && !r.isGoal(id) }

// The value of a state is 1 in the goal, and else 1 more than the most states outside the goal that a path from it
// has. Where a cycle makes that endless, it is the largest value of its type.
const goalValue = 1

var (
	errBad    = errors.New("a run stays in the region")
	errNarrow = errors.New("a path is too long for 16 bits")
)

// regionGraph is one worker's view of a region.
type regionGraph struct {
	*region
	w          *worker
	expansions int
	evaluate   func(*regionGraph, *tarjan.Component) (uint32, error)
	_          [64]byte
}

func (g *regionGraph) Expand(key []uint64) (keys, ids []uint64, err error) {
	if err := g.tick(&g.expansions); err != nil {
		return nil, nil, err
	}
	return g.successors(g.w, key)
}

func (g *regionGraph) Evaluate(c *tarjan.Component) (uint32, error) { return g.evaluate(g, c) }

// tick counts one expansion in a search that is not made of blocks, and now and then looks for an interruption.
func (e *engine) tick(expansions *int) error {
	const period = 256
	if *expansions++; *expansions%period != 0 {
		return nil
	}
	e.phase.Load().states.Add(period)
	return e.interrupted()
}

// traps reports whether a bad run can end in a component, or go round it for ever.
func (g *regionGraph) traps(c *tarjan.Component) (bool, error) {
	if !c.Cyclic && c.Best != 0 {
		return false, nil
	}
	rooted := !g.revisits
	for i := 0; i < c.Len() && !rooted; i++ {
		_, id := c.State(i)
		rooted = g.isRoot(id)
	}
	if !rooted || !c.Cyclic {
		return rooted, nil
	}
	return g.fair(c)
}

// fair reports whether a run can go round a component fairly: each duty is disabled in one of its states, or met by
// one of its own edges. A step that leaves the component meets nothing.
func (g *regionGraph) fair(c *tarjan.Component) (bool, error) {
	key, _ := c.State(0)
	if err := g.w.Load(key); err != nil {
		return false, err
	}
	for duties := range slices.Chunk(g.w.Duties(), 64) {
		owed := ^uint64(0)
		for i := 0; i < c.Len() && owed != 0; i++ {
			key, _ := c.State(i)
			_, ids, err := g.Expand(key)
			if err != nil {
				return false, err
			}
			owed &= g.w.Enabled(duties)
			for at, met := range g.w.Met(duties) {
				if met&owed != 0 && c.Has(ids[at]) {
					owed &^= met
				}
			}
		}
		if owed != 0 {
			return false, nil
		}
	}
	return true, nil
}

// walk values every state that the region's roots lead to. The deepest levels go first, where successors
// mostly have their values already.
func walk[T tarjan.Value](r *region, workers []*worker, values []T, evaluate func(*regionGraph, *tarjan.Component) (uint32, error)) error {
	walkers := make([]*tarjan.Walker[T], len(workers))
	for i, w := range workers {
		walkers[i] = tarjan.New(r.arena, &regionGraph{region: r, w: w, evaluate: evaluate}, r.width, &values)
		walkers[i].DeepFrames, walkers[i].Backwards = r.tuning.deepFrames, i%2 == 1
		defer walkers[i].Free()
		if len(workers) > 1 {
			walkers[i].MaxOpen = r.tuning.helperLive
		}
	}
	unvalued := visitor{
		func(id uint64) bool { return tarjan.Load(values, id) == 0 && r.isRoot(id) }, true,
		func(w *worker, st state) error { return walkers[w.number].Visit(st.key, st.id) },
	}
	err := r.parallel(workers, len(r.blocks), func(w *worker, i int) error { return r.visitBlock(w, r.blocks[len(r.blocks)-1-i], unvalued) })
	// Workers gain nothing by each holding the same large component, so one goes on alone.
	if err == tarjan.ErrCrowded {
		return walk(r, workers[:1], values, evaluate)
	}
	return err
}

func newValues[T tarjan.Value](r *region) ([]T, error) {
	values, err := arena.Make[T](r.arena, r.size)
	if err != nil {
		return nil, err
	}
	for id := range r.goal.Members {
		values[id] = goalValue
	}
	return values, nil
}

// paths is the longest paths of a region.
type paths struct {
	trapped bool // a fair run stays in the region
	// outside gives the most states outside the goal on a path from a root, or from a state that a root leads to.
	outside func(id uint64) protocol.Worst
	worst   protocol.Worst // over all roots
	free    func()
}

// longestPaths measures a region. Unless thorough, it gives only trapped once that is certain.
func (r *region) longestPaths(thorough bool) (paths, error) {
	r.begin("looking for fair cycles")
	p, err := measure[uint16](r, thorough)
	if err == errNarrow {
		p.free()
		return measure[uint32](r, thorough)
	}
	return p, err
}

func measure[T tarjan.Value](r *region, thorough bool) (paths, error) {
	values, err := newValues[T](r)
	p := paths{free: func() { arena.Free(r.arena, values) }}
	if err != nil {
		return p, err
	}
	endless := uint32(^T(0))
	var trapped atomic.Bool
	err = walk(r, r.workers, values, func(g *regionGraph, c *tarjan.Component) (uint32, error) {
		if c.Cyclic || c.Best == 0 {
			if traps, err := g.traps(c); err != nil {
				return 0, err
			} else if traps {
				if trapped.Store(true); !thorough {
					return 0, errBad
				}
			}
		}
		switch {
		case c.Cyclic || c.Best == endless:
			return endless, nil
		case c.Best+1 == endless && endless == math.MaxUint16:
			return 0, errNarrow
		}
		return max(c.Best, goalValue) + 1, nil
	})
	if p.trapped = trapped.Load(); err == errBad {
		return p, nil
	}
	worstOf := func(value T) protocol.Worst {
		if uint32(value) == endless {
			return protocol.Unbounded
		}
		return protocol.Worst(max(value, goalValue) - goalValue)
	}
	// A state that a root leads to has a smaller value than that root, so the largest value is a root's.
	p.outside, p.worst = func(id uint64) protocol.Worst { return worstOf(values[id]) }, worstOf(slices.Max(values))
	return p, err
}

// fairComponents numbers the components that a bad run can go round, from goalValue+1 on. It passes over the states
// that are removed, and walks alone, since a number does not pass on to other components as tarjan needs.
func (r *region) fairComponents(removed arena.Bits) (numbers []uint32, states int, err error) {
	if numbers, err = newValues[uint32](r); err != nil {
		return nil, 0, err
	}
	for id := range removed.Members {
		numbers[id] = goalValue
	}
	last := uint32(goalValue)
	err = walk(r, r.workers[:1], numbers, func(g *regionGraph, c *tarjan.Component) (uint32, error) {
		if traps, err := g.traps(c); !c.Cyclic || !traps || err != nil {
			return goalValue, err
		}
		last, states = last+1, states+c.Len()
		return last, nil
	})
	return numbers, states, err
}
