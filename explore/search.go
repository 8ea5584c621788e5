package explore

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"

	"cleck/explore/internal/keyset"
	"cleck/internal/base/store"
	"cleck/protocol"
)

// search is a breadth-first search that finishes each level before the next.
//
// New states go into the table. Without an archive the table is the space. With one it is a cache: when it is full,
// and when a level ends, the states added since are checked against the archive and appended to it.
type search struct {
	*space
	scope    protocol.Scope
	table    *keyset.Table
	gate     sync.RWMutex // shared while inserting, and held alone to make room
	capacity int          // of the table, less one batch for each worker
	maxBytes int64        // of the table
	settled  int          // the table's first keys, which the blocks already account for
	depth    int          // of the level being filled
	forgot   bool         // the archive has states that the table lacks
}

// seeder fills level 0.
type seeder func(*search) error

var errOutgrown = errors.New("the states do not fit in memory")

// explore lists what is reachable from some seeds. It stops after a level in which a rule is a model error.
func (e *engine) explore(scope protocol.Scope, seed seeder) (*space, error) {
	s := &search{space: &space{engine: e}, scope: scope, table: keyset.NewTable(e.arena, e.width), maxBytes: e.arena.Room() / 8 * 7}
	finished := false
	if e.store != nil {
		var err error
		if finished, err = s.resume(); err != nil {
			return nil, err
		}
	}
	progress := e.begin("listing the states")
	for s.depth = s.levels(); !finished; {
		progress.depth.Store(int64(s.depth))
		e.allowViews(s.size)
		faulty, err := s.fillLevel(seed)
		if err == errOutgrown {
			if err = s.moveToDisk(); err == nil {
				continue
			}
		}
		if err != nil {
			return nil, s.saveOnInterrupt(err)
		}
		// Scope all is its level 0.
		finished = faulty || s.levels() == s.depth || scope.All()
		if s.depth++; s.archive != nil {
			if err := s.archive.checkpoint(s.blocks, finished, finished); err != nil {
				return nil, err
			}
		}
	}
	if s.archive == nil {
		s.numbers = s.table
		return s.space, nil
	}
	s.table.Free()
	s.archive.dropFilter()
	return s.space, nil
}

func (s *search) fillLevel(seed seeder) (faulty bool, err error) {
	var fault atomic.Bool
	if s.depth == 0 {
		err = seed(s)
	} else {
		err = s.produce(s.space, s.level(s.depth-1), func(w *worker, key []uint64) error {
			if err := w.Load(key); err != nil {
				return err
			}
			if w.Faulty() {
				fault.Store(true)
				return nil
			}
			return s.add(w, w.Successors())
		})
	}
	if err == nil {
		err = s.settle()
	}
	return fault.Load(), err
}

// produce calls a function, which may add states, for each key of some blocks.
func (s *search) produce(from *space, blocks []block, use func(w *worker, key []uint64) error) error {
	return s.parallel(s.workers, len(blocks), func(w *worker, i int) error {
		keys, err := from.keysOf(w, blocks[i])
		if s.depth > 0 && err == nil {
			w.Warm(keys, nil)
		}
		s.gate.RLock()
		defer s.gate.RUnlock()
		before := s.table.Len()
		for at := 0; at < blocks[i].count && err == nil; at++ {
			err = use(w, s.keyAt(keys, at))
		}
		if added := s.table.Len(); added != before {
			s.phase.Load().states.Store(int64(s.size + added - s.settled))
		}
		return err
	})
}

// add inserts keys. The caller shares the gate.
func (s *search) add(w *worker, keys []uint64) error {
	for len(keys) > 0 {
		for s.table.Len() >= s.capacity {
			s.gate.RUnlock()
			err := s.makeRoom()
			if s.gate.RLock(); err != nil {
				return err
			}
		}
		batch := min(len(keys), keyset.Batch*s.width)
		s.table.Insert(keys[:batch], resized(&w.ids, batch/s.width))
		keys = keys[batch:]
	}
	return nil
}

func (s *search) makeRoom() error {
	s.gate.Lock()
	defer s.gate.Unlock()
	count, slack := s.table.Len(), len(s.workers)*keyset.Batch
	if count < s.capacity {
		return nil // another worker came first
	}
	if err := s.interrupted(); err != nil {
		return err
	}
	want := count + count/16 + 1
	// However small the budget, the table gets one chunk: with less, nothing would progress.
	if s.table.BytesFor(want+slack) > s.maxBytes && count >= keyset.ChunkKeys || s.tuning.cacheKeys > 0 && count >= s.tuning.cacheKeys {
		if s.archive == nil {
			return errOutgrown
		}
		if err := s.settle(); err != nil {
			return err
		}
		s.table.Clear()
		s.settled, s.forgot, want = 0, true, 1
	}
	if err := s.table.Reserve(want+slack, len(s.workers)); err != nil {
		return err
	}
	s.capacity = min(s.table.Capacity()-slack, cmp.Or(s.tuning.cacheKeys, s.table.Capacity()))
	return nil
}

// settle turns the states added since the last call into blocks of the current level.
func (s *search) settle() error {
	if s.archive != nil {
		return s.settleOnDisk()
	}
	for blockKeys := cmp.Or(s.tuning.blockKeys, 128); s.settled < s.table.Len(); {
		// Blocks grow with the level, so that small levels still spread over the workers and large ones have few blocks.
		left := s.table.Len() - s.settled
		count := min(left, max(blockKeys, min(left/(16*len(s.workers)), 8*blockKeys)), keyset.ChunkKeys-s.settled%keyset.ChunkKeys)
		s.appendBlock(s.depth, count, s.table.Range(uint64(s.settled), count))
		s.settled += count
	}
	return nil
}

// moveToDisk writes the finished levels to a temporary store, and drops the level that did not fit.
func (s *search) moveToDisk() (err error) {
	if s.store == nil {
		if s.store, err = store.OpenTemporary(); err != nil {
			return err
		}
	}
	inRAM := s.blocks
	s.blocks, s.size, s.archive = nil, 0, s.newArchive(s.scope)
	writer := s.newBlockWriter()
	for _, b := range inRAM {
		for i := range b.count {
			if err := writer.add(b.level, s.keyAt(b.keys, i)); err != nil {
				return err
			}
		}
	}
	err = writer.flush()
	s.table.Free()
	s.becomeCache()
	return err
}

// becomeCache shares the memory between the table, the Bloom filter and the sieve.
func (s *search) becomeCache() {
	room := s.arena.Room()
	s.maxBytes, s.archive.filterBytes = room/2, room/4
	s.capacity, s.settled, s.forgot = 0, 0, s.size > 0
}

// resume takes up the levels that an earlier run of the same question finished.
func (s *search) resume() (finished bool, err error) {
	s.archive = s.newArchive(s.scope)
	finished, err = s.archive.restore(s.space)
	s.becomeCache()
	return finished, err
}

// saveOnInterrupt records the finished levels where a search ends early, and passes on why it ended.
func (s *search) saveOnInterrupt(cause error) error {
	if s.archive == nil || cause != s.interrupted() {
		return cause
	}
	return cmp.Or(s.archive.checkpoint(s.blocks[:len(s.blocks)-len(s.level(s.depth))], false, true), cause)
}
