package blast

import (
	"math/rand/v2"
	"testing"

	"cleck/internal/logic/aig"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
	"cleck/protocol/ir"
)

const testMemory = 1 << 30

func pick[T any](random *rand.Rand, choices ...T) T {
	return choices[random.IntN(len(choices))]
}

// blastedTerm is a term as a word and as a condition.
type blastedTerm struct {
	ref   ir.Ref
	base  int64
	word  aig.Word
	holds aig.Lit
}

// blastEveryTerm varies the base, since a word is built in another way where that is not the term's lower bound.
func blastEveryTerm(blaster *Blaster, program *ir.Program) []blastedTerm {
	var terms []blastedTerm
	for ref := range ir.Ref(program.Len()) {
		term := program.Term(ref)
		base := term.Lo - int64(ref%3)
		terms = append(terms, blastedTerm{
			ref:   ref,
			base:  base,
			word:  blaster.Word(ref, base, WidthOf(term.Hi-base)),
			holds: blaster.Holds(ref),
		})
	}
	return terms
}

// compare checks the gates of every term against the IR's own evaluator, on random digits.
func compare(t *testing.T, program *ir.Program, random *rand.Rand) {
	t.Helper()
	gates := aig.New(t.Context(), testMemory)
	machine := ir.NewMachine(program)
	domainSize := func(slot int) int {
		return program.Sizes[slot%len(program.Sizes)]
	}
	var digits []aig.Word
	for slot := range machine.Digits {
		digits = append(digits, gates.Inputs(WidthOf(int64(domainSize(slot)-1))))
	}
	terms := blastEveryTerm(New(gates, program, digits), program)

	for range 20 {
		var inputs []aig.Lit
		for slot, word := range digits {
			size := domainSize(slot)
			digit := pick(random, 0, size-1, size/2, random.IntN(size), random.IntN(size))
			machine.Digits[slot] = digit
			inputs = append(inputs, aig.Number(int64(digit), len(word))...)
		}
		machine.Reset()
		// With constants for all the inputs, every gate folds to a constant.
		evaluate := aig.New(t.Context(), testMemory).Substitute(gates, inputs)
		for _, term := range terms {
			want := machine.Value(term.ref)
			got := term.base
			for position, bit := range term.word {
				if evaluate(bit) == aig.True {
					got += 1 << position
				}
			}
			holds := evaluate(term.holds)
			if got != want || holds != aig.Constant(want != 0) {
				t.Fatalf("term %d, %+v, is %d at %v, but its gates give %d and truth %d",
					term.ref, *program.Term(term.ref), want, machine.Digits, got, holds)
			}
		}
	}
}

func TestGatesAgreeWithTheIROnRandomModels(t *testing.T) {
	for seed := range uint64(40) {
		instance, _ := randmodel.Wide(seed)
		program, err := instance.Lower(protocol.Conditions(instance.Model.Claims)...)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		compare(t, program, rand.New(rand.NewPCG(seed, 0)))
	}
}

// randomArithmetic is a program of one node, whose terms combine its variables and some constants.
func randomArithmetic(random *rand.Rand) *ir.Program {
	p := &ir.Program{Graph: ir.NewGraph(), Sizes: []int{2, 5, 100, 1000}, Moves: make([][]ir.Move, 1)}
	terms := []ir.Ref{ir.False, ir.True, p.Const(-3), p.Const(2), p.Const(-50), p.Const(1 << random.IntN(59))}
	for slot, size := range p.Sizes {
		variable := p.Var(slot, size)
		terms = append(terms, variable, variable) // twice as likely as a constant
	}
	for range 25 {
		a := pick(random, terms...)
		b := pick(random, terms...)
		// An operation that might overflow is refused, and gives ir.False.
		minusA, _ := p.Arith(ir.Sub, ir.False, a)
		arithmetic, _ := p.Arith(pick(random, ir.Add, ir.Sub, ir.Mul, ir.Div, ir.Mod), a, b)
		equal := p.Eq(a, b)
		choice := p.Ite(p.Less(a, b), pick(random, terms...), pick(random, terms...))
		abs := p.Ite(p.Less(a, minusA), minusA, a)
		terms = append(terms, pick(random, arithmetic, arithmetic, arithmetic, equal, choice, abs))
	}
	return p
}

// Models seldom divide by negative variables, or come near the largest integers.
func TestGatesAgreeWithTheIROnRandomArithmetic(t *testing.T) {
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 0))
		compare(t, randomArithmetic(random), random)
	}
}
