package invariants_test

import (
	"fmt"
	"testing"

	"cleck/invariants"
	"cleck/protocol"
)

func TestCoverage(t *testing.T) {
	const text = `extends "kstate"
		def Spare(v) = v.x == 0
		def Inside(v) = v.x < K
		def Twice(v) = Token(v) and Token(v.left)
		rule Dead when v.x == K and Inside(v) {}
		predicate Crowded = exists(v in V: Twice(v))`
	coverageByScope := map[string]string{
		"zero": "{NeverFires:[Dead] NeverTrue:[Twice Crowded] NeverFalse:[Legit Inside] Unused:[Spare] Unknown:}",
		"all":  "{NeverFires:[Dead] NeverTrue:[] NeverFalse:[Inside] Unused:[Spare] Unknown:}",
	}
	for scope, want := range coverageByScope {
		system := systemOf(t, text, protocol.NewRing(4), scope)
		for _, engine := range engines {
			coverage, err := invariants.Cover(t.Context(), system, invariants.Options{Engine: engine})
			if err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprintf("%+v", *coverage); got != want {
				t.Errorf("from %s, %s engine: %s, want %s", scope, engine, got, want)
			}
		}
	}
}
