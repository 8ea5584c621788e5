package explore

import (
	"cmp"
	"math/big"
	"slices"
	"sort"
	"sync/atomic"

	"cleck/encode"
	"cleck/protocol"
)

// maxDenseBits bounds scope all to 2^31 configurations, which is hours of work and gigabytes of arrays.
const maxDenseBits = 31

func bigFloat(x *big.Int) *big.Float { return new(big.Float).SetInt(x) }

// block is some states of one level, the unit of work and of storage.
type block struct {
	level, count int
	first        uint64   // how many states the blocks before it hold
	keys         []uint64 // where they are in RAM
}

// finder numbers keys that are in a space.
type finder interface{ Find(keys, ids []uint64) }

// space is a set of states, numbered from 0 and ordered by level: the distance from where the scope starts.
type space struct {
	*engine
	size    int
	blocks  []block
	archive *archive // holds the keys of the blocks, unless they are in RAM or are all the ranks
	numbers finder   // nil where a key is a rank, and so its own number
}

func (e *engine) allRanks() *space {
	sp := &space{engine: e}
	total, blockKeys := int(e.system.Configurations().Int64()), cmp.Or(e.tuning.blockKeys, 4096)
	for sp.size < total {
		sp.appendBlock(0, min(blockKeys, total-sp.size), nil)
	}
	return sp
}

func (sp *space) appendBlock(level, count int, keys []uint64) {
	sp.blocks = append(sp.blocks, block{level, count, uint64(sp.size), keys})
	sp.size += count
}

func (sp *space) levels() int {
	if len(sp.blocks) == 0 {
		return 0
	}
	return sp.blocks[len(sp.blocks)-1].level + 1
}

func (sp *space) level(level int) []block {
	from := func(level int) int {
		return sort.Search(len(sp.blocks), func(i int) bool { return sp.blocks[i].level >= level })
	}
	return sp.blocks[from(level):from(level+1)]
}

func (sp *space) keysOf(w *worker, b block) ([]uint64, error) {
	switch {
	case b.keys != nil:
		return b.keys, nil
	case sp.archive != nil:
		keys := resized(&w.blockKeys, b.count*sp.width)
		return keys, sp.archive.readKeys(b, keys)
	}
	return countFrom(b.first, resized(&w.blockKeys, b.count)), nil
}

func countFrom(first uint64, numbers []uint64) []uint64 {
	for i := range numbers {
		numbers[i] = first + uint64(i)
	}
	return numbers
}

func (sp *space) find(keys []uint64, buffer *[]uint64) []uint64 {
	if sp.numbers == nil {
		return keys
	}
	ids := resized(buffer, len(keys)/sp.width)
	sp.numbers.Find(keys, ids)
	return ids
}

// successors loads a state, and lists the keys and numbers after each of its steps.
func (sp *space) successors(w *worker, key encode.Key) (keys, ids []uint64, err error) {
	if err := w.Load(key); err != nil {
		return nil, nil, err
	}
	keys = w.Successors()
	return keys, sp.find(keys, &w.ids), nil
}

func (e *engine) keyAt(keys []uint64, i int) encode.Key { return keys[i*e.width : (i+1)*e.width] }

// state is a member of a space. Its key is lent for the duration of a call.
type state struct {
	key   encode.Key
	id    uint64
	level int
}

// read returns the keys and the numbers of a block's states.
func (sp *space) read(w *worker, b block) (keys, ids []uint64, err error) {
	if keys, err = sp.keysOf(w, b); err != nil {
		return nil, nil, err
	}
	if b.keys != nil {
		return keys, countFrom(b.first, resized(&w.blockIDs, b.count)), nil
	}
	return keys, sp.find(keys, &w.blockIDs), nil
}

// visitor is what a scan does with the states.
type visitor struct {
	only  func(id uint64) bool // nil for all
	loads bool                 // visit loads the states, so their views are worth evaluating together
	visit func(*worker, state) error
}

func (sp *space) visitBlock(w *worker, b block, v visitor) error {
	keys, ids, err := sp.read(w, b)
	if err != nil {
		return err
	}
	if v.loads {
		w.Warm(keys, func(i int) bool { return v.only == nil || v.only(ids[i]) })
	}
	for i, id := range ids {
		if v.only == nil || v.only(id) {
			if err := v.visit(w, state{sp.keyAt(keys, i), id, b.level}); err != nil {
				return err
			}
		}
	}
	return nil
}

// scan visits the states of some blocks, in parallel and in no particular order.
func (sp *space) scan(workers []*worker, blocks []block, v visitor) error {
	return sp.parallel(workers, len(blocks), func(w *worker, i int) error {
		sp.phase.Load().states.Add(int64(blocks[i].count))
		return sp.visitBlock(w, blocks[i], v)
	})
}

// earliest keeps the least of the states that goroutines offer it, by level and then by key.
type earliest struct{ atomic.Pointer[state] }

func (e *earliest) beatenBy(s state) bool { return precedes(s, e.Load()) }

func precedes(s state, best *state) bool {
	return best == nil || s.level < best.level || s.level == best.level && encode.Compare(s.key, best.key) < 0
}

func (e *earliest) offer(s state) {
	for best := e.Load(); precedes(s, best); best = e.Load() {
		e.CompareAndSwap(best, &state{slices.Clone(s.key), s.id, s.level})
	}
}

// first finds the earliest state of some blocks that matches, or nil.
func (sp *space) first(blocks []block, loads bool, matches func(*worker, state) (bool, error)) (*state, error) {
	var found earliest
	err := sp.parallel(sp.workers, len(blocks), func(w *worker, i int) error {
		if best := found.Load(); best != nil && best.level < blocks[i].level {
			return nil
		}
		return sp.visitBlock(w, blocks[i], visitor{loads: loads, visit: func(w *worker, s state) error {
			if !found.beatenBy(s) {
				return nil
			}
			match, err := matches(w, s)
			if match {
				found.offer(s)
			}
			return err
		}})
	})
	return found.Load(), err
}

// stepTo finds the step with the fewest moves from the loaded state to a key, or nil.
func (e *engine) stepTo(w *worker, target encode.Key) (best protocol.Step) {
	keys := w.Successors()
	for i := range w.Steps() {
		if keys[i*e.width] == target[0] && slices.Equal(e.keyAt(keys, i), target) {
			best = lighter(best, w.Step(i))
		}
	}
	return best
}

func lighter(best, other protocol.Step) protocol.Step {
	if best == nil || len(other) < len(best) {
		return other
	}
	return best
}

// pathTo is a shortest run from level 0 to a state. No parents are stored: each level is searched for one.
func (sp *space) pathTo(end state) (protocol.Run, error) {
	run := protocol.Run{Configs: []protocol.Config{sp.codec.Config(end.key)}}
	for end.level > 0 {
		parent, err := sp.first(sp.level(end.level-1), true, func(w *worker, s state) (bool, error) {
			if err := w.Load(s.key); err != nil || !w.MayReach(end.key) {
				return false, err
			}
			return sp.stepTo(w, end.key) != nil, nil
		})
		if err != nil {
			return run, err
		}
		w := sp.workers[0]
		if err := w.Load(parent.key); err != nil {
			return run, err
		}
		run.Configs, run.Steps = append(run.Configs, sp.codec.Config(parent.key)), append(run.Steps, sp.stepTo(w, end.key))
		end = *parent
	}
	slices.Reverse(run.Configs)
	slices.Reverse(run.Steps)
	return run, nil
}

// extend appends to a run another that starts where it ends.
func extend(run *protocol.Run, more protocol.Run) {
	run.Configs, run.Steps = append(run.Configs, more.Configs[1:]...), append(run.Steps, more.Steps...)
}
