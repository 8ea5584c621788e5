package arena

import (
	"math/bits"
	"sync/atomic"
)

// Bits is a set of numbers, with one bit for each.
type Bits []uint64

// NewBits returns an empty set of numbers below size.
func NewBits(a *Arena, size int) (Bits, error) {
	return Make[uint64](a, (size+63)/64)
}

// Has tests a number. No goroutine may be adding any.
func (b Bits) Has(i uint64) bool {
	return b[i/64]>>(i%64)&1 != 0
}

// HasAll tests several numbers, without a branch for each.
func (b Bits) HasAll(numbers []uint64) bool {
	all := uint64(1)
	for _, i := range numbers {
		all &= b[i/64] >> (i % 64)
	}
	return all != 0
}

// Add adds a number. Many goroutines may call it at once.
func (b Bits) Add(i uint64) {
	atomic.OrUint64(&b[i/64], 1<<(i%64))
}

// AddSelected adds the numbers at some positions of a list. Many goroutines may call it at once.
func (b Bits) AddSelected(numbers []uint64, positions Bits) {
	// Neighbours mostly share a word, whose bits are gathered before it is written.
	var word, gathered uint64
	for position := range positions.Members {
		i := numbers[position]
		if i/64 != word && gathered != 0 {
			atomic.OrUint64(&b[word], gathered)
			gathered = 0
		}
		word = i / 64
		gathered |= 1 << (i % 64)
	}
	if gathered != 0 {
		atomic.OrUint64(&b[word], gathered)
	}
}

// Count is the number of members.
func (b Bits) Count() int {
	count := 0
	for _, word := range b {
		count += bits.OnesCount64(word)
	}
	return count
}

// SubsetOf reports whether every member is also in another set of the same size.
func (b Bits) SubsetOf(other Bits) bool {
	for i, word := range b {
		if word&^other[i] != 0 {
			return false
		}
	}
	return true
}

// Members visits the members in ascending order.
func (b Bits) Members(yield func(uint64) bool) {
	for i, word := range b {
		for ; word != 0; word &= word - 1 {
			if !yield(uint64(64*i + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}
