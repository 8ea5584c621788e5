// Package keyset gives ids to keys of a fixed width. Keys are always compared whole: a hash only says where to look.
// Batches are flat slices, one key after another.
//
// Go has no prefetch instruction. An atomic load whose result is dropped serves as one: the compiler keeps it, and in a
// loop of its own the processor waits for the memory of a whole batch at once.
package keyset

import (
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"cleck/explore/internal/arena"
	"cleck/internal/base/limit"
)

const (
	// ChunkKeys is how many keys lie side by side. Range cannot cross a multiple of it.
	ChunkKeys = 1 << 13
	// Batch is the most keys that one Insert takes.
	Batch = 256
	// Absent is what Find writes for a key that is not there. It is no key's id.
	Absent = ^uint64(0)

	minSlots = 1 << 10
	maxSlots = 1 << 32
)

// errTooManyKeys means more keys than 32 bits can number.
var errTooManyKeys = limit.Errorf("more than 3.2 billion states")

// Hash mixes a key. Different seeds give unrelated hashes. Stored fingerprints come from it, so it is part of
// store.Format.
func Hash(key []uint64, seed uint64) uint64 {
	hash := seed*0x9e3779b97f4a7c15 + 0x2d358dccaa6c78a5
	for _, word := range key {
		hi, lo := bits.Mul64(hash^word, 0x8bb84b93962eacc9)
		hash = hi ^ lo
	}
	return hash * 0x4b33a62ed433d4a3
}

// Table numbers keys in the order of their insertion. Find and Insert may run in many goroutines at once.
//
// It is a hash table with linear probing, at most three quarters full. The keys lie apart from the slots, in chunks
// that never move. A slot goes from empty to busy, which one goroutine wins by a compare-and-swap, and from there to
// full once the key is written. Whoever meets a busy slot waits. So each key gets one id, and no key is read
// half-written.
//
// A full slot holds the key's id plus one, in as many low bits as number the slots. The bits above are a tag from the
// key's hash, which saves most comparisons.
type Table struct {
	arena  *arena.Arena
	width  int
	slots  []uint32
	shift  uint // turns a hash into the first slot to probe
	chunks [][]uint64
	_      [64]byte // keeps the counter, which every writer changes, off the line that every reader needs
	count  atomic.Int64
	_      [64]byte
}

// No full slot is either of these, since its low bits are between 1 and three quarters of their range.
const (
	emptySlot = 0
	busySlot  = ^uint32(0)
)

// NewTable returns an empty Table. Call Reserve before Insert.
func NewTable(a *arena.Arena, width int) *Table {
	return &Table{arena: a, width: width}
}

// Len is the number of keys.
func (t *Table) Len() int { return int(t.count.Load()) }

// Key returns the key with an id.
func (t *Table) Key(id uint64) []uint64 { return t.Range(id, 1) }

// Range returns consecutive keys.
func (t *Table) Range(first uint64, count int) []uint64 {
	start := int(first%ChunkKeys) * t.width
	return t.chunks[first/ChunkKeys][start : start+count*t.width]
}

// Capacity is the number of keys that fit without another Reserve.
func (t *Table) Capacity() int {
	return min(len(t.slots)/4*3, len(t.chunks)*ChunkKeys)
}

// slotsFor is a power of two of which some keys fill at most three quarters.
func slotsFor(keys int) int {
	return max(minSlots, 1<<bits.Len(uint(keys+keys/3)))
}

// BytesFor is the memory that the Table takes once it has room for some keys.
func (t *Table) BytesFor(keys int) int64 {
	chunks := (keys + ChunkKeys - 1) / ChunkKeys
	chunkBytes := 8 * t.width * ChunkKeys
	return int64(4*slotsFor(keys) + chunks*chunkBytes)
}

// Reserve makes room for a total of keys, on up to some goroutines. Nothing else may use the Table meanwhile.
func (t *Table) Reserve(keys, workers int) error {
	if keys <= t.Capacity() {
		return nil
	}
	if slotsFor(keys) > maxSlots {
		return errTooManyKeys
	}
	for len(t.chunks)*ChunkKeys < keys {
		chunk, err := arena.Make[uint64](t.arena, ChunkKeys*t.width)
		if err != nil {
			return err
		}
		t.chunks = append(t.chunks, chunk)
	}
	if keys <= t.Capacity() {
		return nil
	}
	return t.replaceSlots(slotsFor(keys), workers)
}

// replaceSlots indexes the keys anew in a number of slots.
func (t *Table) replaceSlots(size, workers int) error {
	// The keys are enough to rebuild the slots, so the old ones go first and never add to the peak.
	arena.Free(t.arena, t.slots)
	var err error
	t.slots, err = arena.Make[uint32](t.arena, size)
	if err != nil {
		return err
	}
	t.shift = uint(64 - bits.TrailingZeros(uint(size)))

	count := t.Len()
	parts := min(workers, 1+count/ChunkKeys)
	var others sync.WaitGroup
	for part := 1; part < parts; part++ {
		others.Go(func() { t.rehash(count*part/parts, count*(part+1)/parts) })
	}
	t.rehash(0, count/parts)
	others.Wait()
	return nil
}

// rehash gives slots to the keys from..to-1. They are distinct, so it compares none.
func (t *Table) rehash(from, to int) {
	var buffer [Batch]uint64
	mask := uint32(len(t.slots) - 1)
	for first := from; first < to; first += Batch {
		hashes := buffer[:min(Batch, to-first)]
		for i := range hashes {
			hashes[i] = Hash(t.Key(uint64(first+i)), 0)
		}
		for _, hash := range hashes {
			atomic.LoadUint32(&t.slots[hash>>t.shift]) // prefetch
		}
		for i, hash := range hashes {
			full := uint32(hash)&^mask | uint32(first+i+1)
			index := uint32(hash >> t.shift)
			for !atomic.CompareAndSwapUint32(&t.slots[index], emptySlot, full) {
				index = (index + 1) & mask
			}
		}
	}
}

// Find writes the id of each key to ids, or Absent.
func (t *Table) Find(keys, ids []uint64) { t.probe(keys, ids, false) }

// Insert adds the keys that are new, at most a Batch, and writes every key's id to ids.
// The caller sees to it that Capacity allows for the batches of all goroutines.
func (t *Table) Insert(keys, ids []uint64) { t.probe(keys, ids, true) }

// Add is Reserve and Insert, for one goroutine and any number of keys.
func (t *Table) Add(keys, ids []uint64) error {
	if err := t.Reserve(t.Len()+len(ids), 1); err != nil {
		return err
	}
	t.probe(keys, ids, true)
	return nil
}

// probe is Find or Insert. It is one function because a call for each key would show in the time of a search.
func (t *Table) probe(keys, ids []uint64, insert bool) {
	width := t.width
	slots := t.slots
	shift := t.shift & 63
	mask := uint32(len(slots) - 1)

	// Each id takes the place of its key's hash, once that is used.
	hashes := ids
	for i := range hashes {
		hashes[i] = Hash(keys[i*width:(i+1)*width], 0)
		atomic.LoadUint32(&slots[hashes[i]>>shift]) // prefetch
	}
	for _, hash := range hashes {
		slot := atomic.LoadUint32(&slots[hash>>shift])
		if slot&^mask == uint32(hash)&^mask && slot != emptySlot && slot != busySlot {
			atomic.LoadUint64(&t.Key(uint64(slot&mask) - 1)[0]) // prefetch
		}
	}
	for i, hash := range hashes {
		key := keys[i*width : (i+1)*width]
		tag := uint32(hash) &^ mask
		index := uint32(hash >> shift)
		for {
			slot := atomic.LoadUint32(&slots[index])
			if slot == emptySlot {
				if !insert {
					ids[i] = Absent
					break
				}
				if !atomic.CompareAndSwapUint32(&slots[index], emptySlot, busySlot) {
					continue // another goroutine took it, maybe for the same key
				}
				ids[i] = uint64(t.count.Add(1) - 1)
				copy(t.Key(ids[i]), key)
				atomic.StoreUint32(&slots[index], tag|uint32(ids[i]+1))
				break
			}
			if slot == busySlot {
				runtime.Gosched()
				continue
			}
			id := uint64(slot&mask) - 1
			if slot&^mask == tag && hasPrefix(t.chunks[id/ChunkKeys][int(id%ChunkKeys)*width:], key) {
				ids[i] = id
				break
			}
			index = (index + 1) & mask
		}
	}
}

// hasPrefix reports whether some words begin with a key. It has no branch for each word.
func hasPrefix(words, key []uint64) bool {
	words = words[:len(key)]
	var difference uint64
	for i, word := range key {
		difference |= word ^ words[i]
	}
	return difference == 0
}

// Clear forgets the keys. It keeps their room, unless that is so ample that clearing it would cost more than the keys
// did. Call Reserve before the next Insert.
func (t *Table) Clear() {
	if len(t.slots) > max(16*t.Len(), minSlots) {
		arena.Free(t.arena, t.slots)
		t.slots = nil
	}
	clear(t.slots)
	t.count.Store(0)
}

// Free releases the Table's memory and leaves it empty.
func (t *Table) Free() {
	arena.Free(t.arena, t.slots)
	t.slots = nil
	for _, chunk := range t.chunks {
		arena.Free(t.arena, chunk)
	}
	t.chunks = nil
	t.count.Store(0)
}
