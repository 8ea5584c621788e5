package statespace

import (
	"cmp"
	"errors"
	"sync"

	"cleck/encode"
	"cleck/explore/internal/keyset"
	"cleck/explore/internal/step"
	"cleck/internal/base/limit"
	"cleck/internal/base/store"
	"cleck/protocol"
)

// search is a parallel breadth-first search that finishes each level before the next.
//
// Workers insert the states that they find into one hash table. A flush turns the table's latest keys into blocks of
// the level being filled. In RAM the table keeps every state, and is flushed when a level ends. With a store it is only
// a cache: it is also flushed, and then emptied, whenever it is full. duplicates.go has the invariants of that.
//
// Once level d is finished, the blocks hold each state at distance d or less exactly once, at the level of its distance.
type search struct {
	engine         *Engine
	listing        *Listing
	scope          protocol.Scope
	space          *Space
	level          int // the one being filled
	finishedLevels int

	// Workers share tableLock while they insert. One holds it alone to enlarge, flush or empty the table.
	tableLock     sync.RWMutex
	table         *keyset.Table
	fullAt        int   // the keys at which the table has room only for one more batch from each worker
	maxTableBytes int64 // what the table may grow to
	flushed       int   // how many of the table's first keys the blocks account for

	// With a store:
	tableIsPartial bool         // the blocks have states that the table lacks
	filter         *bloomFilter // of every state in the blocks; nil until it is first needed
	filterBytes    int64
}

// ampleTableBytes is so much memory that a small table need not be sparing.
const ampleTableBytes = 16 << 20

// errTableFull makes a search in RAM move to a store. It never leaves the search.
var errTableFull = errors.New("the states do not fit in memory")

// reachable lists the states that some seeds lead to. It stops early, and without an error, after expanding a level
// in which a rule is a model error: the labelling reports that.
func (l *Listing) reachable(scope protocol.Scope, seed seeder) (*Space, error) {
	e := l.engine
	l.sizeSeen = 0
	s := &search{
		engine:        e,
		listing:       l,
		scope:         scope,
		space:         &Space{Engine: e, dense: e.denseKeys},
		table:         keyset.NewTable(e.Arena, e.Width),
		maxTableBytes: e.Arena.Room() / 8 * 7,
	}
	if s.maxTableBytes >= ampleTableBytes {
		s.table.BeginAmple()
	}
	finished, err := s.resume()
	if err != nil {
		return nil, err
	}
	expands := !scope.All() // see completeLevel
	if e.KeepEdges && expands && e.canReduce() && e.store == nil && scope == e.System.Scope {
		s.space.edges = newEdgeStore(e, s.table, s.maxTableBytes)
	}
	e.BeginPhase(listingPhase)
	s.finishedLevels = s.space.Levels()
	for s.level = s.space.Levels(); !finished; s.level++ {
		finished, err = s.completeLevel(seed)
		if err == nil && !finished {
			err = l.levelEnded(s)
		}
		if err != nil {
			return nil, s.checkpointAtLimit(err)
		}
	}
	if err := s.buildIndex(); err != nil {
		return nil, err
	}
	return s.space, nil
}

// resume takes up the levels that an earlier search of the same question finished, if there is a store.
func (s *search) resume() (finished bool, err error) {
	if s.engine.store == nil {
		return false, nil
	}
	s.space.disk, err = s.engine.newDiskStates(s.scope)
	if err != nil {
		return false, err
	}
	finished, err = s.space.disk.restore(s.space)
	if err != nil {
		return false, err
	}
	s.useTableAsCache()
	return finished, nil
}

// completeLevel fills the current level, and records it in the store if there is one.
func (s *search) completeLevel(seed seeder) (last bool, err error) {
	modelError, err := s.fillLevel(seed)
	if errors.Is(err, errTableFull) {
		if err := s.moveToDisk(); err != nil {
			return false, err
		}
		modelError, err = s.fillLevel(seed)
	}
	if err != nil {
		return false, err
	}
	s.finishedLevels = s.level + 1
	disk := s.space.disk
	// In scope all, level 0 has every state: no step breaks an assumption.
	last = modelError || len(s.space.Level(s.level)) == 0 || s.scope.All()
	if disk != nil && (last || disk.checkpointIsDue()) {
		if err := disk.checkpoint(s.space.blocks, last); err != nil {
			return false, err
		}
	}
	return last, nil
}

// checkpointAtLimit records the finished levels in the store, if there is one and an error is a limit. It returns that
// error, unless it meets another.
func (s *search) checkpointAtLimit(err error) error {
	if !limit.Reached(err) || s.space.disk == nil {
		return err
	}
	if err := s.space.disk.checkpoint(s.space.blocks[:s.space.blocksBefore(s.finishedLevels)], false); err != nil {
		return err
	}
	return err
}

// fillLevel adds the seeds, or the successors of the level before. It reports whether that level has a model error.
func (s *search) fillLevel(seed seeder) (modelError bool, err error) {
	s.engine.phase.Load().depth.Store(int64(s.level))
	s.engine.sizeMoveCaches(s.space.size)
	if s.level == 0 {
		err = seed(s)
	} else {
		modelError, err = s.expandLevel(s.space.Level(s.level - 1))
	}
	if err != nil {
		return false, err
	}
	if err := s.flush(); err != nil {
		return false, err
	}
	return modelError, nil
}

// forEachBlock visits some blocks of a Space, with their keys, in parallel. visit may call add and insert.
func (s *search) forEachBlock(space *Space, blocks []Block, visit func(*Worker, Block, []uint64) error) error {
	engine := s.engine
	return engine.Parallel(engine.Workers, len(blocks), func(worker *Worker, i int) error {
		keys, err := space.readKeys(worker, blocks[i])
		if err != nil {
			return err
		}
		s.tableLock.RLock()
		defer s.tableLock.RUnlock()
		defer s.showProgress(s.table.Len())
		return visit(worker, blocks[i], keys)
	})
}

// forEachKey is forEachBlock for one key at a time.
func (s *search) forEachKey(space *Space, blocks []Block, visit func(*Worker, encode.Key) error) error {
	return s.forEachBlock(space, blocks, func(worker *Worker, block Block, keys []uint64) error {
		for i := range block.count {
			if err := visit(worker, s.engine.KeyAt(keys, i)); err != nil {
				return err
			}
		}
		return nil
	})
}

// showProgress updates the count of states, unless the table still has the given length. The caller shares tableLock.
func (s *search) showProgress(earlierLength int) {
	length := s.table.Len()
	if length == earlierLength {
		return
	}
	unflushed := length - s.flushed
	s.engine.phase.Load().states.Store(int64(s.space.size + unflushed))
}

// add is insert for a caller that needs no ids.
func (s *search) add(worker *Worker, keys []uint64) error {
	return s.insert(worker, keys, Resize(&worker.successorIDs, len(keys)/s.engine.Width))
}

// insert adds keys to the table, and writes their ids there. The caller shares tableLock, which insert gives up while
// it waits for room.
func (s *search) insert(worker *Worker, keys, ids []uint64) error {
	width := s.engine.Width
	if err := s.engine.countSteps(worker, len(ids)); err != nil {
		return err
	}
	for len(keys) > 0 {
		for s.table.Len() >= s.fullAt {
			s.tableLock.RUnlock()
			err := s.makeRoom()
			s.tableLock.RLock()
			if err != nil {
				return err
			}
		}
		count := min(len(ids), keyset.Batch)
		s.table.Insert(keys[:count*width], ids[:count])
		keys = keys[count*width:]
		ids = ids[count:]
	}
	return nil
}

// makeRoom enlarges a full table or, where it may not grow, flushes and empties it.
func (s *search) makeRoom() error {
	s.tableLock.Lock()
	defer s.tableLock.Unlock()
	count := s.table.Len()
	if count < s.fullAt {
		return nil // another worker came first
	}
	if err := s.engine.CheckLimit(); err != nil {
		return err
	}
	if err := s.listing.checkSize(s.knownStates()); err != nil {
		return err
	}
	workers := len(s.engine.Workers)
	slack := workers * keyset.Batch
	wanted := count + count/16 + 1
	if beforeDoubling := s.table.SlotCapacity() - slack; count < beforeDoubling {
		wanted = min(wanted, beforeDoubling)
	}
	if !s.tableMayGrowTo(wanted + slack) {
		if err := s.emptyTable(); err != nil {
			return err
		}
		wanted = 1
	}
	if s.space.edges != nil {
		s.space.edges.yieldTo(s.table.BytesFor(wanted + slack))
	}
	if err := s.table.Reserve(wanted+slack, workers); err != nil {
		return err
	}
	s.fullAt = s.table.Capacity() - slack
	if maxKeys := s.engine.Tuning.TableKeys; maxKeys > 0 {
		s.fullAt = min(s.fullAt, maxKeys)
	}
	return nil
}

// knownStates is how many distinct states the search is sure to have found. The caller holds tableLock.
func (s *search) knownStates() int {
	if s.tableIsPartial {
		return s.space.size
	}
	return s.table.Len()
}

func (s *search) tableMayGrowTo(keys int) bool {
	count := s.table.Len()
	if maxKeys := s.engine.Tuning.TableKeys; maxKeys > 0 && count >= maxKeys {
		return false
	}
	// However small the budget, the table gets one chunk: with less, nothing would progress.
	return count < keyset.ChunkKeys || s.table.BytesFor(keys) <= s.maxTableBytes
}

// emptyTable leaves the table's states to the store.
func (s *search) emptyTable() error {
	if s.space.disk == nil {
		return errTableFull
	}
	if err := s.flush(); err != nil {
		return err
	}
	s.table.Clear()
	s.flushed = 0
	s.tableIsPartial = true
	return nil
}

// flush turns the keys inserted since the last flush into blocks of the current level. No worker may be inserting.
func (s *search) flush() error {
	if s.space.disk != nil {
		return s.flushToDisk()
	}
	minKeys := cmp.Or(s.engine.Tuning.BlockKeys, step.LabelBatch)
	for s.flushed < s.table.Len() {
		// Blocks grow with the level, so that small levels still spread over the workers and large ones have few blocks.
		remaining := s.table.Len() - s.flushed
		share := remaining / (16 * len(s.engine.Workers))
		preferred := minKeys * min(max(share/minKeys, 1), 4)
		restOfChunk := keyset.ChunkKeys - s.flushed%keyset.ChunkKeys
		count := min(preferred, remaining, restOfChunk)
		s.space.appendBlock(s.level, count, s.table.Range(uint64(s.flushed), count))
		s.flushed += count
	}
	return nil
}

// moveToDisk writes the finished levels to a temporary store. It drops the level that did not fit, which has no
// blocks yet.
func (s *search) moveToDisk() error {
	engine := s.engine
	temporary, err := store.OpenTemporary()
	if err != nil {
		return err
	}
	engine.store = temporary
	disk, err := engine.newDiskStates(s.scope)
	if err != nil {
		return err
	}
	inRAM := s.space
	if inRAM.edges != nil {
		inRAM.edges.drop()
	}
	s.space = &Space{Engine: engine, disk: disk, dense: inRAM.dense}
	writer := blockWriter{space: s.space}
	for _, block := range inRAM.blocks {
		for i := range block.count {
			if err := writer.add(block.level, engine.KeyAt(block.keys, i)); err != nil {
				return err
			}
		}
	}
	if err := writer.endBlock(); err != nil {
		return err
	}
	s.table.Free()
	s.useTableAsCache()
	return nil
}

// useTableAsCache prepares an empty table for a search with a store. Half of the memory goes to the table, a quarter
// to the Bloom filter, and the rest to the work of a flush.
func (s *search) useTableAsCache() {
	room := s.engine.Arena.Room()
	s.maxTableBytes = room / 2
	s.filterBytes = room / 4
	s.fullAt = 0
	s.flushed = 0
	s.tableIsPartial = s.space.size > 0
}

// buildIndex ends the search: it gives the Space its ids, and frees what that does not need.
func (s *search) buildIndex() error {
	if !s.tableIsPartial && !s.space.dense {
		s.space.index = s.table
		return nil
	}
	s.table.Free()
	if s.filter != nil {
		s.filter.free()
	}
	if s.space.dense {
		return nil
	}
	return s.space.buildPerfectHash()
}
