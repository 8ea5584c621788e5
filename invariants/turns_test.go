package invariants

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"cleck/explore"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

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

// earlyDeadline announces a deadline before the one that it enforces, so that a busy machine cannot miss it.
type earlyDeadline struct {
	context.Context
	announced time.Time
}

func (c earlyDeadline) Deadline() (time.Time, bool) { return c.announced, true }

func TestSecondEngineGetsTheLastTurn(t *testing.T) {
	system := testenv.System(t, independentCounters, 9, protocol.Scope{Start: "zero"})
	system.Scheduler = protocol.Central
	enforced, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	ctx := earlyDeadline{Context: enforced, announced: time.Now().Add(500 * time.Millisecond)}
	got := checkFirstClaim(ctx, t, system, Options{firstInterlude: time.Hour})
	if got.Verdict != protocol.Holds || got.Engine != Symbolic {
		t.Errorf("the %s engine says %s %s", got.Engine, got.Verdict, got.Reason)
	}
}

func TestFirstTurnLeavesTimeForTheSecond(t *testing.T) {
	for _, c := range []struct {
		n     int
		first Engine
		want  time.Duration
	}{
		{3, Explicit, 85 * time.Second},
		{3, Symbolic, 85 * time.Second},
		{30, Explicit, 85 * time.Second},
		{30, Symbolic, 97 * time.Second}, // the explicit engine can only try some runs
	} {
		system := testenv.System(t, independentCounters, c.n, protocol.Scope{})
		if got := firstTurnLength(system, c.first, 100*time.Second); got != c.want {
			t.Errorf("on %d nodes the %s engine gets %v of 100 s, want %v", c.n, c.first, got, c.want)
		}
	}
}

func TestInterludeEndsAListingWithoutATimeLimit(t *testing.T) {
	system := testenv.System(t, independentCounters, 9, protocol.Scope{Start: "zero"})
	got := checkFirstClaim(t.Context(), t, system, Options{firstInterlude: 100 * time.Millisecond})
	if got.Verdict != protocol.Holds || got.Engine != Symbolic {
		t.Errorf("the %s engine says %s %s", got.Engine, got.Verdict, got.Reason)
	}
}

func TestOtherWorkersGoOnDuringAnInterludeFromAStart(t *testing.T) {
	system := testenv.System(t, independentCounters, 3, protocol.Scope{Start: "zero"})
	inInterlude := make(chan struct{})
	otherWentOn := make(chan struct{})
	onVerdict := sync.OnceFunc(func() {
		close(inInterlude)
		<-otherWentOn
	})
	opts := Options{OnVerdict: func(Result) { onVerdict() }, firstInterlude: time.Hour}
	c := newChecker(t.Context(), system, system.Model.Claims, opts)
	pauses := newInterludes(t.Context(), c, func(error) {})
	defer pauses.timer.Stop()
	pauses.due.Store(true)

	var first sync.WaitGroup
	first.Go(pauses.runIfDue)
	<-inInterlude
	pauses.runIfDue() // it would never return if it waited for the first
	close(otherWentOn)
	first.Wait()
	if open := c.open(); pauses.err != nil || len(open) > 0 || pauses.due.Load() {
		t.Errorf("%d claims are open, and due is %v (%v)", len(open), pauses.due.Load(), pauses.err)
	}
}

func TestEndOfTheListingOnlyEverPostponesAnInterlude(t *testing.T) {
	system := testenv.System(t, independentCounters, 3, protocol.Scope{Start: "zero"})
	c := newChecker(t.Context(), system, system.Model.Claims, Options{firstInterlude: time.Hour})
	dueAfterListing := map[time.Duration]time.Duration{time.Minute: time.Hour, 50 * time.Minute: 200 * time.Minute}
	for listing, want := range dueAfterListing {
		pauses := newInterludes(t.Context(), c, func(error) {})
		defer pauses.timer.Stop()
		pauses.began = time.Now().Add(-listing)
		pauses.postpone()
		if got := pauses.elapsed.Round(10 * time.Minute); got != want {
			t.Errorf("after a listing of %v, the interlude is due at %v, want %v", listing, got, want)
		}
	}
}

func TestSecondEngineTakesOverWhereTheFirstGivesUp(t *testing.T) {
	const allFlip = "var b : bool  start s { b := false }  rule R when true { b := not v.b }  claim c: always true"
	system := testenv.System(t, allFlip, 30, protocol.Scope{Start: "s"})
	if got := checkFirstClaim(t.Context(), t, system, Options{}); got.Verdict != protocol.Holds {
		t.Errorf("auto says %s %s", got.Verdict, got.Reason)
	}
	got := checkFirstClaim(t.Context(), t, system, Options{Engine: Explicit})
	if got.Verdict != protocol.Unknown || !strings.Contains(got.Reason, "steps") {
		t.Errorf("the explicit engine says %s %s", got.Verdict, got.Reason)
	}
}

func TestStoredVerdictDoesNotPrecedeAModelError(t *testing.T) {
	system := testenv.System(t, `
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

func TestInterludeDoesNotEndTheSearchForExpectedSteps(t *testing.T) {
	const tosses = "var b : bool  rule R when v.b { b := coin(1, 2) }  claim ends: silent"
	system := testenv.System(t, tosses, 3, protocol.Scope{})
	c := newChecker(t.Context(), system, system.Model.Claims, Options{OnVerdict: func(Result) {}})
	pauses := newInterludes(t.Context(), c, func(error) {})
	defer pauses.timer.Stop()
	settled, err := pauses.run(time.Minute)
	if err != nil || settled || len(c.open()) > 0 {
		t.Errorf("settled is %v, with %d claims open (%v)", settled, len(c.open()), err)
	}
}

func TestAutoBeginsWithTheEngineThatCanAnswer(t *testing.T) {
	const tosses = "var b : bool  rule R when v.b { b := coin(1, 2) }  claim safe: always true  claim ends: silent"
	const weights = "input w : 0..15  var b : bool  rule R when v.b { b := false }  claim ends: silent "
	for _, c := range []struct {
		text   string
		n      int
		claims []string
		want   Engine
	}{
		{tosses, 20, nil, Explicit},
		{tosses, 20, []string{"safe"}, Symbolic},
		{tosses, 40, nil, Symbolic},
		{weights, 8, nil, Symbolic},
		{weights + "assume Many = exists(v in V: v.w == 1)", 8, nil, Symbolic},
		{weights + "assume Few = sum(v in V: v.w) == 1", 8, nil, Explicit},
	} {
		got, err := Options{Claims: c.claims}.EngineFor(testenv.System(t, c.text, c.n, protocol.Scope{}))
		if got != c.want || err != nil {
			t.Errorf("%v of %q on %d nodes: %s (%v), want %s", c.claims, c.text, c.n, got, err, c.want)
		}
	}
}
