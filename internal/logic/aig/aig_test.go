package aig

import (
	"context"
	"errors"
	"testing"

	"cleck/internal/base/limit"
)

func TestBuildingStopsAtALimit(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	graphs := map[error]*Graph{
		context.Canceled: New(ended, 1<<30),
		limit.ErrMemory:  New(t.Context(), 1<<20),
	}
	for want, g := range graphs {
		err := limit.Run(func() { g.Multiply(g.Inputs(60), g.Inputs(60)) })
		if !errors.Is(err, want) || !limit.Reached(err) {
			t.Errorf("got %v, want the limit %v", err, want)
		}
	}
}

func TestEvaluateComputesAProduct(t *testing.T) {
	const width = 4
	g := New(t.Context(), 1<<30)
	product := g.Multiply(g.Inputs(width), g.Inputs(width))
	for row := range 1 << (2 * width) {
		values := g.Evaluate(func(input Lit) bool { return row>>g.InputNumber(input)&1 == 1 })
		want := (row % (1 << width)) * (row >> width)
		for i, bit := range product {
			if values.Holds(bit) != (want>>i&1 == 1) {
				t.Fatalf("inputs %08b: bit %d of the product is wrong", row, i)
			}
		}
	}
}
