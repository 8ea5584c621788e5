package explore

import (
	"cmp"
	"encoding/binary"

	"github.com/bits-and-blooms/bloom/v3"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/keyset"
)

// This file detects duplicates on disk. The Bloom filter and the fingerprints only save reading: a state counts as
// seen when its whole key has been read from the archive and found in the table.

// settleOnDisk appends to the archive those of the table's latest states that it does not have.
func (s *search) settleOnDisk() error {
	from, to := uint64(s.settled), uint64(s.table.Len())
	old, err := arena.NewBits(s.arena, int(to))
	if err != nil {
		return err
	}
	defer arena.Free(s.arena, old)
	if s.forgot && from < to {
		if err := s.markOld(from, to, old); err != nil {
			return err
		}
	}
	writer := s.newBlockWriter()
	for id := from; id < to; id++ {
		if !old.Has(id) {
			if err := writer.add(s.depth, s.table.Key(id)); err != nil {
				return err
			}
		}
	}
	s.settled = int(to)
	return writer.flush()
}

func filterKey(key []uint64) (text [8]byte) {
	binary.LittleEndian.PutUint64(text[:], keyset.Hash(key, 0))
	return text
}

func (a *archive) remember(key []uint64) {
	text := filterKey(key)
	a.filter.Add(text[:])
}

func (a *archive) mayHave(key []uint64) bool {
	text := filterKey(key)
	return a.filter.Test(text[:])
}

func (a *archive) dropFilter() {
	arena.Free(a.arena, a.filterWords)
	a.filter, a.filterWords = nil, nil
}

func (s *search) buildFilter() error {
	const probes = 3 // best at 4 bits a state; more would cost time where the filter is ample and accuracy where it is not
	a := s.archive
	bits := uint(cmp.Or(int64(s.tuning.bloomBits), 8*max(a.filterBytes, 1<<16)))
	words, err := arena.Make[uint64](s.arena, int(bits+63)/64)
	if err != nil {
		return err
	}
	a.filter, a.filterWords = bloom.FromWithM(words, bits, probes), words
	return s.parallel(s.workers[:1], len(s.blocks), func(_ *worker, i int) error {
		keys := make([]uint64, s.blocks[i].count*s.width)
		err := a.readKeys(s.blocks[i], keys)
		for at := range s.blocks[i].count {
			a.remember(s.keyAt(keys, at))
		}
		return err
	})
}

// markOld finds the table's states from..to-1 in the archive. It reads the newest blocks first, where most of them
// are, and stops when no state that passed the filter is left.
func (s *search) markOld(from, to uint64, old arena.Bits) error {
	if s.archive.filter == nil {
		if err := s.buildFilter(); err != nil {
			return err
		}
	}
	suspects, err := arena.NewBits(s.arena, int(to))
	if err != nil {
		return err
	}
	defer arena.Free(s.arena, suspects)
	// The workers' own buffers are in use further up their stacks, so the tasks here leave them alone.
	const share = 1 << 12
	err = s.parallel(s.workers, int(to-from+share-1)/share, func(_ *worker, i int) error {
		for id := from + uint64(i)*share; id < min(to, from+uint64(i+1)*share); id++ {
			if s.archive.mayHave(s.table.Key(id)) {
				suspects.Add(id)
			}
		}
		return nil
	})
	var net sieve
	defer func() { arena.Free(s.arena, net) }()
	total, woven := suspects.Count(), 0
	for end, span := len(s.blocks), 16; end > 0 && err == nil; end, span = end-span, 2*span {
		left := total - old.Count()
		if left == 0 {
			break
		}
		if woven == 0 || left < woven/2 {
			arena.Free(s.arena, net)
			if net, err = arena.Make[uint64](s.arena, max(left, min(16*left, 1<<16))); err != nil {
				return err
			}
			for id := from; id < to; id++ {
				if suspects.Has(id) && !old.Has(id) {
					word, bits := net.locate(fingerprint(s.table.Key(id)))
					*word |= bits
				}
			}
			woven = left
		}
		blocks := s.blocks[max(0, end-span):end]
		err = s.parallel(s.workers, len(blocks), func(_ *worker, i int) error { return s.sift(blocks[i], net, from, old) })
	}
	return err
}

// sieve is a set of fingerprints with a few false members, which one memory access tests.
type sieve []uint64

func (net sieve) locate(fingerprint uint32) (word *uint64, bits uint64) {
	h := uint64(fingerprint) * 0x9e3779b97f4a7c15
	return &net[uint64(fingerprint)*uint64(len(net))>>32], 1<<(h>>58) | 1<<(h>>52&63) | 1<<(h>>46&63) | 1<<(h>>40&63)
}

// sift marks the table's states, from a number on, that a block holds.
func (s *search) sift(b block, net sieve, from uint64, old arena.Bits) error {
	var caught []int
	err := s.store.Peek(s.archive.name(b, "fingerprints"), func(value []byte) {
		for i := range b.count {
			if word, bits := net.locate(binary.LittleEndian.Uint32(value[4*i:])); *word&bits == bits {
				caught = append(caught, i)
			}
		}
	})
	if err != nil || caught == nil {
		return err
	}
	keys, ids := make([]uint64, len(caught)*s.width), make([]uint64, len(caught))
	err = s.store.Peek(s.archive.name(b, "keys"), func(value []byte) {
		for i, at := range caught {
			decodeWords(value[8*s.width*at:], s.keyAt(keys, i))
		}
	})
	if err != nil {
		return err
	}
	s.table.Find(keys, ids)
	for _, id := range ids {
		if id != keyset.Absent && id >= from {
			old.Add(id)
		}
	}
	return nil
}
