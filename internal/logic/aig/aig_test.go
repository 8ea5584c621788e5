package aig

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"cleck/internal/base/limit"
	"cleck/internal/logic/sat"
)

// randomCircuit returns some literals over six inputs, with their truth tables.
func randomCircuit(g *Graph, random *rand.Rand) (lits []Lit, tables []uint64) {
	for i, input := range g.Inputs(6) {
		lits, tables = append(lits, input), append(tables, ^uint64(0)/(1<<(1<<i)+1)<<(1<<i))
	}
	pick := func() (Lit, uint64) {
		i, negate := max(random.IntN(len(lits)), random.IntN(len(lits))), random.IntN(2)
		return lits[i] ^ Lit(negate), tables[i] ^ -uint64(negate)
	}
	for range 5 + random.IntN(40) {
		a, x := pick()
		b, y := pick()
		c, z := pick()
		switch random.IntN(4) {
		case 0:
			lits, tables = append(lits, g.Xor(a, b)), append(tables, x^y)
		case 1:
			lits, tables = append(lits, g.Ite(a, b, c)), append(tables, x&y|^x&z)
		case 2:
			lits, tables = append(lits, g.AtMost(1, []Lit{a, b, c})), append(tables, ^(x&y|x&z|y&z))
		default:
			lits, tables = append(lits, g.And(a, b)), append(tables, x&y)
		}
	}
	return lits, tables
}

func TestCNFHasExactlyTheModelsOfTheCircuit(t *testing.T) {
	solver, _ := sat.NewSolver("", 1<<30)
	defer solver.Close()
	for seed := range uint64(60) {
		g := New(t.Context(), 1<<30)
		lits, tables := randomCircuit(g, rand.New(rand.NewPCG(seed, 0)))
		last := len(lits) - 1
		cnf, want, got := g.CNF(lits[last], lits[last-2].Not()), tables[last]&^tables[last-2], uint64(0)
		for {
			model, err := solver.Solve(t.Context(), cnf)
			if err != nil {
				t.Fatal(err)
			}
			if model == nil {
				break
			}
			row := 0
			for i, value := range model[:6] {
				other := int32(i + 1)
				if value {
					row, other = row|1<<i, -other
				}
				cnf.Literals = append(cnf.Literals, other)
			}
			got, cnf.Literals = got|1<<row, append(cnf.Literals, 0)
		}
		if got != want {
			t.Fatalf("seed %d: the CNF has the models %016x, and the circuit %016x", seed, got, want)
		}
	}
}

func TestBuildingStopsAtALimit(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for want, g := range map[error]*Graph{context.Canceled: New(ended, 1<<30), limit.ErrMemory: New(t.Context(), 1<<20)} {
		if err := limit.Run(func() { g.Multiply(g.Inputs(60), g.Inputs(60)) }); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
