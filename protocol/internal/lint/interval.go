package lint

import (
	"math"
	"math/bits"

	"cleck/protocol/internal/typed"
)

// interval is the integers from lo to hi, all within ±typed.MaxInt. It is empty where hi < lo.
type interval struct {
	lo, hi int64
}

var (
	noIntegers  = interval{typed.MaxInt, -typed.MaxInt}
	allIntegers = interval{-typed.MaxInt, typed.MaxInt}
)

func exactly(x int64) interval {
	return interval{x, x}
}

func atLeast(x int64) interval {
	return interval{x, typed.MaxInt}
}

func atMost(x int64) interval {
	return interval{-typed.MaxInt, x}
}

func (a interval) isEmpty() bool {
	return a.hi < a.lo
}

// join is the least interval that contains both.
func (a interval) join(b interval) interval {
	switch {
	case a.isEmpty():
		return b
	case b.isEmpty():
		return a
	}
	return interval{min(a.lo, b.lo), max(a.hi, b.hi)}
}

func (a interval) meet(b interval) interval {
	return interval{max(a.lo, b.lo), min(a.hi, b.hi)}
}

// without takes an integer away, which narrows the interval only at an end.
func (a interval) without(x int64) interval {
	switch x {
	case a.lo:
		a.lo++
	case a.hi:
		a.hi--
	}
	return a
}

// corners bounds a function that is monotonic in each argument, by its values at the ends of two intervals.
func corners(a, b interval, f func(x, y int64) int64) interval {
	if a.isEmpty() || b.isEmpty() {
		return noIntegers
	}
	result := noIntegers
	for _, x := range [...]int64{a.lo, a.hi} {
		for _, y := range [...]int64{b.lo, b.hi} {
			result = result.join(exactly(min(max(f(x, y), allIntegers.lo), allIntegers.hi)))
		}
	}
	return result
}

// binary bounds an arithmetic operation of two operands.
func binary(op typed.Op, a, b interval) interval {
	switch op {
	case typed.OpAdd:
		return corners(a, b, func(x, y int64) int64 { return x + y })
	case typed.OpSub:
		return corners(a, b, func(x, y int64) int64 { return x - y })
	case typed.OpMul:
		return corners(a, b, saturatedProduct)
	case typed.OpMin:
		return corners(a, b, func(x, y int64) int64 { return min(x, y) })
	case typed.OpMax:
		return corners(a, b, func(x, y int64) int64 { return max(x, y) })
	case typed.OpDiv:
		byNegative := corners(a, b.meet(atMost(-1)), floorQuotient)
		byPositive := corners(a, b.meet(atLeast(1)), floorQuotient)
		return byNegative.join(byPositive)
	case typed.OpMod:
		return remainder(a, b)
	}
	return highBit(a, b)
}

// unary bounds an arithmetic operation of one operand.
func unary(op typed.Op, a interval) interval {
	switch {
	case a.isEmpty():
		return noIntegers
	case op == typed.OpAbs:
		return magnitude(a)
	case op == typed.OpBits:
		return bitLengths(magnitude(a))
	}
	return interval{pow2(a.lo), pow2(a.hi)}
}

func saturatedProduct(x, y int64) int64 {
	product := float64(x) * float64(y)
	if math.Abs(product) > typed.MaxInt {
		return int64(math.Copysign(typed.MaxInt, product))
	}
	return x * y
}

func floorQuotient(x, y int64) int64 {
	if x%y != 0 && (x < 0) != (y < 0) {
		return x/y - 1
	}
	return x / y
}

func remainder(a, b interval) interval {
	modulus := magnitude(b).meet(atLeast(1))
	if a.isEmpty() || modulus.isEmpty() {
		return noIntegers
	}
	if modulus.lo == modulus.hi {
		quotient := floorQuotient(a.lo, modulus.lo)
		if quotient == floorQuotient(a.hi, modulus.lo) { // it does not wrap
			return interval{a.lo - quotient*modulus.lo, a.hi - quotient*modulus.lo}
		}
	}
	return interval{0, modulus.hi - 1}
}

func magnitude(a interval) interval {
	negated := interval{-a.hi, -a.lo}
	return a.meet(atLeast(0)).join(negated.meet(atLeast(0)))
}

func bitLengths(natural interval) interval {
	return interval{int64(bits.Len64(uint64(natural.lo))), int64(bits.Len64(uint64(natural.hi)))}
}

func pow2(exponent int64) int64 {
	const maxExponent = 60
	if exponent < 0 {
		return 0
	}
	return 1 << min(exponent, maxExponent)
}

// highBit bounds Bit(index, number), which is -1 where there is no such bit.
func highBit(index, number interval) interval {
	switch {
	case index.isEmpty() || number.isEmpty():
		return noIntegers
	case index == exactly(1) && number.lo > 0:
		return bitLengths(number)
	}
	return interval{-1, bitLengths(magnitude(number)).hi}
}
