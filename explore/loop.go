package explore

import (
	"errors"
	"math"
	"slices"

	"cleck/explore/internal/keyset"
	"cleck/explore/internal/step"
	"cleck/protocol"
)

var errEffort = errors.New("the search for a shorter loop took too many steps")

// The count of a note on a loop.
const (
	moved   = 1 << iota // it has at least one step
	metRoot             // it, or the stem, has met a root
)

// shortestLoop finds the shortest way, of at most some steps, from a state back to itself that meets a root and
// settles some duties: each is carried out, or is disabled on the way. It returns nil if there is none.
func (h *hunt) shortestLoop(start state, duties []step.Duty, rooted bool, maxSteps, effort int) (*protocol.Run, error) {
	w, t, component := h.workers[0], h.loops, h.components[start.id]
	t.restart(func(from note, ids []uint64, take func(int, note)) {
		owed := from.owed & w.Enabled(duties)
		var met []uint64
		if owed != 0 {
			met = w.Met(duties)
		}
		for position, id := range ids {
			if h.components[id] != component || h.tried.Has(id) {
				continue
			}
			to := note{count: from.count | moved}
			if owed != 0 {
				to.owed = owed &^ met[position]
			}
			if to.count&metRoot == 0 && h.isRoot(id) {
				to.count |= metRoot
			}
			take(position, to)
		}
	})
	first := note{owed: 1<<len(duties) - 1}
	if rooted || h.isRoot(start.id) {
		first.count = metRoot
	}
	err := t.advance(func() error { t.put(start.key, first); return nil })
	for steps := 1; err == nil && steps <= maxSteps && t.last().from < t.last().to; steps++ {
		if t.edges > effort {
			return nil, errEffort
		}
		if err = t.advance(nil); err != nil {
			break
		}
		if end := t.find(start.key, note{count: moved | metRoot}); end != keyset.Absent {
			run, _, err := t.back(end, steps)
			return &run, err
		}
	}
	return nil, err
}

// anyLoop is a fair loop through a state of a fair component, made of one short loop for every few duties.
func (h *hunt) anyLoop(start state, duties []step.Duty, rooted bool) (*protocol.Run, error) {
	const dutiesAtOnce = 3
	whole := &protocol.Run{Configs: []protocol.Config{h.codec.Config(start.key)}}
	groups := slices.Collect(slices.Chunk(duties, dutiesAtOnce))
	if len(groups) == 0 {
		groups = append(groups, nil)
	}
	for i, group := range groups {
		loop, err := h.shortestLoop(start, group, rooted || i > 0, math.MaxInt, math.MaxInt)
		if loop == nil || err != nil {
			return nil, err
		}
		extend(whole, *loop)
	}
	return whole, nil
}
