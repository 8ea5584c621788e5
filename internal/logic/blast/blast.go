// Package blast turns terms of the IR into gates, which is known as bit-blasting. The symbolic engine solves the
// gates, and the explicit one runs them on many configurations at once.
//
// A term can be asked for in two ways: as a test, "has it this value?", which gives one gate; or as a word, which gives
// a gate for each bit. A test is passed down through choices and sums wherever it can be, and becomes a comparison of
// words only where it cannot. So most counters in predicates are never built.
//
// All of it relies on the bounds of terms, so the gates are right only where every digit is inside its domain.
package blast

import (
	"math/bits"

	"cleck/internal/logic/aig"
	"cleck/protocol/ir"
)

// Blaster turns the terms of one program into gates, on demand. It remembers each test and word that it has built.
type Blaster struct {
	gates   *aig.Graph
	program *ir.Program
	digits  []aig.Word // by slot

	// lowerBounds has, by term, a bound that is tighter than the IR's for abs and what is made of it. Tests use it.
	// Words are offset from the IR's own bound, Term.Lo.
	lowerBounds []int64

	tests map[testKey]aig.Lit
	words map[wordKey]aig.Word
}

// WidthOf is the number of bits that the numbers up to largest need.
func WidthOf(largest int64) int {
	return bits.Len64(uint64(largest))
}

// New returns a Blaster that builds in a graph, where each slot's digit is the given word.
func New(gates *aig.Graph, program *ir.Program, digits []aig.Word) *Blaster {
	return &Blaster{
		gates:       gates,
		program:     program,
		digits:      digits,
		lowerBounds: tightLowerBounds(program),
		tests:       map[testKey]aig.Lit{},
		words:       map[wordKey]aig.Word{},
	}
}

// tightLowerBounds needs one pass, since operands come before the terms that use them.
func tightLowerBounds(program *ir.Program) []int64 {
	bounds := make([]int64, program.Len())
	for r := range bounds {
		term := program.Term(ir.Ref(r))
		switch {
		case isAbs(program, term):
			bounds[r] = max(term.Lo, 0)
		case term.Op == ir.Ite:
			bounds[r] = min(bounds[term.Args[1]], bounds[term.Args[2]])
		case term.Op == ir.Add:
			bounds[r] = bounds[term.Args[0]] + bounds[term.Args[1]]
		default:
			bounds[r] = term.Lo
		}
	}
	return bounds
}

// isAbs recognizes the form that abs(a) takes in the IR: "if a < 0 - a then 0 - a else a".
func isAbs(program *ir.Program, term *ir.Term) bool {
	if term.Op != ir.Ite {
		return false
	}
	const zero = ir.False
	minusA := term.Args[1]
	a := term.Args[2]
	return isOperation(program.Term(term.Args[0]), ir.Less, a, minusA) &&
		isOperation(program.Term(minusA), ir.Sub, zero, a)
}

func isOperation(term *ir.Term, op ir.Op, x, y ir.Ref) bool {
	return term.Op == op && term.Args[0] == x && term.Args[1] == y
}

func (b *Blaster) lowerBound(r ir.Ref) int64 {
	return b.lowerBounds[r]
}

func (b *Blaster) upperBound(r ir.Ref) int64 {
	return b.program.Term(r).Hi
}

// constant gives the value of a term whose bounds leave it only one.
func (b *Blaster) constant(r ir.Ref) (value int64, isConstant bool) {
	value = b.lowerBound(r)
	return value, value == b.upperBound(r)
}
