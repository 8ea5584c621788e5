package explore

import (
	"math"
	"slices"
	"sort"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/keyset"
	"cleck/protocol"
)

// loopEffort bounds the steps looked at in search of shorter loops, a problem as hard as the travelling salesman's.
// It is a count and not a time, so that the trace is the same on every machine.
const loopEffort = 40_000_000

// found is a counterexample, and the least length that the search for it did not rule out.
type found struct {
	*protocol.Counterexample
	floor int
}

// hunt looks for the shortest deadlock or fair lasso of a region, trying the places where a loop can start in the
// order of their distance.
type hunt struct {
	*region
	waiting *trail // for leadsto: the runs that have met a root, and no goal since
	loops   *trail

	components  []uint32
	tried       arena.Bits // states through which no shorter lasso goes
	renumberAt  int        // the expansions after which the components are worth finding anew
	effortSpent bool

	length int // of the best lasso
	floor  int
	loop   protocol.Run
	stem   func() (protocol.Run, error)
}

func (r *region) shortestTrap() (found, error) {
	r.begin("looking for the shortest counterexample")
	h := &hunt{region: r, loops: r.newTrail(nil), length: math.MaxInt, floor: math.MaxInt}
	h.waiting = r.newTrail(func(_ note, ids []uint64, take func(int, note)) {
		for position, id := range ids {
			if !r.isGoal(id) {
				take(position, note{})
			}
		}
	})
	defer h.free()
	// Deadlocks are looked for one step ahead, since they go before lassos of the same length.
	for depth := 0; depth <= h.length && (depth <= r.levels() || !r.revisits && !h.waiting.exhausted()); depth++ {
		run, err := h.deadlockAt(depth)
		if run != nil {
			return found{&protocol.Counterexample{Run: *run, Kind: protocol.DeadlockKind, Minimal: depth <= h.floor}, min(depth, h.floor)}, err
		}
		if err == nil && depth > 0 {
			err = h.loopsAt(depth - 1)
		}
		if err != nil {
			return found{}, err
		}
	}
	if h.stem == nil {
		return found{}, errNoTrace
	}
	run, err := h.stem()
	c := &protocol.Counterexample{Run: run, Kind: protocol.LassoKind, Loop: len(run.Steps), Minimal: h.length <= h.floor}
	extend(&c.Run, h.loop)
	return found{c, min(h.length, h.floor)}, err
}

func (h *hunt) free() {
	h.waiting.table.Free()
	h.loops.table.Free()
	arena.Free(h.arena, h.components)
	arena.Free(h.arena, h.tried)
}

func (h *hunt) idOf(key encode.Key) uint64 { return h.find(key, &h.workers[0].scratch)[0] }

func (h *hunt) deadlockAt(depth int) (*protocol.Run, error) {
	if h.revisits {
		end, err := h.first(h.level(depth), false, func(_ *worker, st state) (bool, error) { return h.deadlocks.Has(st.id) && h.isRoot(st.id), nil })
		if end == nil || err != nil {
			return nil, err
		}
		run, err := h.runTo(*end)
		return &run, err
	}
	if err := h.waiting.advanceFromRoots(h.waits); err != nil {
		return nil, err
	}
	end, err := h.waiting.least(h.waiting.last(), func(number uint64) (bool, error) {
		key, _ := h.waiting.row(number)
		return h.deadlocks.Has(h.idOf(key)), nil
	})
	if end == keyset.Absent || err != nil {
		return nil, err
	}
	run, err := h.waiting.runFromScope(end, depth)
	return &run, err
}

// loopsAt tries every loop after a stem of some length: first where the stem has met a root, then where the loop must.
func (h *hunt) loopsAt(depth int) (err error) {
	if h.effortSpent || depth+1 >= h.length {
		return nil
	}
	if h.components == nil {
		if h.tried, err = arena.NewBits(h.arena, h.size); err != nil {
			return err
		}
		if err := h.renumber(); err != nil {
			return err
		}
	}
	starts := keyList{width: h.width}
	defer func() { arena.Free(h.arena, starts.keys) }()
	collect := func(key encode.Key, id uint64) (err error) {
		if h.onLoop(id) {
			starts.keys, err = arena.Grow(h.arena, starts.keys, len(key))
			starts.keys = append(starts.keys, key...)
		}
		return err
	}
	if !h.revisits {
		for number := h.waiting.layers[depth].from; number < h.waiting.layers[depth].to; number++ {
			key, _ := h.waiting.row(number)
			if err := collect(key, h.idOf(key)); err != nil {
				return err
			}
		}
		if err := h.tryEach(starts, depth, true); err != nil {
			return err
		}
		starts.keys = starts.keys[:0]
	}
	if err := h.scan(h.workers[:1], h.level(depth), visitor{visit: func(_ *worker, st state) error { return collect(st.key, st.id) }}); err != nil {
		return err
	}
	return h.tryEach(starts, depth, false)
}

func (h *hunt) onLoop(id uint64) bool { return h.components[id] > goalValue && !h.tried.Has(id) }

// renumber finds the fair components without the states that were tried, which often leaves none.
func (h *hunt) renumber() error {
	r := *h.region
	if old := h.components; old != nil {
		r.isRoot = func(id uint64) bool { return old[id] > goalValue && (!h.revisits || h.isRoot(id)) }
		defer arena.Free(h.arena, old)
	}
	components, states, err := r.fairComponents(h.tried)
	h.components, h.renumberAt = components, h.loops.expansions+states+h.size/16
	return err
}

func (h *hunt) tryEach(starts keyList, depth int, rooted bool) error {
	sort.Sort(starts)
	for i := 0; i < starts.Len() && depth+1 < h.length && !h.effortSpent; i++ {
		start := state{starts.at(i), h.idOf(starts.at(i)), depth}
		if !h.onLoop(start.id) {
			continue
		}
		if err := h.try(start, rooted); err != nil {
			return err
		}
		// A later lasso through this state is no shorter than starting its loop here. That holds for any loop
		// where the stem has met a root, or where every loop must.
		if rooted || h.revisits {
			h.tried.Add(start.id)
		}
		if h.loops.expansions > h.renumberAt && !h.effortSpent {
			if err := h.renumber(); err != nil {
				return err
			}
		}
	}
	return nil
}

// try looks for a loop through a state that makes a shorter lasso than the best so far.
func (h *hunt) try(start state, rooted bool) error {
	w := h.workers[0]
	if err := w.Load(start.key); err != nil {
		return err
	}
	duties := w.Duties()
	var loop *protocol.Run
	err := errEffort
	if len(duties) <= 64 {
		loop, err = h.shortestLoop(start, duties, rooted, h.length-start.level-1, loopEffort)
	}
	if err == errEffort {
		h.floor, err = min(h.floor, start.level+1), nil
		if h.stem == nil && (rooted || h.revisits) {
			loop, err = h.anyLoop(start, duties, rooted)
		}
		h.effortSpent = h.stem != nil || loop != nil
	}
	if loop == nil || err != nil {
		return err
	}
	start.key = slices.Clone(start.key)
	h.length, h.loop, h.stem = start.level+len(loop.Steps), *loop, func() (protocol.Run, error) {
		if rooted {
			return h.waiting.runFromScope(h.waiting.find(start.key, note{}), start.level)
		}
		return h.runTo(start)
	}
	return nil
}

// keyList sorts keys in place.
type keyList struct {
	keys  []uint64
	width int
}

func (l keyList) at(i int) encode.Key { return l.keys[i*l.width : (i+1)*l.width] }

func (l keyList) Len() int { return len(l.keys) / l.width }

func (l keyList) Less(i, j int) bool { return encode.Compare(l.at(i), l.at(j)) < 0 }

func (l keyList) Swap(i, j int) {
	a, b := l.at(i), l.at(j)
	for k := range a {
		a[k], b[k] = b[k], a[k]
	}
}
