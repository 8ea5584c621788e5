package symbolic

import (
	"testing"

	"cleck/internal/testkit/testenv"
	"cleck/protocol"
	"cleck/symbolic/internal/engine"
)

func TestTheClosuresOfCLEAreCertified(t *testing.T) {
	testenv.Slow(t)
	for _, solver := range []string{"embedded", "cadical"} {
		t.Run(solver, func(t *testing.T) {
			if solver == "cadical" {
				testenv.Need(t, solver)
			}
			opts := Options{Certify: true, Solver: solver}
			for name, got := range byName(t, bundled(t, "cle", 4), opts, "tef_closed", "cf_closed", "ief_closed", "le_closed") {
				if got.Verdict != protocol.Holds || got.Basis != protocol.CheckedProofs {
					t.Errorf("%s %s, by %q", name, got.Verdict, got.Basis)
				}
			}
		})
	}
}

func TestEachVerdictSaysWhatItRestsOn(t *testing.T) {
	system := parse(t, falling+`
claim closure: closed Low
claim empty: closed false
claim wrong: always Low
claim local: true leadsto Low
claim low: eventually always Low
claim global: Low leadsto sum(v in V: v.x) < 2
claim few: eventually always sum(v in V: v.x) < 2`, 5)
	system.Fairness = protocol.NodeFairness
	want := map[string]protocol.Basis{
		"closure": protocol.CheckedProofs,
		"empty":   protocol.CheckedProofs,
		"wrong":   protocol.Replayed,
		"local":   protocol.CheckedProofs,
		"global":  protocol.Fixpoint,
		"few":     protocol.Fixpoint, // by stairs, one of which rests on a fixpoint
	}
	for claim, got := range runWithout(t, system, system.Model.Claims, engine.Options{Certify: true, WithoutCycles: true}) {
		if basis, sure := want[claim.Name]; sure && got.Basis != basis {
			t.Errorf("%s %s by %q, want %q", claim.Name, got.Verdict, got.Basis, basis)
		}
	}
	if got := byName(t, system, Options{Certify: true})["global"]; got.Basis != protocol.CheckedProofs {
		t.Errorf("global %s by %q, though its cycles can be refuted", got.Verdict, got.Basis)
	}
	for name, outcome := range byName(t, system, Options{}) {
		if outcome.Basis != "" {
			t.Errorf("%s has the basis %q, though no proof was checked", name, outcome.Basis)
		}
	}
}
