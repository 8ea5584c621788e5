package blast

import (
	"cleck/internal/logic/aig"
	"cleck/protocol/ir"
)

// testKey is the arguments of hasValue.
type testKey struct {
	term  ir.Ref
	value int64
}

// Holds is the gate that is true where a term is not 0.
func (b *Blaster) Holds(r ir.Ref) aig.Lit {
	return b.hasValue(r, 0).Not()
}

// hasValue is the gate that is true where a term has a value.
func (b *Blaster) hasValue(r ir.Ref, value int64) aig.Lit {
	lo := b.lowerBound(r)
	hi := b.upperBound(r)
	switch {
	case value < lo || value > hi:
		return aig.False
	case lo == hi:
		return aig.True
	case value == hi && hi == lo+1:
		return b.hasValue(r, lo).Not() // a term of two values needs only one test
	}
	key := testKey{term: r, value: value}
	test, known := b.tests[key]
	if !known {
		test = b.buildTest(r, value)
		b.tests[key] = test
	}
	return test
}

// buildTest is hasValue where the bounds do not settle it. A condition has two values, so it gets here only with 0.
func (b *Blaster) buildTest(r ir.Ref, value int64) aig.Lit {
	term := b.program.Term(r)
	x, y := term.Args[0], term.Args[1]
	switch term.Op {
	case ir.Not:
		return b.Holds(x)
	case ir.And:
		return b.gates.And(b.Holds(x), b.Holds(y)).Not()
	case ir.Or:
		return b.gates.Or(b.Holds(x), b.Holds(y)).Not()
	case ir.Eq:
		return b.differenceIs(x, y, 0).Not()
	case ir.Less:
		return b.less(x, y).Not()
	case ir.Table:
		return b.entryIs(term, value)
	case ir.Sub:
		return b.differenceIs(x, y, value)
	case ir.Ite:
		return b.choiceIs(term, value)
	case ir.Add:
		return b.sumIs(r, value)
	default:
		return b.wordIs(r, value)
	}
}

// entryIs tests a Table.
func (b *Blaster) entryIs(table *ir.Term, value int64) aig.Lit {
	entries := b.program.Entries(table)
	matches := func(i int) bool {
		return entries[i] == value
	}
	return b.gates.Lookup(b.offsetWord(table.Args[0]), len(entries), matches)
}

// choiceIs tests an Ite.
func (b *Blaster) choiceIs(choice *ir.Term, value int64) aig.Lit {
	condition, then, otherwise := choice.Args[0], choice.Args[1], choice.Args[2]
	if isAbs(b.program, choice) {
		// The value is within the tight bounds, so it is not negative.
		return b.gates.Or(b.hasValue(otherwise, value), b.hasValue(otherwise, -value))
	}
	return b.gates.Ite(b.Holds(condition), b.hasValue(then, value), b.hasValue(otherwise, value))
}

// sumIs tests an Add. A sum is at one of its bounds only where both operands are at theirs.
func (b *Blaster) sumIs(sum ir.Ref, value int64) aig.Lit {
	term := b.program.Term(sum)
	x, y := term.Args[0], term.Args[1]
	if addend, isConstant := b.constant(y); isConstant {
		return b.hasValue(x, value-addend)
	}
	switch value {
	case b.lowerBound(sum):
		return b.gates.And(b.hasValue(x, b.lowerBound(x)), b.hasValue(y, b.lowerBound(y)))
	case b.upperBound(sum):
		return b.gates.And(b.hasValue(x, b.upperBound(x)), b.hasValue(y, b.upperBound(y)))
	default:
		return b.wordIs(sum, value)
	}
}

// wordIs tests any term, by building all its bits.
func (b *Blaster) wordIs(r ir.Ref, value int64) aig.Lit {
	word := b.offsetWord(r)
	offset := value - b.program.Term(r).Lo
	return b.gates.Equal(word, aig.Number(offset, len(word)))
}

// differenceIs is x - y == difference.
func (b *Blaster) differenceIs(x, y ir.Ref, difference int64) aig.Lit {
	if yValue, isConstant := b.constant(y); isConstant {
		return b.hasValue(x, yValue+difference)
	}
	if xValue, isConstant := b.constant(x); isConstant {
		return b.hasValue(y, xValue-difference)
	}
	xWord, yWord := b.comparableWords(x, y, difference)
	return b.gates.Equal(xWord, yWord)
}

// less is x < y.
func (b *Blaster) less(x, y ir.Ref) aig.Lit {
	// Against a constant at the lower end of a term's range, it is a test for the term's least value.
	if xValue, isConstant := b.constant(x); isConstant && xValue == b.lowerBound(y) {
		return b.hasValue(y, b.lowerBound(y)).Not()
	}
	if yValue, isConstant := b.constant(y); isConstant && yValue == b.lowerBound(x)+1 {
		return b.hasValue(x, b.lowerBound(x))
	}
	xWord, yWord := b.comparableWords(x, y, 0)
	return b.gates.Less(xWord, yWord)
}

// comparableWords gives x and y + shift less one base, in words so wide that neither wraps.
func (b *Blaster) comparableWords(x, y ir.Ref, shift int64) (xWord, yWord aig.Word) {
	xTerm := b.program.Term(x)
	yTerm := b.program.Term(y)
	base := min(xTerm.Lo, yTerm.Lo+shift)
	largest := max(xTerm.Hi, yTerm.Hi+shift)
	width := WidthOf(largest - base)
	xWord = b.Word(x, base, width)
	yWord = b.Word(y, base-shift, width)
	return xWord, yWord
}
