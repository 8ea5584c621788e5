package bitslice

import (
	"math/rand/v2"
	"strings"
	"testing"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
)

func TestUndeclaredInputIsAnError(t *testing.T) {
	g := aig.New(t.Context(), 1<<20)
	declared := g.Inputs(2)
	undeclared := g.Input()
	outputs := map[string]aig.Lit{
		"as an output": undeclared,
		"negated":      undeclared.Not(),
		"under gates":  g.Or(declared[0], g.And(declared[1], undeclared)),
	}
	for name, output := range outputs {
		_, err := NewCompiler(g).Compile(declared, []aig.Lit{declared[0], output})
		if err == nil || !strings.Contains(err.Error(), "input 2, which was not declared") {
			t.Errorf("%s: got %v", name, err)
		}
		if limit.Reached(err) {
			t.Errorf("%s: %v is a limit, and would only make a verdict unknown", name, err)
		}
	}
	// The graph may have other inputs, as long as the outputs do not read them.
	if _, err := NewCompiler(g).Compile(declared, []aig.Lit{g.And(declared[0], declared[1]), aig.True}); err != nil {
		t.Error(err)
	}
}

func TestEachLaneIsAnEvaluation(t *testing.T) {
	g := aig.New(t.Context(), 1<<20)
	inputs := g.Inputs(4)
	x, y, z := inputs[0], inputs[1], inputs[2]
	program, err := NewCompiler(g).Compile(inputs, []aig.Lit{g.Xor(x, y), g.Ite(x, y, z).Not(), aig.False, aig.True, z})
	if err != nil {
		t.Fatal(err)
	}
	if !program.Reads[2] || program.Reads[3] {
		t.Errorf("it reads the inputs %v", program.Reads)
	}
	const xs, ys, zs uint64 = 0xf0f0, 0xcccc, 0xaaaa
	registers := make([]uint64, program.Registers)
	wideRegisters := make([]Wide, program.Registers)
	for i, lanes := range []uint64{xs, ys, zs} {
		registers[FirstInput+i] = lanes
		wideRegisters[FirstInput+i][3] = lanes
	}
	program.Run(registers)
	program.RunWide(wideRegisters)
	for i, want := range []uint64{xs ^ ys, ^(xs&ys | ^xs&zs), 0, ^uint64(0), zs} {
		if got := program.Output(registers, i); got != want {
			t.Errorf("output %d is %x, want %x", i, got, want)
		}
		if got := program.WideOutput(wideRegisters, i, 3); got != want {
			t.Errorf("wide output %d is %x, want %x", i, got, want)
		}
	}
}

func TestTranspose(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var original [64]uint64
	for i := range original {
		original[i] = random.Uint64()
	}
	transposed := original
	Transpose(&transposed)
	for i := range 64 {
		for j := range 64 {
			if transposed[i]>>j&1 != original[j]>>i&1 {
				t.Fatalf("bit %d of word %d is wrong", j, i)
			}
		}
	}
}

// randomChoices adds gates on a graph's literals, and returns some.
func randomChoices(g *aig.Graph, seed uint64) []aig.Lit {
	random := rand.New(rand.NewPCG(seed, 0))
	older := func() aig.Lit { return aig.Lit(random.IntN(2 * g.Len())) }
	var outputs []aig.Lit
	for range 300 {
		outputs = append(outputs, g.Ite(older(), older(), older()), g.Xor(older(), older()))
		g.And(older(), older())
	}
	return outputs
}

// compileRandomChoices gives randomChoices six inputs, so that one word has a lane for every assignment.
func compileRandomChoices(t *testing.T, seed uint64) (g *aig.Graph, inputs, outputs []aig.Lit, program *Program) {
	t.Helper()
	g = aig.New(t.Context(), 1<<24)
	inputs = g.Inputs(6)
	outputs = randomChoices(g, seed)
	program, err := NewCompiler(g).Compile(inputs, outputs)
	if err != nil {
		t.Fatal(err)
	}
	return g, inputs, outputs, program
}

func TestRebuiltGatesMatchTheGraph(t *testing.T) {
	for seed := range uint64(20) {
		g, inputs, outputs, program := compileRandomChoices(t, seed)
		rebuilt := program.Rebuild(g, inputs)
		for assignment := range 64 {
			values := g.Evaluate(func(input aig.Lit) bool { return assignment>>g.InputNumber(input)&1 == 1 })
			for i, output := range outputs {
				if values.Holds(rebuilt[i]) != values.Holds(output) {
					t.Fatalf("seed %d, inputs %06b: output %d differs", seed, assignment, i)
				}
			}
		}
	}
}

// The operands have every mix of signs, and some gates inside a choice are read from outside it too.
func TestChoicesMatchTheGraph(t *testing.T) {
	for seed := range uint64(20) {
		g, inputs, outputs, program := compileRandomChoices(t, seed)
		// Lane k has the bits of k as its inputs.
		registers := make([]uint64, program.Registers)
		wideRegisters := make([]Wide, program.Registers)
		word := int(seed % 4)
		for i := range inputs {
			for lane := range uint64(64) {
				registers[FirstInput+i] |= (lane >> i & 1) << lane
			}
			wideRegisters[FirstInput+i][word] = registers[FirstInput+i]
		}
		program.Run(registers)
		program.RunWide(wideRegisters)
		for lane := range 64 {
			values := g.Evaluate(func(input aig.Lit) bool { return lane>>g.InputNumber(input)&1 == 1 })
			for i, output := range outputs {
				narrow := program.Output(registers, i)>>lane&1 == 1
				wide := program.WideOutput(wideRegisters, i, word)>>lane&1 == 1
				if want := values.Holds(output); narrow != want || wide != want {
					t.Fatalf("seed %d, lane %d: output %d is %v and %v, want %v", seed, lane, i, narrow, wide, want)
				}
			}
		}
	}
}
