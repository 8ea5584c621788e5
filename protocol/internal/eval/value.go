package eval

import "slices"

// presence tells an ordinary value from the two ways of having none.
type presence uint8

const (
	present presence = iota
	isNil            // ⊥, which a variable can hold and which equals itself
	missing          // such as a variable of the node ⊥; it neither equals nor differs from anything
)

// value is what an expression evaluates to. The type of the expression says which field is in use.
// The others are zero, as are both where the value is not present.
type value struct {
	presence presence
	number   int64   // an integer, a condition (0 or 1), the number of an enumeration value, or a node
	list     []int64 // the components of a tuple, or the nodes of a set in ascending order
}

var (
	nilValue     = value{presence: isNil}
	missingValue = value{presence: missing}
)

func integer(x int64) value {
	return value{number: x}
}

func boolean(b bool) value {
	if b {
		return value{number: 1}
	}
	return value{number: 0}
}

func nodeValue(node int) value {
	return value{number: int64(node)}
}

// setOf takes over the slice of nodes, which may have repeats.
func setOf(nodes []int64) value {
	slices.Sort(nodes)
	return value{list: slices.Compact(nodes)}
}

func (v value) isPresent() bool {
	return v.presence == present
}

// isTrue counts ⊥ and a missing condition as false.
func (v value) isTrue() bool {
	return v.isPresent() && v.number != 0
}

// node is the node that a present value stands for.
func (v value) node() int {
	return int(v.number)
}

func (v value) component(i int) value {
	if !v.isPresent() {
		return missingValue
	}
	return integer(v.list[i])
}

func (v value) identical(w value) bool {
	return v.presence == w.presence && v.number == w.number && slices.Equal(v.list, w.list)
}

// equalsAny is "v == w" for some w among the others.
func (v value) equalsAny(others []value) bool {
	return v.presence != missing && slices.ContainsFunc(others, v.identical)
}

// differsFromAll is "v != w" for every w among the others.
func (v value) differsFromAll(others []value) bool {
	if v.presence == missing {
		return false
	}
	for _, w := range others {
		if w.presence == missing || v.identical(w) {
			return false
		}
	}
	return true
}

func allPresent(values []value) bool {
	for _, v := range values {
		if !v.isPresent() {
			return false
		}
	}
	return true
}
