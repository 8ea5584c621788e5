package protocol

import (
	"math/bits"
	"slices"
)

type presence uint8

const (
	present presence = iota
	none             // ⊥
	missing
)

// value is what the Evaluator computes. The type of its expression says which field is in use.
type value struct {
	presence presence
	number   int64   // an integer, a condition, an enumeration value or a node
	list     []int64 // the components of a tuple, or the nodes of a set in ascending order
}

var (
	noValue      = value{presence: none}
	missingValue = value{presence: missing}
)

func integer(x int) value { return value{number: int64(x)} }

func boolean(b bool) value {
	if b {
		return value{number: 1}
	}
	return value{}
}

func setOf(nodes ...int64) value {
	slices.Sort(nodes)
	return value{list: slices.Compact(nodes)}
}

func (v value) isTrue() bool { return v.presence == present && v.number != 0 }

func (v value) same(w value) bool {
	return v.presence == w.presence && v.number == w.number && slices.Equal(v.list, w.list)
}

func (v value) equals(w value) bool { return v.presence != missing && v.same(w) }

func (v value) differs(w value) bool {
	return v.presence != missing && w.presence != missing && !v.same(w)
}

func bitLength(x int64) int64 { return int64(bits.Len64(uint64(max(x, -x)))) }

// highBit is the position, from 1, of the i-th highest set bit of x, or -1.
func highBit(i, x int64) int64 {
	for ; i >= 1 && x > 0; i-- {
		if i == 1 {
			return bitLength(x)
		}
		x -= 1 << (bitLength(x) - 1)
	}
	return -1
}
