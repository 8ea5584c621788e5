package fixpoint

import (
	"testing"

	"cleck/internal/base/limit"
	"cleck/protocol"
)

// benchmark times all the work on some claims, with no SAT solver beside it.
func benchmark(b *testing.B, system protocol.System, rounds bool, claims ...string) {
	problem := translate(b, system)
	for b.Loop() {
		opts := Options{Memory: limit.NewBudget(plenty), Rounds: rounds}
		scope, _, err := scopeOf(b.Context(), system, problem, opts)
		if err != nil {
			b.Fatal(err)
		}
		for _, name := range claims {
			if _, err := prove(b.Context(), scope, claimNamed(b, system, problem, name), opts); err != nil {
				b.Fatal(err)
			}
		}
	}
}

func BenchmarkKState(b *testing.B) { benchmark(b, bundled(b, "kstate", 8), false, "convergence") }

func BenchmarkRounds(b *testing.B) { benchmark(b, bundled(b, "cle-paper", 3), true, "tef_attracts") }

func BenchmarkFairCycles(b *testing.B) { benchmark(b, bundled(b, "cle", 3), false, "cf_attracts") }

func BenchmarkFromStart(b *testing.B) {
	system := bundled(b, "cle", 4)
	system.Scope = protocol.Scope{Start: "start"}
	var claims []string
	for _, claim := range system.Model.Claims {
		claims = append(claims, claim.Name)
	}
	benchmark(b, system, false, claims...)
}
