package statespace

import (
	"encoding/binary"

	"github.com/bits-and-blooms/bloom/v3"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/keyset"
)

// bloomFilter is a set of keys with some false members, in an arena's memory.
type bloomFilter struct {
	arena  *arena.Arena
	words  []uint64
	filter *bloom.BloomFilter
}

// bloomProbes is best at 4 bits a state. More would cost time where the filter is ample, and accuracy where it is not.
const bloomProbes = 3

func newBloomFilter(memory *arena.Arena, bits uint) (*bloomFilter, error) {
	words, err := arena.Make[uint64](memory, int(bits+63)/64)
	if err != nil {
		return nil, err
	}
	return &bloomFilter{arena: memory, words: words, filter: bloom.FromWithM(words, bits, bloomProbes)}, nil
}

func (f *bloomFilter) free() {
	arena.Free(f.arena, f.words)
}

// add is for one goroutine at a time.
func (f *bloomFilter) add(key encode.Key) {
	hash := hashBytes(key)
	f.filter.Add(hash[:])
}

func (f *bloomFilter) mayHave(key encode.Key) bool {
	hash := hashBytes(key)
	return f.filter.Test(hash[:])
}

func hashBytes(key encode.Key) [8]byte {
	var bytes [8]byte
	binary.LittleEndian.PutUint64(bytes[:], keyset.Hash(key, 0))
	return bytes
}

// fingerprintFilter is a set of fingerprints with a few false members. It is a blocked Bloom filter: a member's four
// bits lie in one word, so a test is one memory access.
type fingerprintFilter []uint64

// newFingerprintFilter has a word for each member, and up to 16 while it stays small enough for the processor's cache.
func newFingerprintFilter(memory *arena.Arena, members int) (fingerprintFilter, error) {
	const cachedWords = 1 << 16
	words := max(members, min(16*members, cachedWords))
	return arena.Make[uint64](memory, words)
}

func (f fingerprintFilter) add(fingerprint uint32) {
	*f.wordOf(fingerprint) |= bitsOf(fingerprint)
}

func (f fingerprintFilter) mayHave(fingerprint uint32) bool {
	bits := bitsOf(fingerprint)
	return *f.wordOf(fingerprint)&bits == bits
}

// wordOf scales a fingerprint to the length of the filter.
func (f fingerprintFilter) wordOf(fingerprint uint32) *uint64 {
	return &f[uint64(fingerprint)*uint64(len(f))>>32]
}

// bitsOf picks four bits of a word, each by six bits from the top of a hash of the fingerprint.
func bitsOf(fingerprint uint32) uint64 {
	hash := uint64(fingerprint) * 0x9e3779b97f4a7c15
	return 1<<(hash>>58) | 1<<(hash>>52&63) | 1<<(hash>>46&63) | 1<<(hash>>40&63)
}
