// Package keyset numbers keys of a fixed width. Keys are always compared whole: a hash only says where to look.
// Batches are flat slices, one key after another.
package keyset

import (
	"errors"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"cleck/explore/internal/arena"
)

const (
	chunkBits = 13
	// ChunkKeys is how many keys lie side by side. Range cannot cross a multiple of it.
	ChunkKeys = 1 << chunkBits
	// Batch is the most keys that one Insert takes.
	Batch = 256

	busy     = ^uint32(0) // a slot whose key is being written
	minSlots = 1 << 10
	maxSlots = 1 << 32
)

// ErrTooMany means more keys than 32 bits can number.
var ErrTooMany = errors.New("more than 3.2 billion states")

// Hash mixes a key. Different seeds give unrelated hashes.
func Hash(key []uint64, seed uint64) uint64 {
	h := seed*0x9e3779b97f4a7c15 + 0x2d358dccaa6c78a5
	for _, word := range key {
		hi, lo := bits.Mul64(h^word, 0x8bb84b93962eacc9)
		h = hi ^ lo
	}
	return h * 0x4b33a62ed433d4a3
}

// Table numbers keys in the order of their insertion. Find and Insert may run in many goroutines at once.
//
// A slot holds a key's number plus one, and above that as many bits of its hash as fit, which saves most comparisons.
type Table struct {
	arena  *arena.Arena
	width  int
	slots  []uint32
	shift  uint // turns a hash into a slot
	chunks [][]uint64
	_      [64]byte // keeps the counter, which every writer changes, off the line that every reader needs
	count  atomic.Int64
	_      [64]byte
}

// NewTable returns an empty Table. Call Reserve before Insert.
func NewTable(a *arena.Arena, width int) *Table { return &Table{arena: a, width: width} }

// Len is the number of keys.
func (t *Table) Len() int { return int(t.count.Load()) }

// Key returns the key with a number.
func (t *Table) Key(id uint64) []uint64 { return t.Range(id, 1) }

// Range returns consecutive keys.
func (t *Table) Range(first uint64, count int) []uint64 {
	at := int(first%ChunkKeys) * t.width
	return t.chunks[first/ChunkKeys][at : at+count*t.width]
}

// Capacity is the number of keys that fit without another Reserve.
func (t *Table) Capacity() int { return min(len(t.slots)/4*3, len(t.chunks)*ChunkKeys) }

func slotsFor(keys int) int { return max(minSlots, 1<<bits.Len(uint(keys+keys/3))) }

// BytesFor is the memory that the Table takes once it has room for some keys.
func (t *Table) BytesFor(keys int) int64 {
	return int64(4*slotsFor(keys) + 8*t.width*ChunkKeys*((keys+ChunkKeys-1)/ChunkKeys))
}

// Reserve makes room for a total of keys. Nothing else may use the Table meanwhile.
func (t *Table) Reserve(keys, workers int) error {
	if keys <= t.Capacity() {
		return nil
	}
	if slotsFor(keys) > maxSlots {
		return ErrTooMany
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
	// The keys are enough to rebuild the slots, so the old ones go first and never add to the peak.
	arena.Free(t.arena, t.slots)
	var err error
	if t.slots, err = arena.Make[uint32](t.arena, slotsFor(keys)); err != nil {
		return err
	}
	t.shift = uint(64 - bits.TrailingZeros(uint(len(t.slots))))
	count := t.Len()
	workers = min(workers, 1+count/ChunkKeys)
	var group sync.WaitGroup
	for w := 1; w < workers; w++ {
		group.Go(func() { t.rehash(count*w/workers, count*(w+1)/workers) })
	}
	t.rehash(0, count/workers)
	group.Wait()
	return nil
}

func (t *Table) rehash(from, to int) {
	var hashes [Batch]uint64
	mask := uint64(len(t.slots) - 1)
	for ; from < to; from += Batch {
		batch := hashes[:min(Batch, to-from)]
		for i := range batch {
			batch[i] = Hash(t.Key(uint64(from+i)), 0)
		}
		for _, h := range batch {
			atomic.LoadUint32(&t.slots[h>>t.shift]) // brings the lines in together
		}
		for i, h := range batch {
			for at := h >> t.shift; !atomic.CompareAndSwapUint32(&t.slots[at], 0, uint32(h)&^uint32(mask)|uint32(from+i+1)); {
				at = (at + 1) & mask
			}
		}
	}
}

// Absent is the number that Find gives a key that is not there.
const Absent = ^uint64(0)

// Find writes the number of each key to ids.
func (t *Table) Find(keys, ids []uint64) { t.probe(keys, ids, false) }

// Insert adds the keys that are new, at most a Batch, and writes every key's number to ids.
// The caller sees to it that Capacity allows for the batches of all goroutines.
func (t *Table) Insert(keys, ids []uint64) { t.probe(keys, ids, true) }

// Add is Reserve and Insert, for one goroutine and any number of keys.
func (t *Table) Add(keys, ids []uint64) error {
	err := t.Reserve(t.Len()+len(ids), 1)
	if err == nil {
		t.probe(keys, ids, true)
	}
	return err
}

func (t *Table) probe(keys, ids []uint64, insert bool) {
	width, slots, shift := t.width, t.slots, t.shift&63
	mask := uint32(len(slots) - 1)
	// A loop of its own lets the processor wait for all the slots at once.
	for i := range ids {
		ids[i] = Hash(keys[i*width:(i+1)*width], 0)
		atomic.LoadUint32(&slots[ids[i]>>shift])
	}
	// Likewise for the keys.
	for _, h := range ids {
		if slot := atomic.LoadUint32(&slots[h>>shift]); slot&^mask == uint32(h)&^mask && slot != 0 && slot != busy {
			atomic.LoadUint64(&t.Key(uint64(slot&mask) - 1)[0])
		}
	}
	for i, h := range ids {
		key, tag := keys[i*width:(i+1)*width], uint32(h)&^mask
		for at := uint32(h >> shift); ; {
			slot := atomic.LoadUint32(&slots[at])
			if slot == 0 {
				if ids[i] = Absent; !insert {
					break
				}
				if atomic.CompareAndSwapUint32(&slots[at], 0, busy) {
					ids[i] = uint64(t.count.Add(1) - 1)
					copy(t.Key(ids[i]), key)
					atomic.StoreUint32(&slots[at], tag|uint32(ids[i]+1))
					break
				}
				continue
			}
			if slot == busy {
				runtime.Gosched()
				continue
			}
			if id := uint64(slot&mask) - 1; slot&^mask == tag && equal(key, t.chunks[id/ChunkKeys][int(id%ChunkKeys)*width:]) {
				ids[i] = id
				break
			}
			at = (at + 1) & mask
		}
	}
}

// equal compares a key with the start of stored.
func equal(key, stored []uint64) bool {
	stored = stored[:len(key)]
	var difference uint64
	for i, word := range key {
		difference |= word ^ stored[i]
	}
	return difference == 0
}

// Clear forgets the keys. It keeps their room, unless that is so ample that clearing it would cost more than the keys did.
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
	for _, chunk := range t.chunks {
		arena.Free(t.arena, chunk)
	}
	t.slots, t.chunks = nil, nil
	t.count.Store(0)
}
