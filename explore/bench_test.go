package explore

import (
	"testing"

	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// These are for profiling: go test ./explore -run - -bench NAME -cpuprofile cpu.prof
func BenchmarkCheck(b *testing.B) {
	cases := []struct {
		name  string
		model string
		n     int
		scope protocol.Scope
	}{
		{name: "dense", model: "kstate", n: 7, scope: protocol.Scope{}},
		{name: "start", model: "cle", n: 8, scope: protocol.Scope{Start: "start"}},
		{name: "faults", model: "cle", n: 5, scope: protocol.Scope{Start: "start", Faults: 1}},
	}
	ignore := func(*protocol.Claim, protocol.Outcome) {}
	for _, c := range cases {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				system := testenv.Bundled(b, c.model, c.n).System()
				system.Scope = c.scope
				counts, err := Check(b.Context(), system, system.Model.Claims, Options{}, ignore)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(counts.States), "states")
			}
		})
	}
}
