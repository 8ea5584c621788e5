package simulate

import "testing"

func BenchmarkMoves(b *testing.B) {
	for _, name := range []string{"kstate", "cle"} {
		b.Run(name, func(b *testing.B) {
			plan := planOf(b, load(b, name), 256)
			r := runnerOf(b, plan.Systems[0], plan.Target, Random, 1)
			r.state.load(r.randomConfig())
			for b.Loop() {
				r.advance()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(r.state.effort.Moves), "ns/move")
		})
	}
}
