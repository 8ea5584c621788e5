package invariants

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"cleck/explore"
	"cleck/protocol"
)

func parseSystem(t *testing.T, text string, n int, scope protocol.Scope) protocol.System {
	t.Helper()
	model, err := protocol.Parse("test.ring", text)
	if err != nil {
		t.Fatal(err)
	}
	instance, err := model.On(protocol.NewRing(n), nil)
	if err != nil {
		t.Fatal(err)
	}
	system := instance.System()
	system.Scope = scope
	return system
}

func checkFirstClaim(ctx context.Context, t *testing.T, system protocol.System, opts Options) Result {
	t.Helper()
	published := 0
	opts.OnResult = func(Result) { published++ }
	report, err := Check(ctx, system, opts)
	if err != nil {
		t.Fatal(err)
	}
	if published != len(report.Results) {
		t.Errorf("%d of %d results are published", published, len(report.Results))
	}
	return report.Results[0]
}

// The nodes count by themselves, which gives 2^36 states and a very small BDD.
const independentCounters = `
	var x : 0..15
	rule Count when v.x < 15 { x := v.x + 1 }
	start zero { x := 0 }
	claim top: closed exists(v in V: v.x == 15)`

func TestSecondEngineGetsTheLastTurn(t *testing.T) {
	system := parseSystem(t, independentCounters, 9, protocol.Scope{Start: "zero"})
	system.Scheduler = protocol.Central
	ctx, cancel := context.WithTimeout(t.Context(), 4*time.Second)
	defer cancel()
	if got := checkFirstClaim(ctx, t, system, Options{}); got.Verdict != protocol.Holds || got.Engine != Symbolic {
		t.Errorf("the %s engine says %s %s", got.Engine, got.Verdict, got.Reason)
	}
}

func TestInterludeEndsAListingWithoutATimeLimit(t *testing.T) {
	system := parseSystem(t, independentCounters, 9, protocol.Scope{Start: "zero"})
	got := checkFirstClaim(t.Context(), t, system, Options{firstInterlude: 100 * time.Millisecond})
	if got.Verdict != protocol.Holds || got.Engine != Symbolic {
		t.Errorf("the %s engine says %s %s", got.Engine, got.Verdict, got.Reason)
	}
}

func TestSecondEngineTakesOverWhereTheFirstGivesUp(t *testing.T) {
	const allFlip = "var b : bool  start s { b := false }  rule R when true { b := not v.b }  claim c: always true"
	system := parseSystem(t, allFlip, 30, protocol.Scope{Start: "s"})
	if got := checkFirstClaim(t.Context(), t, system, Options{}); got.Verdict != protocol.Holds {
		t.Errorf("auto says %s %s", got.Verdict, got.Reason)
	}
	got := checkFirstClaim(t.Context(), t, system, Options{Engine: Explicit})
	if got.Verdict != protocol.Unknown || !strings.Contains(got.Reason, "steps") {
		t.Errorf("the explicit engine says %s %s", got.Verdict, got.Reason)
	}
}

func TestStoredVerdictDoesNotPrecedeAModelError(t *testing.T) {
	system := parseSystem(t, `
		var x : 0..1
		rule Clear when v.x == 1 { x := 0 }
		claim clears: true leadsto forall(v in V: v.x == 0)
		claim divides: always forall(v in V: 1 div v.x == 1)`, 3, protocol.Scope{})
	for _, engine := range []Engine{Explicit, Symbolic} {
		store, err := explore.OpenStore(t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		defer store.Close()
		checkFirstClaim(t.Context(), t, system, Options{Engine: engine, Store: store, Claims: []string{"clears"}})

		tell := func(result Result) { t.Errorf("%s: %s %s", engine, result.Claim.Name, result.Verdict) }
		_, err = Check(t.Context(), system, Options{Engine: engine, Store: store, OnResult: tell, OnVerdict: tell})
		if _, isModelError := errors.AsType[*protocol.ModelError](err); !isModelError {
			t.Errorf("%s: the error is %v", engine, err)
		}
	}
}
