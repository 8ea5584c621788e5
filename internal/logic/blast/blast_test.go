package blast

import (
	"math/rand/v2"
	"testing"

	"cleck/internal/logic/aig"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// compare checks the gates of every term against the IR's own evaluator, on random digits.
func compare(t *testing.T, program *ir.Program, random *rand.Rand) {
	t.Helper()
	g, machine := aig.New(t.Context(), 1<<30), ir.NewMachine(program)
	var digits []aig.Word
	for slot := range machine.Digits {
		digits = append(digits, g.Inputs(WidthOf(int64(program.Sizes[slot%len(program.Sizes)]-1))))
	}
	b := New(g, program, digits)
	words, truths := make([]aig.Word, program.Len()), make([]aig.Lit, program.Len())
	base := func(r int) int64 { return program.Term(ir.Ref(r)).Lo - int64(r%3) }
	for r := range words {
		words[r] = b.Word(ir.Ref(r), base(r), WidthOf(program.Term(ir.Ref(r)).Hi-base(r)))
		truths[r] = b.Holds(ir.Ref(r))
	}
	for range 20 {
		var inputs []aig.Lit
		for slot, digit := range digits {
			size := program.Sizes[slot%len(program.Sizes)]
			machine.Digits[slot] = []int{0, size - 1, size / 2, random.IntN(size), random.IntN(size)}[random.IntN(5)]
			inputs = append(inputs, aig.Number(int64(machine.Digits[slot]), len(digit))...)
		}
		machine.Reset()
		value := aig.New(t.Context(), 1<<30).Substitute(g, inputs)
		for r, word := range words {
			got, want := base(r), machine.Value(ir.Ref(r))
			for i, bit := range word {
				got += int64(value(bit)) << i
			}
			if got != want || value(truths[r]) != aig.Constant(want != 0) {
				t.Fatalf("term %d, %+v, is %d at %v, but its gates give %d and truth %d", r, *program.Term(ir.Ref(r)), want, machine.Digits, got, value(truths[r]))
			}
		}
	}
}

func TestGatesAgreeWithTheIROnRandomModels(t *testing.T) {
	for seed := range uint64(40) {
		in, _ := randmodel.Wide(seed)
		program, err := in.Lower(protocol.Conditions(in.Model.Claims)...)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		compare(t, program, rand.New(rand.NewPCG(seed, 0)))
	}
}

// Models seldom divide by negative variables, or come near the largest integers.
func TestGatesAgreeWithTheIROnRandomArithmetic(t *testing.T) {
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := &ir.Program{Graph: ir.NewGraph(), Sizes: []int{2, 5, 100, 1000}, Moves: make([][]ir.Move, 1)}
		terms := []ir.Ref{ir.False, ir.True, p.Const(-3), p.Const(2), p.Const(-50), p.Const(1 << random.IntN(59))}
		for slot, size := range p.Sizes {
			terms = append(terms, p.Var(slot, size), p.Var(slot, size))
		}
		pick := func() ir.Ref { return terms[random.IntN(len(terms))] }
		for range 25 {
			a, b := pick(), pick()
			negated, _ := p.Arith(ir.Sub, ir.False, a)
			result, _ := p.Arith(ir.Add+ir.Op(random.IntN(5)), a, b)
			choices := []ir.Ref{result, result, result, p.Eq(a, b), p.Ite(p.Less(a, b), pick(), pick()), p.Ite(p.Less(a, negated), negated, a)}
			terms = append(terms, choices[random.IntN(len(choices))])
		}
		compare(t, p, random)
	}
}
