package protocol

import (
	"cmp"
	"math"
	"slices"

	"cleck/protocol/internal/typed"
)

// Domain is the set of values of one variable. A digit numbers them from 0, in the order of declaration.
type Domain struct {
	values typed.Domain
}

// Size is the number of values.
func (d *Domain) Size() int {
	return d.values.Size
}

// Format writes a value for people: ⊥, 3, true, plus, (1,0) or port 1.
func (d *Domain) Format(digit int) string {
	return typed.FormatValue(d.values.Kind, d.values.Components(digit), d.values.Symbols)
}

// String writes the domain as a model would.
func (d *Domain) String() string {
	return d.values.String()
}

// ByPlainness lists the digits from the plainest value on. ⊥ comes first, and then integers as 0, 1, -1, 2, -2 and so
// on, false before true, port 0 before port 1, enumeration values as declared, and tuples by the sum of their
// components' distances from 1/4. Where cleck may choose a value to show, it prefers a plain one.
func (d *Domain) ByPlainness() []int {
	digits := make([]int, d.Size())
	weights := make([]float64, d.Size())
	for digit := range digits {
		digits[digit] = digit
		weights[digit] = d.weight(digit)
	}
	slices.SortStableFunc(digits, func(a, b int) int { return cmp.Compare(weights[a], weights[b]) })
	return digits
}

// weight is lower for a plainer value.
func (d *Domain) weight(digit int) float64 {
	const origin = 0.25 // a little above 0, so that 1 is nearer to it than -1 is
	weight := 0.0
	for _, component := range d.values.Components(digit) {
		weight++ // so that ⊥, which has no components, is the lightest
		if d.values.Kind != typed.EnumKind {
			weight += math.Abs(float64(component) - origin)
		}
	}
	return weight
}
