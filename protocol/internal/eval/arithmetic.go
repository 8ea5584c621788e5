package eval

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"cleck/protocol/internal/typed"
)

// maxExponent is that of the largest power of 2 within typed.MaxInt.
const maxExponent = 60

// arithmetic carries out an operation on integers. They are within ±typed.MaxInt, so a sum of two fits an int64.
func (e *Evaluator) arithmetic(x *typed.Expr, args []value) value {
	a := args[0].number
	switch x.Op {
	case typed.OpAdd:
		return e.checkedInteger(x, a+args[1].number)
	case typed.OpSub:
		return e.checkedInteger(x, a-args[1].number)
	case typed.OpMul:
		return e.multiply(x, a, args[1].number)
	case typed.OpDiv, typed.OpMod:
		return e.divide(x, a, args[1].number)
	case typed.OpMin:
		return slices.MinFunc(args, compareNumbers)
	case typed.OpMax:
		return slices.MaxFunc(args, compareNumbers)
	case typed.OpAbs:
		return integer(abs(a))
	case typed.OpBits:
		return integer(bitLength(a))
	case typed.OpBit:
		return integer(highBit(a, args[1].number))
	case typed.OpPow2:
		return e.pow2(x, a)
	}
	panic(fmt.Sprintf("eval: unexpected operation %d", x.Op))
}

func compareNumbers(a, b value) int {
	return cmp.Compare(a.number, b.number)
}

func (e *Evaluator) checkedInteger(x *typed.Expr, result int64) value {
	if abs(result) > typed.MaxInt {
		return e.overflow(x)
	}
	return integer(result)
}

func (e *Evaluator) overflow(x *typed.Expr) value {
	return e.fail(x.Pos, "overflow: integers stay within ±2^60")
}

func (e *Evaluator) multiply(x *typed.Expr, a, b int64) value {
	if b != 0 && abs(a) > typed.MaxInt/abs(b) {
		return e.overflow(x)
	}
	return integer(a * b)
}

// divide gives a quotient that is rounded down, or a remainder that is never negative. Go's / and % do neither.
func (e *Evaluator) divide(x *typed.Expr, a, b int64) value {
	if b == 0 {
		return e.fail(x.Pos, "division by zero")
	}
	if x.Op == typed.OpMod {
		modulus := abs(b)
		return integer((a%modulus + modulus) % modulus)
	}
	quotient := a / b
	inexact := quotient*b != a
	negative := (a < 0) != (b < 0)
	if inexact && negative {
		quotient--
	}
	return integer(quotient)
}

func (e *Evaluator) pow2(x *typed.Expr, exponent int64) value {
	switch {
	case exponent < 0:
		return integer(0)
	case exponent > maxExponent:
		return e.overflow(x)
	}
	return integer(1 << exponent)
}

func abs(x int64) int64 {
	return max(x, -x)
}

func bitLength(x int64) int64 {
	return int64(bits.Len64(uint64(abs(x))))
}

// highBit is the position, from 1, of the i-th highest set bit of x. It is -1 where there is none, or x is negative.
func highBit(i, x int64) int64 {
	for ; i >= 1 && x > 0; i-- {
		highest := bitLength(x)
		if i == 1 {
			return highest
		}
		x -= 1 << (highest - 1)
	}
	return -1
}
