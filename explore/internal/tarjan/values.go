package tarjan

// Searches read and write the shared values without synchronization. Go has no 16-bit atomics, and none is needed: its
// memory model has such a read return NoValue or a value that was written, every writer writes the same, and no other
// memory is published through it. The race detector is told so for each access.

// Value is a cell of the array of values.
type Value interface{ uint16 | uint32 }

// NoValue is in the cell of a state that is not finished.
const NoValue = 0

// Load reads a cell that another Search may be writing.
//
//go:norace
func Load[T Value](values []T, id uint64) uint32 {
	return uint32(values[id])
}

//go:norace
func store[T Value](values []T, id uint64, value uint32) {
	values[id] = T(value)
}

// scanValues returns the largest value of some states. It writes the positions of those that have none to unvalued,
// and returns their count.
//
// This is the inner loop of every liveness check, so it has no branch that depends on a value. It writes every position,
// and keeps one by counting it.
//
//go:norace
func scanValues[T Value](values []T, ids, unvalued []uint64) (maxValue uint32, count int) {
	unvalued = unvalued[:len(ids)]
	for i, id := range ids {
		value := uint32(values[id])
		maxValue = max(maxValue, value)
		unvalued[count] = uint64(i)
		oneIfNoValue := (uint64(value) - 1) >> 63
		count += int(oneIfNoValue)
	}
	return maxValue, count
}
