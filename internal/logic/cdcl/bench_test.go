package cdcl

import "testing"

// circuit returns a solver with random gates over a thousand inputs.
func circuit(gates int32) *Solver {
	random := seeded(1)
	s := New(Options{})
	for gate := range gates {
		randomGate(random, 1001+gate).addTo(s)
	}
	return s
}

// BenchmarkFixedCost asks a large solver something that needs no search.
func BenchmarkFixedCost(b *testing.B) {
	s := circuit(30_000)
	const a, c = 40_000, 40_001
	s.AddClause(-a, -c)
	first := int32(a)
	second := int32(c)
	for b.Loop() {
		if result, err := s.Solve(b.Context(), first, second); result != Unsatisfiable {
			b.Fatalf("got %v, %v", result, err)
		}
		first, second = second, first
	}
}

// BenchmarkEasyQueries asks about random gates of a circuit. Most of the answers are models.
func BenchmarkEasyQueries(b *testing.B) {
	s := circuit(30_000)
	random := seeded(2)
	for b.Loop() {
		if _, err := s.Solve(b.Context(), randomLiterals(random, 3000, 3)...); err != nil {
			b.Fatal(err)
		}
	}
}
