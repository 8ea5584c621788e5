package typed

import (
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// MaxDomainSize bounds the values of one variable. Lowering builds tables of up to this size.
const MaxDomainSize = 1 << 20

// Domain is the set of values of one variable on one ring.
//
// A value is written as a list of integers, its components. ⊥ has none, a tuple has several, and every other value
// has one: itself, 0 or 1 for a condition, the number of an enumeration value, or the port of a pointer.
//
// A configuration holds each value as its digit. Digits number the values from 0, box after box.
type Domain struct {
	Kind    Kind     // of the values other than ⊥
	Symbols []string // Model.Symbols
	Boxes   []Box    // one for each alternative that has values; no two overlap
	Size    int      // the number of values
}

// Box is the values whose components each lie in a range. It numbers them in lexicographic order.
type Box struct {
	FirstDigit int
	Ranges     []Range // none for the box that holds ⊥
}

// Range is the integers from Lo to Hi. Both ends count.
type Range struct {
	Lo, Hi int64
}

// Len is the number of integers in a range that is not empty.
func (r Range) Len() int64 {
	return r.Hi - r.Lo + 1
}

func (r Range) contains(x int64) bool {
	return r.Lo <= x && x <= r.Hi
}

func (r Range) overlaps(other Range) bool {
	return r.Lo <= other.Hi && other.Lo <= r.Hi
}

func (r Range) String() string {
	if r.Lo == r.Hi {
		return fmt.Sprint(r.Lo)
	}
	return fmt.Sprintf("%d..%d", r.Lo, r.Hi)
}

// IsNil reports whether this is the box that holds ⊥.
func (b Box) IsNil() bool {
	return len(b.Ranges) == 0
}

// Overlaps reports whether two boxes share a value.
func (b Box) Overlaps(other Box) bool {
	return slices.EqualFunc(b.Ranges, other.Ranges, Range.overlaps)
}

// Components gives the value that has a digit.
func (d *Domain) Components(digit int) []int64 {
	box := d.boxOf(digit)
	offset := int64(digit - box.FirstDigit)
	components := make([]int64, len(box.Ranges))
	for i, r := range slices.Backward(box.Ranges) {
		components[i] = r.Lo + offset%r.Len()
		offset /= r.Len()
	}
	return components
}

// Scalar is Components for a domain without tuples, and allocates nothing. It reports false for ⊥.
func (d *Domain) Scalar(digit int) (component int64, present bool) {
	box := d.boxOf(digit)
	if box.IsNil() {
		return 0, false
	}
	return box.Ranges[0].Lo + int64(digit-box.FirstDigit), true
}

func (d *Domain) boxOf(digit int) Box {
	next := sort.Search(len(d.Boxes), func(i int) bool { return d.Boxes[i].FirstDigit > digit })
	return d.Boxes[next-1]
}

// Digit is the inverse of Components. It reports false for a value outside the domain.
func (d *Domain) Digit(components []int64) (digit int, inside bool) {
	for _, box := range d.Boxes {
		if !slices.EqualFunc(box.Ranges, components, Range.contains) {
			continue
		}
		offset := int64(0)
		for i, r := range box.Ranges {
			offset = offset*r.Len() + (components[i] - r.Lo)
		}
		return box.FirstDigit + int(offset), true
	}
	return 0, false
}

// String writes the domain as a model would.
func (d *Domain) String() string {
	alternatives := make([]string, len(d.Boxes))
	for i, box := range d.Boxes {
		alternatives[i] = d.formatBox(box)
	}
	return strings.Join(alternatives, " | ")
}

func (d *Domain) formatBox(box Box) string {
	if box.IsNil() {
		return "⊥"
	}
	switch d.Kind {
	case EnumKind:
		return d.Symbols[box.Ranges[0].Lo]
	case BoolKind:
		return "bool"
	case NodeKind:
		return "port " + box.Ranges[0].String()
	case TupleKind:
		ranges := make([]string, len(box.Ranges))
		for i, r := range box.Ranges {
			ranges[i] = r.String()
		}
		return "(" + strings.Join(ranges, ", ") + ")"
	}
	return box.Ranges[0].String()
}

// FormatValue writes a value of some kind for people: ⊥, 3, true, plus, (1,0) or port 1.
func FormatValue(kind Kind, components []int64, symbols []string) string {
	if len(components) == 0 {
		return "⊥"
	}
	switch kind {
	case BoolKind:
		return strconv.FormatBool(components[0] == 1)
	case EnumKind:
		return symbols[components[0]]
	case NodeKind:
		return fmt.Sprintf("port %d", components[0])
	case TupleKind:
		return "(" + JoinIntegers(components, ",") + ")"
	}
	return strconv.FormatInt(components[0], 10)
}

// JoinIntegers writes integers with a separator between them.
func JoinIntegers(integers []int64, separator string) string {
	texts := make([]string, len(integers))
	for i, x := range integers {
		texts[i] = strconv.FormatInt(x, 10)
	}
	return strings.Join(texts, separator)
}
