package protocol_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
	"cleck/protocol/ir"
)

func must[T any](t testing.TB) func(T, error) T {
	return func(value T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// compareLowering checks the IR against the reference evaluator: moves, predicates, errors and the bounds of terms.
func compareLowering(t *testing.T, in *protocol.Instance, configs []protocol.Config) {
	t.Helper()
	program := must[*ir.Program](t)(in.Lower(in.Model.Predicates...))
	machine, used := ir.NewMachine(program), program.Reachable(program.Roots()...)
	for _, config := range configs {
		machine.Digits = slices.Concat(config...)
		machine.Reset()
		for _, r := range used {
			if term, value := program.Term(r), machine.Value(r); value < term.Lo || value > term.Hi {
				t.Fatalf("%v: term %+v has the value %d", config, term, value)
			}
		}
		for node, rules := range program.Moves {
			want, err := in.At(config).Moves(node)
			if machine.Holds(program.Faults[node]) != (err != nil) {
				t.Fatalf("%v: the IR disagrees on whether node %d is at fault: %v", config, node, err)
			}
			var got []protocol.Move
			for rule, m := range rules {
				move := protocol.Move{Activation: protocol.Activation{Node: node, Rule: rule}}
				for i, digit := range m.Next {
					if term := program.Term(digit); term.Lo < 0 || term.Hi >= int64(program.Sizes[i]) {
						t.Fatalf("a next digit has the bounds %d..%d in a domain of %d", term.Lo, term.Hi, program.Sizes[i])
					}
					move.To = append(move.To, int(machine.Value(digit)))
				}
				if machine.Holds(m.Guard) && err == nil {
					got = append(got, move)
				}
			}
			if !slices.EqualFunc(got, want, func(a, b protocol.Move) bool { return a.Activation == b.Activation && slices.Equal(a.To, b.To) }) {
				t.Fatalf("%v: the IR moves %v, the evaluator %v", config, got, want)
			}
		}
		if _, err := in.At(config).AllMoves(); err != nil {
			continue
		}
		for i, p := range in.Model.Predicates {
			want, err := in.At(config).Holds(p)
			if c := program.Conditions[i]; machine.Holds(c.Fault) != (err != nil) || err == nil && machine.Holds(c.Value) != want {
				t.Fatalf("%v: the IR disagrees that %s is %v (error %v)", config, p.Text, want, err)
			}
			if why, whyErr := in.At(config).Why(p); (whyErr != nil) != (err != nil) || err == nil && (why.Value == "true") != want {
				t.Fatalf("%v: the explanation of %s is %+v, error %v", config, p.Text, why, whyErr)
			}
		}
	}
}

func TestLoweringAgreesWithEvaluatorOnRandomModels(t *testing.T) {
	for seed := range uint64(120) {
		in, text := randmodel.Wide(seed)
		random := rand.New(rand.NewPCG(seed, 2))
		configs := make([]protocol.Config, 25)
		for i := range configs {
			configs[i] = randmodel.Config(in, random)
		}
		if !t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { compareLowering(t, in, configs) }) {
			t.Fatalf("on %+v:\n%s", in.Ring, text)
		}
	}
}
