package lower

import (
	"math/bits"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

const (
	// maxExponent is that of the largest power of 2 within ir.MaxInt.
	maxExponent = 60
	// beyondAllBits is more than the number of set bits in any integer.
	beyondAllBits = 62
	// noSuchBit is what Bit gives where the integer has too few set bits.
	noSuchBit = -1
)

func (l *lowerer) pow2(exponent ir.Ref, pos syntax.Pos) ir.Ref {
	if l.g.Term(exponent).Hi > maxExponent {
		l.refuseOverflow(pos)
	}
	return l.clampedTable(exponent, -1, maxExponent, func(k int64) int64 {
		if k < 0 {
			return 0
		}
		return 1 << k
	})
}

// bitLength is bits(a). It compares abs(a) with each power of 2 that it may reach.
func (l *lowerer) bitLength(a ir.Ref) ir.Ref {
	g := l.g
	magnitude := l.abs(a)
	length := zero
	for k := range magnitudeBits(g.Term(magnitude).Hi) {
		belowPower := g.Less(magnitude, g.Const(1<<k))
		length = g.Ite(belowPower, length, g.Const(k+1))
	}
	return length
}

// highBit is Bit(index, number). The IR has no operations on bits, so it is made of tables.
func (l *lowerer) highBit(index, number ir.Ref, pos syntax.Pos) ir.Ref {
	g := l.g
	term := *g.Term(number)
	switch {
	case term.Op == ir.Const:
		return l.clampedTable(index, 0, beyondAllBits, func(i int64) int64 { return positionOfSetBit(i, term.Lo) })
	case term.Op == ir.Ite: // such as the id of one of several nodes, which may be far too wide for a table
		if !l.proceed(pos) {
			return zero
		}
		then := l.highBit(index, term.Args[1], pos)
		otherwise := l.highBit(index, term.Args[2], pos)
		return g.Ite(term.Args[0], then, otherwise)
	case term.Hi-term.Lo >= typed.MaxDomainSize:
		l.refuse(pos, "Bit needs an id, or an integer with at most %d possible values", typed.MaxDomainSize)
	}
	result := g.Const(noSuchBit)
	for i := int64(1); i <= magnitudeBits(term.Hi) && l.err == nil; i++ {
		indexIsI := g.Eq(index, g.Const(i))
		position := l.table(number, func(x int64) int64 { return positionOfSetBit(i, x) })
		result = g.Ite(indexIsI, position, result)
	}
	return result
}

// magnitudeBits is the number of bits in the magnitude of x.
func magnitudeBits(x int64) int64 {
	magnitude := max(x, -x)
	return int64(bits.Len64(uint64(magnitude)))
}

// positionOfSetBit is the position, from 1, of the i-th highest set bit of x. A negative x has none.
func positionOfSetBit(i, x int64) int64 {
	setBits := int64(bits.OnesCount64(uint64(x)))
	if x < 0 || i < 1 || i > setBits {
		return noSuchBit
	}
	for range setBits - i {
		x &= x - 1 // clears the lowest set bit
	}
	return int64(bits.TrailingZeros64(uint64(x))) + 1
}
