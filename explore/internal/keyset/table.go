// Package keyset gives ids to keys of a fixed width. Keys are always compared whole: a hash only says where to look.
// Batches are flat slices, one key after another.
//
// Go has no prefetch instruction. An atomic load whose result is dropped serves as one: the compiler keeps it, and in a
// loop of its own the processor waits for the memory of a whole batch at once.
package keyset

import (
	"math/bits"
	"runtime"
	"slices"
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

	minSlots   = 1 << 10
	ampleSlots = 1 << 15
	maxSlots   = 1 << 32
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

// Table numbers keys in the order of their insertion. Many goroutines may Find at once, or Insert at once.
//
// It is a hash table with linear probing, at most three quarters full. The keys lie apart from the slots, in chunks
// that never move. A slot goes from empty to busy, which one goroutine wins by a compare-and-swap, and from there to
// full once the key is written. Whoever meets a busy slot tries that key again later, once it has filled the slots that
// it won itself. So each key gets one id, no key is read half-written, and no two goroutines wait for each other.
//
// A full slot holds the key's id plus one, in as many low bits as number the slots. The bits above are a tag from the
// key's hash, which saves most comparisons.
type Table struct {
	arena    *arena.Arena
	width    int
	minSlots int
	slots    []uint32
	shift    uint // turns a hash into the first slot to probe
	chunks   [][]uint64
	slabs    [][]uint64 // the arrays in which the chunks lie
	_        [64]byte   // keeps the counter, which every writer changes, off the line that every reader needs
	count    atomic.Int64
	_        [64]byte
}

// No full slot is either of these, since its low bits are between 1 and three quarters of their range.
const (
	emptySlot = 0
	busySlot  = ^uint32(0)
)

// NewTable returns an empty Table. Call Reserve before Insert.
func NewTable(a *arena.Arena, width int) *Table {
	return &Table{arena: a, width: width, minSlots: minSlots}
}

// BeginAmple has a new Table begin with 128 KiB of slots. Its first thousands of keys then take fewer probes, and are
// never rehashed.
func (t *Table) BeginAmple() { t.minSlots = ampleSlots }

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
	return min(t.SlotCapacity(), len(t.chunks)*ChunkKeys)
}

// SlotCapacity is the number of keys beyond which the slots must double.
func (t *Table) SlotCapacity() int { return len(t.slots) / 4 * 3 }

// slotsFor is a power of two of which some keys fill at most three quarters.
func (t *Table) slotsFor(keys int) int {
	return max(t.minSlots, 1<<bits.Len(uint(max(keys+(keys+2)/3-1, 0))))
}

// BytesFor is the memory that the Table takes once it has room for some keys.
func (t *Table) BytesFor(keys int) int64 {
	chunks := (keys + ChunkKeys - 1) / ChunkKeys
	chunkBytes := 8 * t.width * ChunkKeys
	return int64(4*t.slotsFor(keys) + chunks*chunkBytes)
}

// Reserve makes room for a total of keys, on up to some goroutines. Nothing else may use the Table meanwhile.
func (t *Table) Reserve(keys, workers int) error {
	if keys <= t.Capacity() {
		return nil
	}
	if t.slotsFor(keys) > maxSlots {
		return errTooManyKeys
	}
	for len(t.chunks)*ChunkKeys < keys {
		if err := t.addSlab(); err != nil {
			return err
		}
	}
	if keys <= t.Capacity() {
		return nil
	}
	return t.replaceSlots(t.slotsFor(keys), workers)
}

// addSlab adds one chunk or, where the Table is large and memory ample, enough of them to lie in huge pages.
func (t *Table) addSlab() error {
	chunkWords := ChunkKeys * t.width
	chunks := 1
	if 8*chunkWords*len(t.chunks) >= arena.HugeBytes && t.arena.Room() >= 32*arena.HugeBytes {
		chunks = (arena.HugeBytes + 8*chunkWords - 1) / (8 * chunkWords)
	}
	slab, err := arena.Make[uint64](t.arena, chunks*chunkWords)
	if err != nil {
		return err
	}
	t.slabs = append(t.slabs, slab)
	t.chunks = slices.AppendSeq(t.chunks, slices.Chunk(slab, chunkWords))
	return nil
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
			full := t.fullSlot(hash, uint64(first+i))
			index := uint32(hash >> t.shift)
			for !atomic.CompareAndSwapUint32(&t.slots[index], emptySlot, full) {
				index = (index + 1) & mask
			}
		}
	}
}

// Find writes the id of each key to ids, or Absent. No goroutine may be inserting.
func (t *Table) Find(keys, ids []uint64) {
	t.prefetch(keys, ids)
	for i, hash := range ids {
		_, slot := t.probe(keys[i*t.width:(i+1)*t.width], hash)
		ids[i] = t.idIn(slot)
	}
}

// Add is Reserve and Insert, for one goroutine and any number of keys.
func (t *Table) Add(keys, ids []uint64) error {
	if err := t.Reserve(t.Len()+len(ids), 1); err != nil {
		return err
	}
	for from := 0; from < len(ids); from += Batch {
		to := min(from+Batch, len(ids))
		t.Insert(keys[from*t.width:to*t.width], ids[from:to])
	}
	return nil
}

// Insert adds the keys that are new, at most a Batch, and writes every key's id to ids.
// The caller sees to it that Capacity allows for the batches of all goroutines.
//
// The new keys get their ids together, so that goroutines seldom meet at the counter or on a cache line of keys.
func (t *Table) Insert(keys, ids []uint64) {
	width := t.width
	t.prefetch(keys, ids) // each id takes the place of its key's hash, once that is used

	var todoArray, wonArray [Batch]uint8 // positions among the keys
	var slotArray [Batch]uint32          // by position, the index of the slot that was won
	todo := t.tryFirstSlots(keys, ids, &todoArray)
	for len(todo) > 0 {
		won := wonArray[:0]
		again := todo[:0]
		for _, i := range todo {
			index, slot := t.probe(keys[int(i)*width:][:width], ids[i])
			switch {
			case isFull(slot):
				ids[i] = t.idIn(slot)
			case slot == emptySlot && atomic.CompareAndSwapUint32(&t.slots[index], emptySlot, busySlot):
				won = append(won, i)
				slotArray[i] = index
			default: // the slot is being filled, maybe with the same key
				again = append(again, i)
			}
		}
		todo = again
		if len(won) == 0 {
			if len(todo) > 0 {
				runtime.Gosched()
			}
			continue
		}
		first := uint64(t.count.Add(int64(len(won)))) - uint64(len(won))
		for k, i := range won {
			copy(t.Key(first+uint64(k)), keys[int(i)*width:])
		}
		for k, i := range won {
			hash := ids[i]
			ids[i] = first + uint64(k)
			atomic.StoreUint32(&t.slots[slotArray[i]], t.fullSlot(hash, ids[i]))
		}
	}
}

// tryFirstSlots replaces the hash of each key that is in its first slot by its id. Most keys are, and this loop is much
// shorter than that of Insert. It lists the positions of the others in a buffer.
func (t *Table) tryFirstSlots(keys, hashes []uint64, buffer *[Batch]uint8) []uint8 {
	width := t.width
	slots := t.slots
	mask := uint32(len(slots) - 1)
	others := 0
	for i, hash := range hashes {
		slot := atomic.LoadUint32(&slots[hash>>(t.shift&63)])
		id := uint64(slot&mask) - 1
		key := keys[i*width:][:width]
		if hasTag(slot, hash, mask) && hasPrefix(t.chunks[id/ChunkKeys][int(id%ChunkKeys)*width:], key) {
			hashes[i] = id
			continue
		}
		buffer[others] = uint8(i)
		others++
	}
	return buffer[:others]
}

// prefetch writes the hash of each key, and has the processor fetch the slot and the key that a probe looks at first.
func (t *Table) prefetch(keys, hashes []uint64) {
	const cachedSlots = 1 << 16 // a Table that is no larger stays in the processor's cache
	width := t.width
	slots := t.slots
	shift := t.shift & 63
	mask := uint32(len(slots) - 1)
	for i := range hashes {
		hashes[i] = Hash(keys[i*width:(i+1)*width], 0)
	}
	if len(slots) <= cachedSlots {
		return
	}
	for _, hash := range hashes {
		atomic.LoadUint32(&slots[hash>>shift])
	}
	for _, hash := range hashes {
		slot := atomic.LoadUint32(&slots[hash>>shift])
		if hasTag(slot, hash, mask) {
			atomic.LoadUint64(&t.Key(uint64(slot&mask) - 1)[0])
		}
	}
}

// probe goes to the first slot that has a key, or is empty or busy. It returns the slot's index and what it held.
func (t *Table) probe(key []uint64, hash uint64) (index, slot uint32) {
	mask := uint32(len(t.slots) - 1)
	for index = uint32(hash >> (t.shift & 63)); ; index = (index + 1) & mask {
		slot = atomic.LoadUint32(&t.slots[index])
		if !isFull(slot) {
			return index, slot
		}
		id := uint64(slot&mask) - 1
		if hasTag(slot, hash, mask) && hasPrefix(t.chunks[id/ChunkKeys][int(id%ChunkKeys)*len(key):], key) {
			return index, slot
		}
	}
}

func isFull(slot uint32) bool { return slot != emptySlot && slot != busySlot }

// hasTag reports whether a slot is full, and has the tag of a hash. The mask has the bits of an id.
func hasTag(slot uint32, hash uint64, mask uint32) bool {
	return slot&^mask == uint32(hash)&^mask && isFull(slot)
}

// fullSlot is what the slot of a key holds, given its hash and its id.
func (t *Table) fullSlot(hash, id uint64) uint32 {
	tag := uint32(hash) &^ uint32(len(t.slots)-1)
	return tag | uint32(id+1)
}

// idIn is the id in a full slot, and Absent for an empty one.
func (t *Table) idIn(slot uint32) uint64 {
	return uint64(slot&uint32(len(t.slots)-1)) - 1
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
	if len(t.slots) > max(16*t.Len(), t.minSlots) {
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
	for _, slab := range t.slabs {
		arena.Free(t.arena, slab)
	}
	t.slabs = nil
	t.chunks = nil
	t.count.Store(0)
}
