package arena

import (
	"math/bits"
	"sync/atomic"
)

// Grow returns an array with room for more elements, moving it if it must. The new room is zero.
func Grow[T any](a *Arena, array []T, more int) ([]T, error) {
	if len(array)+more <= cap(array) {
		return array, nil
	}
	larger, err := Make[T](a, max(len(array)+more, 2*cap(array), 64))
	if err != nil {
		return array, err
	}
	copy(larger, array)
	Free(a, array)
	return larger[:len(array)], nil
}

// Bits is a set of states, by number.
type Bits []uint64

// NewBits returns an empty set of numbers below size.
func NewBits(a *Arena, size int) (Bits, error) { return Make[uint64](a, (size+63)/64) }

// Has tests a member. No goroutine may be adding any.
func (b Bits) Has(i uint64) bool { return b[i/64]>>(i%64)&1 != 0 }

// Add may be called by many goroutines at once.
func (b Bits) Add(i uint64) { atomic.OrUint64(&b[i/64], 1<<(i%64)) }

// Count is the number of members.
func (b Bits) Count() (count int) {
	for _, word := range b {
		count += bits.OnesCount64(word)
	}
	return count
}

// Within reports whether every member is also in other.
func (b Bits) Within(other Bits) bool {
	for i, word := range b {
		if word&^other[i] != 0 {
			return false
		}
	}
	return true
}

// HasAll tests several members.
func (b Bits) HasAll(members []uint64) bool {
	all := uint64(1)
	for _, i := range members {
		all &= b[i/64] >> (i % 64)
	}
	return all != 0
}

// AddChosen adds the numbers whose positions are chosen. Many goroutines may call it at once.
func (b Bits) AddChosen(numbers []uint64, chosen Bits) {
	// Neighbours mostly share a word, which is gathered before it is written.
	var word, gathered uint64
	for at := range chosen.Members {
		if numbers[at]/64 != word && gathered != 0 {
			atomic.OrUint64(&b[word], gathered)
			gathered = 0
		}
		word, gathered = numbers[at]/64, gathered|1<<(numbers[at]%64)
	}
	if gathered != 0 {
		atomic.OrUint64(&b[word], gathered)
	}
}

// Members visits the numbers in ascending order.
func (b Bits) Members(yield func(uint64) bool) {
	for i, word := range b {
		for ; word != 0; word &= word - 1 {
			if !yield(uint64(64*i + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}
