package explore

import (
	"fmt"
	"math"
	"slices"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/keyset"
	"cleck/explore/internal/step"
	"cleck/explore/internal/tarjan"
	"cleck/protocol"
)

const (
	maxTraceSteps = 100_000 // of a run that misses a bound, which a user could hardly read or store
	maxRoundNodes = 32      // so that a state's number and a set of nodes fit in one word
)

var errLongTrace = limit{fmt.Errorf("the bound is exceeded only by runs of over %d steps, too long to replay", maxTraceSteps)}

// lateBySteps is the shortest run that is still outside the goal some steps after a root.
func (r *region) lateBySteps(p paths, bound int) (*protocol.Counterexample, error) {
	if bound > maxTraceSteps {
		return nil, errLongTrace
	}
	c, err := r.endingIn(protocol.BoundKind, func(id uint64) bool { return r.isRoot(id) && exceeds(p.outside(id), bound) })
	if err != nil {
		return nil, err
	}
	w, key := r.workers[0], r.codec.Key(c.Configs[len(c.Steps)])
	for left := bound - 1; left >= 0; left-- {
		keys, ids, err := r.successors(w, key)
		if err != nil {
			return nil, err
		}
		position := slices.IndexFunc(ids, func(id uint64) bool { return exceeds(p.outside(id), left) })
		copy(key, r.keyAt(keys, position))
		c.Configs, c.Steps = append(c.Configs, r.codec.Config(key)), append(c.Steps, w.Step(position))
	}
	return c, nil
}

// roundGraph pairs each state with the nodes that the current round still waits for; none, where a round begins.
// A pair's value is goalValue plus the most rounds that begin from it on, outside the goal.
type roundGraph struct {
	*region
	w          *worker
	nodes      []step.Duty
	pairs      *keyset.Table // of a state's number and a set of nodes, in one word
	values     []uint32
	expansions int

	keys, words, ids []uint64
}

const goalPair = math.MaxUint64

// rounds finds the worst case in rounds and, if that exceeds a bound, the shortest run that shows it.
func (r *region) rounds(bound *int) (*protocol.Worst, *protocol.Counterexample, error) {
	if r.system.Ring.Size() > maxRoundNodes {
		return nil, nil, limit{fmt.Errorf("rounds are counted on rings of up to %d nodes", maxRoundNodes)}
	}
	g := &roundGraph{region: r, w: r.workers[0], pairs: keyset.NewTable(r.arena, 1)}
	defer func() { g.pairs.Free(); arena.Free(r.arena, g.values) }()
	for node := range r.system.Ring.Size() {
		g.nodes = append(g.nodes, step.Duty{Node: node, Rule: step.AnyRule})
	}
	worst, err := g.measure()
	if err != nil {
		return nil, nil, err
	}
	if bound == nil || !exceeds(worst, *bound) {
		return &worst, nil, nil
	}
	late, err := g.late(*bound)
	return &worst, late, err
}

func (g *roundGraph) findEnabled() error {
	enabled, err := arena.Make[uint32](g.arena, g.size)
	if err != nil {
		return err
	}
	err = g.scan(g.workers, g.blocks, visitor{loads: true, visit: func(w *worker, st state) error {
		err := w.Load(st.key)
		enabled[st.id] = uint32(w.Enabled(g.nodes))
		return err
	}})
	if err == nil {
		g.enabled = enabled
	}
	return err
}

func (g *roundGraph) measure() (protocol.Worst, error) {
	if _, err := g.number([]uint64{goalPair}); err != nil {
		return 0, err
	}
	g.values[0] = goalValue
	if g.begin("counting rounds"); g.enabled == nil {
		if err := g.findEnabled(); err != nil {
			return 0, err
		}
	}
	walker := tarjan.New(g.arena, g, g.width+1, &g.values)
	walker.DeepFrames = g.tuning.deepFrames
	defer walker.Free()
	err := g.scan(g.workers[:1], g.blocks, visitor{g.waits, true, func(_ *worker, st state) error {
		ids, err := g.number([]uint64{st.id << 32})
		if err != nil || g.values[ids[0]] != 0 {
			return err
		}
		return walker.Visit(append(slices.Clip(st.key), 0), ids[0])
	}})
	return worstRounds(slices.Max(g.values)), err
}

func worstRounds(value uint32) protocol.Worst {
	if value == math.MaxUint32 {
		return protocol.Unbounded
	}
	return protocol.Worst(value - goalValue)
}

// number gives pairs their numbers, and their room for a value.
func (g *roundGraph) number(words []uint64) (ids []uint64, err error) {
	ids = resized(&g.ids, len(words))
	if err := g.pairs.Add(words, ids); err != nil {
		return nil, err
	}
	if g.values, err = arena.Grow(g.arena, g.values, g.pairs.Len()-len(g.values)); err != nil {
		return nil, err
	}
	g.values = g.values[:g.pairs.Len()]
	return ids, nil
}

// after lists the pair after each step of the loaded state.
func (g *roundGraph) after(owed uint64, ids []uint64) []uint64 {
	if owed == 0 {
		owed = g.w.Enabled(g.nodes)
	}
	words := resized(&g.words, len(ids))
	for i, met := range g.w.Met(g.nodes) {
		if words[i] = ids[i]<<32 | owed&^met&uint64(g.enabled[ids[i]]); g.isGoal(ids[i]) {
			words[i] = goalPair
		}
	}
	return words
}

func (g *roundGraph) Expand(pair []uint64) (keys, ids []uint64, err error) {
	if err := g.tick(&g.expansions); err != nil {
		return nil, nil, err
	}
	states, stateIDs, err := g.successors(g.w, pair[:g.width])
	if err != nil {
		return nil, nil, err
	}
	words := g.after(pair[g.width], stateIDs)
	g.keys = g.keys[:0]
	for i, word := range words {
		g.keys = append(append(g.keys, g.keyAt(states, i)...), word&math.MaxUint32)
	}
	ids, err = g.number(words)
	return g.keys, ids, err
}

// Evaluate lets a run go round a cycle for nothing unless a round begins on it.
func (g *roundGraph) Evaluate(c *tarjan.Component) (uint32, error) {
	begins := false
	for i := 0; i < c.Len() && !begins; i++ {
		pair, _ := c.State(i)
		begins = pair[g.width] == 0
	}
	switch {
	case c.Best == math.MaxUint32 || c.Cyclic && begins:
		return math.MaxUint32, nil
	case begins:
		return max(c.Best, goalValue) + 1, nil
	}
	return max(c.Best, goalValue), nil
}

// late is the shortest run that is still outside the goal as a number of rounds after a root completes.
func (g *roundGraph) late(bound int) (*protocol.Counterexample, error) {
	if bound > maxTraceSteps {
		return nil, errLongTrace
	}
	// A pair is worth following if enough rounds can still begin from it on. A note counts those begun before it.
	enough := func(word uint64, begun uint64) bool {
		var id [1]uint64
		g.pairs.Find([]uint64{word}, id[:])
		return word != goalPair && exceeds(worstRounds(g.values[id[0]]), bound-int(begun))
	}
	t := g.newTrail(func(from note, ids []uint64, take func(int, note)) {
		if from.owed == 0 {
			from.count++
		}
		for position, word := range g.after(from.owed, ids) {
			if enough(word, from.count) {
				take(position, note{word & math.MaxUint32, from.count})
			}
		}
	})
	defer t.table.Free()
	g.begin("looking for the shortest counterexample")
	for depth := 0; depth == 0 || !t.exhausted(); depth++ {
		if err := t.advanceFromRoots(func(id uint64) bool { return g.waits(id) && enough(id<<32, 0) }); err != nil {
			return nil, err
		}
		end, _ := t.least(t.last(), func(number uint64) (bool, error) {
			_, n := t.row(number)
			return n == note{count: uint64(bound)}, nil
		})
		if end != keyset.Absent {
			run, err := t.runFromScope(end, depth)
			return &protocol.Counterexample{Run: run, Kind: protocol.BoundKind, Minimal: true}, err
		}
	}
	return nil, errNoTrace
}
