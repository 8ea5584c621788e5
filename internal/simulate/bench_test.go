package simulate

import (
	"math/rand/v2"
	"testing"

	"cleck/protocol"
)

func BenchmarkMoves(b *testing.B) {
	model, err := protocol.Load("cle")
	if err != nil {
		b.Fatal(err)
	}
	in, err := model.On(protocol.NewRing(64), nil)
	if err != nil {
		b.Fatal(err)
	}
	target, _ := FindTarget(model, "")
	program, err := compile(in, target)
	if err != nil {
		b.Fatal(err)
	}
	r := newRunner(in.System(), program, Random, rand.New(rand.NewPCG(1, 1)))
	r.load(r.randomConfig())
	for b.Loop() {
		r.advance()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(r.spent.Moves), "ns/move")
}
