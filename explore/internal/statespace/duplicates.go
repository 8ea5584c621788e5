package statespace

import (
	"cmp"
	"encoding/binary"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/keyset"
)

// This file is delayed duplicate detection. With a store, a key that is new to the table may still be on disk. Such
// keys are the candidates of the next flush, which looks for all of them in one pass and writes those it did not find.
//
// Invariants, between flushes:
//  1. No key is on disk twice.
//  2. Every state found so far is on disk, or is a candidate: one of the table's keys from search.flushed on.
//  3. The table's keys before the candidates are on disk. Unless search.tableIsPartial, no others are.
//  4. The Bloom filter, once it is built, has every key on disk.
//
// No state is lost (2), because a candidate is dropped only after its whole key has been read from disk and found in
// the table. No state is written twice (1), because the Bloom filter and the fingerprints, which only save reading,
// have false positives and no false negatives. Each state gets its right level, because all candidates were found
// while the current level was being filled, and a flush ends each level.

// candidates is the keys from..to-1 of the table, and what is known of them. Its sets are indexed like the table.
type candidates struct {
	from, to   uint64
	suspects   arena.Bits // the Bloom filter has them
	duplicates arena.Bits // they were found on disk; all are suspects
}

// flushToDisk appends the candidates that are not on disk to the current level.
func (s *search) flushToDisk() error {
	duplicates, err := arena.NewBits(s.engine.Arena, s.table.Len())
	if err != nil {
		return err
	}
	defer arena.Free(s.engine.Arena, duplicates)
	batch := candidates{from: uint64(s.flushed), to: uint64(s.table.Len()), duplicates: duplicates}
	if s.tableIsPartial && batch.from < batch.to {
		if err := s.markDuplicates(batch); err != nil {
			return err
		}
	}
	writer := blockWriter{space: s.space}
	for id := batch.from; id < batch.to; id++ {
		if duplicates.Has(id) {
			continue
		}
		key := s.table.Key(id)
		if err := writer.add(s.level, key); err != nil {
			return err
		}
		if s.filter != nil {
			s.filter.add(key)
		}
	}
	s.flushed = int(batch.to)
	return writer.endBlock()
}

// markDuplicates fills batch.duplicates.
func (s *search) markDuplicates(batch candidates) error {
	if s.filter == nil {
		if err := s.buildBloomFilter(); err != nil {
			return err
		}
	}
	suspects, err := arena.NewBits(s.engine.Arena, int(batch.to))
	if err != nil {
		return err
	}
	defer arena.Free(s.engine.Arena, suspects)
	batch.suspects = suspects
	if err := s.markSuspects(batch); err != nil {
		return err
	}
	return s.findSuspectsOnDisk(batch)
}

// A flush may come in the middle of a level, when the workers' buffers are in use further up their stacks. So the tasks
// below leave the Worker that they are given alone.

func (s *search) buildBloomFilter() error {
	const minBytes = 1 << 16
	engine := s.engine
	bits := cmp.Or(int64(engine.Tuning.BloomBits), 8*max(s.filterBytes, minBytes))
	filter, err := newBloomFilter(engine.Arena, uint(bits))
	if err != nil {
		return err
	}
	blocks := s.space.blocks
	err = engine.Parallel(engine.Workers[:1], len(blocks), func(_ *Worker, i int) error {
		keys := make([]uint64, blocks[i].count*engine.Width)
		if err := s.space.disk.readKeys(blocks[i], keys); err != nil {
			return err
		}
		for k := range blocks[i].count {
			filter.add(engine.KeyAt(keys, k))
		}
		return nil
	})
	if err != nil {
		filter.free()
		return err
	}
	s.filter = filter
	return nil
}

// markSuspects fills batch.suspects.
func (s *search) markSuspects(batch candidates) error {
	const keysPerTask = 1 << 12
	tasks := int(batch.to-batch.from+keysPerTask-1) / keysPerTask
	return s.engine.Parallel(s.engine.Workers, tasks, func(_ *Worker, task int) error {
		from := batch.from + uint64(task)*keysPerTask
		to := min(from+keysPerTask, batch.to)
		for id := from; id < to; id++ {
			if s.filter.mayHave(s.table.Key(id)) {
				batch.suspects.Add(id)
			}
		}
		return nil
	})
}

// findSuspectsOnDisk reads the newest blocks first, where most duplicates are, and twice as many each time. It stops
// when every suspect is found or every block is read.
func (s *search) findSuspectsOnDisk(batch candidates) error {
	engine := s.engine
	var wanted fingerprintFilter // of the suspects that were missing when it was built
	defer func() { arena.Free(engine.Arena, wanted) }()
	wantedCount := 0

	suspectCount := batch.suspects.Count()
	unread := s.space.blocks
	for span := 16; len(unread) > 0; span *= 2 {
		missing := suspectCount - batch.duplicates.Count()
		if missing == 0 {
			break
		}
		// Without the suspects that were found, the filter is smaller and lets fewer keys through.
		if wanted == nil || missing < wantedCount/2 {
			arena.Free(engine.Arena, wanted)
			var err error
			wanted, err = s.filterOfMissing(batch, missing)
			if err != nil {
				return err
			}
			wantedCount = missing
		}
		cut := max(0, len(unread)-span)
		newest := unread[cut:]
		unread = unread[:cut]
		err := engine.Parallel(engine.Workers, len(newest), func(_ *Worker, i int) error {
			return s.findInBlock(newest[i], wanted, batch)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// filterOfMissing holds the fingerprints of the suspects that are not found yet, whose number is given.
func (s *search) filterOfMissing(batch candidates, missing int) (fingerprintFilter, error) {
	filter, err := newFingerprintFilter(s.engine.Arena, missing)
	if err != nil {
		return nil, err
	}
	for id := batch.from; id < batch.to; id++ {
		if batch.suspects.Has(id) && !batch.duplicates.Has(id) {
			filter.add(fingerprintOf(s.table.Key(id)))
		}
	}
	return filter, nil
}

// findInBlock marks the candidates that a block holds. It reads only the keys whose fingerprints are wanted.
func (s *search) findInBlock(block Block, wanted fingerprintFilter, batch candidates) error {
	disk := s.space.disk
	var positions []int
	err := disk.store.Peek(disk.fingerprintsName(block), func(value []byte) {
		for position := range block.count {
			fingerprint := binary.LittleEndian.Uint32(value[fingerprintBytes*position:])
			if wanted.mayHave(fingerprint) {
				positions = append(positions, position)
			}
		}
	})
	if err != nil || len(positions) == 0 {
		return err
	}
	width := s.engine.Width
	keys := make([]uint64, len(positions)*width)
	err = disk.store.Peek(disk.keysName(block), func(value []byte) {
		for i, position := range positions {
			decodeWords(value[wordBytes*width*position:], s.engine.KeyAt(keys, i))
		}
	})
	if err != nil {
		return err
	}
	ids := make([]uint64, len(positions))
	s.table.Find(keys, ids)
	for _, id := range ids {
		if id != keyset.Absent && id >= batch.from {
			batch.duplicates.Add(id)
		}
	}
	return nil
}
