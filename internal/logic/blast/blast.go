// Package blast turns terms of the IR into gates. The symbolic engine solves them, and the explicit one runs them on
// many configurations at once.
package blast

import (
	"math/bits"

	"cleck/internal/logic/aig"
	"cleck/protocol/ir"
)

// tableSize is the range of an operand up to which a table is smaller than an adder or a divider.
const tableSize = 64

// Blaster turns terms into gates, on demand. It asks of a term only what its user needs, such as "is it 0?", and
// passes that question down through choices and sums, so that most counters in predicates are never built.
type Blaster struct {
	*aig.Graph
	program *ir.Program
	digits  []aig.Word // by slot
	lows    []int64    // by term: a lower bound, tighter than the IR's for abs and what is made of it
	words   map[wordKey]aig.Word
	tests   map[testKey]aig.Lit
}

type wordKey struct {
	term  ir.Ref
	base  int64
	width int
}

type testKey struct {
	term  ir.Ref
	value int64
}

// WidthOf is the number of bits that the numbers up to largest need.
func WidthOf(largest int64) int { return bits.Len64(uint64(largest)) }

// New returns a Blaster that builds in a graph, where each slot's digit is the given word.
func New(g *aig.Graph, program *ir.Program, digits []aig.Word) *Blaster {
	b := &Blaster{g, program, digits, make([]int64, program.Len()), map[wordKey]aig.Word{}, map[testKey]aig.Lit{}}
	for r := range b.lows {
		t := program.Term(ir.Ref(r))
		switch b.lows[r] = t.Lo; {
		case b.isAbs(t):
			b.lows[r] = max(t.Lo, 0)
		case t.Op == ir.Ite:
			b.lows[r] = min(b.lows[t.Args[1]], b.lows[t.Args[2]])
		case t.Op == ir.Add:
			b.lows[r] = b.lows[t.Args[0]] + b.lows[t.Args[1]]
		}
	}
	return b
}

// isAbs recognizes "if a < 0 - a then 0 - a else a".
func (b *Blaster) isAbs(t *ir.Term) bool {
	if t.Op != ir.Ite {
		return false
	}
	cond, negated := b.program.Term(t.Args[0]), b.program.Term(t.Args[1])
	return cond.Op == ir.Less && cond.Args == [3]ir.Ref{t.Args[2], t.Args[1]} &&
		negated.Op == ir.Sub && negated.Args == [3]ir.Ref{ir.False, t.Args[2]}
}

func (b *Blaster) bounds(r ir.Ref) (lo, hi int64) { return b.lows[r], b.program.Term(r).Hi }

func (b *Blaster) constant(r ir.Ref) (value int64, is bool) {
	lo, hi := b.bounds(r)
	return lo, lo == hi
}

// Holds is a condition.
func (b *Blaster) Holds(r ir.Ref) aig.Lit { return b.is(r, 0).Not() }

// is holds where a term has a value.
func (b *Blaster) is(r ir.Ref, value int64) aig.Lit {
	lo, hi := b.bounds(r)
	switch {
	case value < lo || value > hi || lo == hi:
		return aig.Constant(value == lo)
	case value == hi && hi == lo+1:
		return b.is(r, lo).Not()
	}
	l, known := b.tests[testKey{r, value}]
	if !known {
		l = b.test(r, value)
		b.tests[testKey{r, value}] = l
	}
	return l
}

// test is "is" for a value within the bounds. For a condition that value is 0.
func (b *Blaster) test(r ir.Ref, value int64) aig.Lit {
	t := b.program.Term(r)
	x, y := t.Args[0], t.Args[1]
	switch t.Op {
	case ir.Not:
		return b.Holds(x)
	case ir.And:
		return b.And(b.Holds(x), b.Holds(y)).Not()
	case ir.Or:
		return b.Or(b.Holds(x), b.Holds(y)).Not()
	case ir.Eq:
		return b.differBy(x, y, 0).Not()
	case ir.Less:
		return b.less(x, y).Not()
	case ir.Table:
		return b.lookup(t, func(entry int64) bool { return entry == value })
	case ir.Sub:
		return b.differBy(x, y, value)
	case ir.Ite:
		if b.isAbs(t) {
			return b.Or(b.is(t.Args[2], value), b.is(t.Args[2], -value))
		}
		return b.Ite(b.Holds(x), b.is(y, value), b.is(t.Args[2], value))
	case ir.Add:
		if c, ok := b.constant(y); ok {
			return b.is(x, value-c)
		}
		if value == b.lows[r] {
			return b.And(b.is(x, b.lows[x]), b.is(y, b.lows[y]))
		}
		if value == t.Hi {
			return b.And(b.is(x, b.program.Term(x).Hi), b.is(y, b.program.Term(y).Hi))
		}
	}
	own := b.own(r)
	return b.Equal(own, aig.Number(value-t.Lo, len(own)))
}

// differBy is x == y + difference.
func (b *Blaster) differBy(x, y ir.Ref, difference int64) aig.Lit {
	if c, ok := b.constant(y); ok {
		return b.is(x, c+difference)
	}
	if c, ok := b.constant(x); ok {
		return b.is(y, c-difference)
	}
	return b.Equal(b.aligned(x, y, difference))
}

func (b *Blaster) less(x, y ir.Ref) aig.Lit {
	if c, ok := b.constant(x); ok && c == b.lows[y] {
		return b.is(y, c).Not()
	}
	if c, ok := b.constant(y); ok && c == b.lows[x]+1 {
		return b.is(x, c-1)
	}
	return b.Less(b.aligned(x, y, 0))
}

// aligned gives x and y + shift as unsigned words over one base.
func (b *Blaster) aligned(x, y ir.Ref, shift int64) (aig.Word, aig.Word) {
	s, t := b.program.Term(x), b.program.Term(y)
	base := min(s.Lo, t.Lo+shift)
	width := WidthOf(max(s.Hi, t.Hi+shift) - base)
	return b.Word(x, base, width), b.Word(y, base-shift, width)
}

func (b *Blaster) lookup(table *ir.Term, test func(entry int64) bool) aig.Lit {
	entries := b.program.Entries(table)
	return b.Lookup(b.own(table.Args[0]), len(entries), func(i int) bool { return test(entries[i]) })
}

// own is a term less its lower bound in the IR, in as few bits as that takes.
func (b *Blaster) own(r ir.Ref) aig.Word {
	t := b.program.Term(r)
	return b.Word(r, t.Lo, WidthOf(t.Hi-t.Lo))
}

// Word is a term less a base, modulo 2^width.
func (b *Blaster) Word(r ir.Ref, base int64, width int) aig.Word {
	w, known := b.words[wordKey{r, base, width}]
	if !known {
		w = b.build(r, base, width)
		b.words[wordKey{r, base, width}] = w
	}
	return w
}

func (b *Blaster) build(r ir.Ref, base int64, width int) aig.Word {
	t := b.program.Term(r)
	x, y := t.Args[0], t.Args[1]
	c, byConstant := b.constant(y)
	switch {
	case t.Op == ir.Const:
		return aig.Number(t.Lo-base, width)
	case t.Op == ir.Table:
		entries := b.program.Entries(t)
		return b.tabulate(x, width, func(i int) int64 { return entries[i] - base })
	case t.Op == ir.Not || t.Op == ir.And || t.Op == ir.Or || t.Op == ir.Eq || t.Op == ir.Less:
		return b.Choose(b.Holds(r), aig.Number(1-base, width), aig.Number(-base, width))
	case t.Op == ir.Ite:
		return b.Choose(b.Holds(x), b.Word(y, base, width), b.Word(t.Args[2], base, width))
	case t.Op == ir.Add && byConstant:
		return b.Word(x, base-c, width)
	case t.Op == ir.Sub && byConstant:
		return b.Word(x, base+c, width)
	case t.Op != ir.Var && byConstant && b.program.Term(x).Hi-b.program.Term(x).Lo < tableSize:
		return b.tabulate(x, width, func(i int) int64 { return ir.Compute(t.Op, b.program.Term(x).Lo+int64(i), c, 0) - base })
	case base == t.Lo && width == WidthOf(t.Hi-t.Lo):
		return b.arithmetic(t, width)
	case base != t.Lo && t.Hi-t.Lo < tableSize:
		return b.tabulate(r, width, func(i int) int64 { return t.Lo + int64(i) - base })
	}
	return b.Add(b.own(r).Resize(width), aig.Number(t.Lo-base, width))
}

// tabulate is f of the distance of a term from its lower bound.
func (b *Blaster) tabulate(r ir.Ref, width int, f func(int) int64) aig.Word {
	t, w := b.program.Term(r), make(aig.Word, width)
	for bit := range w {
		w[bit] = b.Lookup(b.own(r), int(t.Hi-t.Lo)+1, func(i int) bool { return f(i)>>bit&1 == 1 })
	}
	return w
}

// arithmetic is "own" for the terms that build cannot pass on to their operands.
func (b *Blaster) arithmetic(t *ir.Term, width int) aig.Word {
	x, y := t.Args[0], t.Args[1]
	yLo := b.program.Term(y).Lo
	switch t.Op {
	case ir.Var:
		return b.digits[t.Aux]
	case ir.Add:
		return b.Add(b.Word(x, t.Lo-yLo, width), b.Word(y, yLo, width))
	case ir.Sub:
		return b.Subtract(b.Word(x, t.Lo+yLo, width), b.Word(y, yLo, width))
	case ir.Mul:
		return b.Subtract(b.Multiply(b.Word(x, 0, width), b.Word(y, 0, width)), aig.Number(t.Lo, width))
	}
	signed := max(width, b.magnitude(x), b.magnitude(y)) + 1
	result := b.divide(t.Op, b.Word(x, 0, signed), b.Word(y, 0, signed))
	return b.Subtract(result.Resize(width), aig.Number(t.Lo, width))
}

func (b *Blaster) magnitude(r ir.Ref) int {
	t := b.program.Term(r)
	return WidthOf(max(t.Hi, -t.Lo))
}

// divide is the IR's Div or Mod on words in two's complement.
func (b *Blaster) divide(op ir.Op, x, y aig.Word) aig.Word {
	width := len(x)
	zero, xNegative, yNegative := make(aig.Word, width), x[width-1], y[width-1]
	divisor := b.Negate(yNegative, y)
	quotient, remainder := b.Divide(b.Negate(xNegative, x), divisor)
	inexact := b.Equal(remainder, zero).Not()
	result := b.Choose(b.And(xNegative, inexact), b.Subtract(divisor, remainder), remainder)
	if op == ir.Div {
		negative := b.Xor(xNegative, yNegative)
		result = b.Negate(negative, b.Add(quotient, aig.Word{b.And(negative, inexact)}.Resize(width)))
	}
	return b.Choose(b.Equal(y, zero), zero, result)
}
