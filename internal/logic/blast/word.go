package blast

import (
	"cleck/internal/logic/aig"
	"cleck/protocol/ir"
)

// maxTableSize is the most values of an operand for which a table is smaller than an adder or a divider.
const maxTableSize = 64

// wordKey is the arguments of Word.
type wordKey struct {
	term  ir.Ref
	base  int64
	width int
}

// Word is a term less a base, modulo 2^width.
func (b *Blaster) Word(r ir.Ref, base int64, width int) aig.Word {
	key := wordKey{term: r, base: base, width: width}
	word, known := b.words[key]
	if !known {
		word = b.buildWord(r, base, width)
		b.words[key] = word
	}
	return word
}

// offsetWord is a term less its lower bound in the IR, in as few bits as that takes.
func (b *Blaster) offsetWord(r ir.Ref) aig.Word {
	term := b.program.Term(r)
	return b.Word(r, term.Lo, offsetWidth(term))
}

func offsetWidth(term *ir.Term) int {
	return WidthOf(term.Hi - term.Lo)
}

func fitsTable(term *ir.Term) bool {
	return term.Hi-term.Lo < maxTableSize
}

// buildWord passes the base and the width on to a term's operands where it can, so that they cost no adder.
func (b *Blaster) buildWord(r ir.Ref, base int64, width int) aig.Word {
	term := b.program.Term(r)
	x, y := term.Args[0], term.Args[1]
	switch term.Op {
	case ir.Const:
		return aig.Number(term.Lo-base, width)
	case ir.Var:
		return b.fromOffsetWord(r, base, width)
	case ir.Table:
		entries := b.program.Entries(term)
		first := b.program.Term(x).Lo
		return b.tabulate(x, width, func(xValue int64) int64 {
			return entries[xValue-first] - base
		})
	case ir.Not, ir.And, ir.Or, ir.Eq, ir.Less:
		return b.gates.Choose(b.Holds(r), aig.Number(1-base, width), aig.Number(0-base, width))
	case ir.Ite:
		return b.gates.Choose(b.Holds(x), b.Word(y, base, width), b.Word(term.Args[2], base, width))
	}

	// What is left is arithmetic on x and y.
	yValue, byConstant := b.constant(y)
	switch {
	case byConstant && term.Op == ir.Add:
		return b.Word(x, base-yValue, width)
	case byConstant && term.Op == ir.Sub:
		return b.Word(x, base+yValue, width)
	case byConstant && fitsTable(b.program.Term(x)):
		return b.tabulate(x, width, func(xValue int64) int64 {
			return ir.Compute(term.Op, xValue, yValue, 0) - base
		})
	default:
		return b.fromOffsetWord(r, base, width)
	}
}

// fromOffsetWord builds a variable or an arithmetic circuit once, as the term's offsetWord, and derives any other word
// of the term from that.
func (b *Blaster) fromOffsetWord(r ir.Ref, base int64, width int) aig.Word {
	term := b.program.Term(r)
	switch {
	case base == term.Lo && width == offsetWidth(term):
		return b.buildOffsetWord(term)
	case base != term.Lo && fitsTable(term):
		return b.tabulate(r, width, func(value int64) int64 {
			return value - base
		})
	default:
		return b.gates.Add(b.offsetWord(r).Resize(width), aig.Number(term.Lo-base, width))
	}
}

// tabulate is a function of a term's value, as a table for each bit.
func (b *Blaster) tabulate(r ir.Ref, width int, function func(value int64) int64) aig.Word {
	term := b.program.Term(r)
	size := int(term.Hi-term.Lo) + 1
	word := make(aig.Word, width)
	for bit := range word {
		isSet := func(offset int) bool {
			result := function(term.Lo + int64(offset))
			return (result>>bit)&1 == 1
		}
		word[bit] = b.gates.Lookup(b.offsetWord(r), size, isSet)
	}
	return word
}

// buildOffsetWord is for a variable or for arithmetic. The result fits the width, so an operand of a sum, a difference
// or a product may wrap.
func (b *Blaster) buildOffsetWord(term *ir.Term) aig.Word {
	if term.Op == ir.Var {
		return b.digits[term.Aux]
	}
	x, y := term.Args[0], term.Args[1]
	width := offsetWidth(term)
	yLo := b.program.Term(y).Lo
	switch term.Op {
	case ir.Add:
		// x + y - Lo = (x - (Lo - yLo)) + (y - yLo)
		return b.gates.Add(b.Word(x, term.Lo-yLo, width), b.Word(y, yLo, width))
	case ir.Sub:
		// x - y - Lo = (x - (Lo + yLo)) - (y - yLo)
		return b.gates.Subtract(b.Word(x, term.Lo+yLo, width), b.Word(y, yLo, width))
	case ir.Mul:
		product := b.gates.Multiply(b.Word(x, 0, width), b.Word(y, 0, width))
		return b.gates.Subtract(product, aig.Number(term.Lo, width))
	default:
		// Div and Mod need their operands whole, and one more bit for the sign.
		signedWidth := max(width, b.magnitudeWidth(x), b.magnitudeWidth(y)) + 1
		result := b.divide(term.Op, b.Word(x, 0, signedWidth), b.Word(y, 0, signedWidth))
		return b.gates.Subtract(result.Resize(width), aig.Number(term.Lo, width))
	}
}

// magnitudeWidth is the number of bits that the absolute value of a term needs.
func (b *Blaster) magnitudeWidth(r ir.Ref) int {
	term := b.program.Term(r)
	return WidthOf(max(term.Hi, -term.Lo))
}

// divide is the IR's Div or Mod on words in two's complement. It divides their absolute values, and then corrects for
// the signs.
func (b *Blaster) divide(op ir.Op, x, y aig.Word) aig.Word {
	gates := b.gates
	width := len(x)
	zero := aig.Number(0, width)
	xNegative := x[width-1]
	yNegative := y[width-1]
	absY := gates.Negate(yNegative, y)
	absX := gates.Negate(xNegative, x)
	quotient, remainder := gates.Divide(absX, absY)
	inexact := gates.Equal(remainder, zero).Not()

	// Mod is never negative: that of a negative x counts back from |y|.
	countsBack := gates.And(xNegative, inexact)
	result := gates.Choose(countsBack, gates.Subtract(absY, remainder), remainder)
	if op == ir.Div {
		// Div rounds down: a negative quotient that is inexact goes one further from 0.
		negative := gates.Xor(xNegative, yNegative)
		oneFurther := aig.Word{gates.And(negative, inexact)}.Resize(width)
		result = gates.Negate(negative, gates.Add(quotient, oneFurther))
	}
	// Both are 0 where y is 0.
	return gates.Choose(gates.Equal(y, zero), zero, result)
}
