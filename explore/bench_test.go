package explore

import (
	"testing"

	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// These are for profiling: go test ./explore -run - -bench NAME -cpuprofile cpu.prof
func BenchmarkCheck(b *testing.B) {
	for _, c := range []struct {
		name, model string
		n           int
		scope       protocol.Scope
	}{
		{"dense", "kstate", 7, protocol.Scope{}},
		{"start", "cle", 8, protocol.Scope{Start: "start"}},
		{"faults", "cle", 5, protocol.Scope{Start: "start", Faults: 1}},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				system := testenv.Bundled(b, c.model, c.n).System()
				system.Scope = c.scope
				counts, err := Check(b.Context(), system, system.Model.Claims, Options{}, func(*protocol.Claim, protocol.Outcome) {})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(counts.States), "states")
			}
		})
	}
}
