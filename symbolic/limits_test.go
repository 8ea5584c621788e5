package symbolic

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"cleck/protocol"
)

func TestALimitIsUnknownWithWhatWasRuledOut(t *testing.T) {
	system := bundled(t, "kstate", 40)
	claims := claimsNamed(t, system, "convergence")
	ctx, cancel := context.WithCancelCause(t.Context())
	expectUnknown := func(opts Options, reason string) {
		t.Helper()
		got, err := checkAll(t, ctx, system, claims, opts)
		if outcome := got[claims[0]]; err != nil || outcome.Verdict != protocol.Unknown || outcome.Reason != reason {
			t.Errorf("got %+v, %v, want the reason %q", outcome, err, reason)
		}
	}
	stopAfterOneStep := func(status string) {
		if strings.Contains(status, "up to 1 step") {
			cancel(errors.New("time is up"))
		}
	}
	expectUnknown(Options{Progress: stopAfterOneStep}, "time is up; no counterexample of up to 1 step")
	expectUnknown(Options{}, "time is up; nothing was ruled out")
}

func TestTooLittleMemoryIsUnknown(t *testing.T) {
	system := bundled(t, "cle-paper", 5)
	for _, scope := range []protocol.Scope{{Start: "reset", Faults: 3}, {}} {
		system.Scope = scope
		for name, outcome := range byName(t, system, Options{Memory: 4 << 20}) {
			if outcome.Verdict != protocol.Unknown || !strings.Contains(outcome.Reason, "memory") {
				t.Errorf("%s from %s: %+v", name, scope, outcome)
			}
		}
	}
}

// The first claim is far out of reach, and so is the worst case of the second. Each of the others is easy.
const oneHardClaim = `ring oriented
fairness node
var x : 0..40
var b : bool
var c : 0..2
rule First when v.index == 0 and v.x == v.left.x { x := (v.x + 1) mod 41; b := true; c := max(v.c - 1, 0) }
rule Other when v.index != 0 and v.x != v.left.x { x := v.left.x; b := true; c := max(v.c - 1, 0) }
rule Mend when not v.b or v.c > 0 { b := true; c := max(v.c - 1, 0) }
predicate Mended = forall(v in V: v.b)
claim hard: true leadsto count(v in V: v.x != v.left.x) <= 2
claim local: true leadsto Mended
claim closure: closed Mended
claim short: true leadsto forall(v in V: v.c == 0) within 1 steps`

func TestAHardClaimStarvesNoOther(t *testing.T) {
	system := parse(t, oneHardClaim, 24)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	verdicts := map[string]protocol.Verdict{}
	record := func(claim *protocol.Claim, outcome protocol.Outcome) {
		if ctx.Err() == nil {
			verdicts[claim.Name] = outcome.Verdict
		}
		if len(verdicts) == 3 {
			cancel()
		}
	}
	if err := Check(ctx, system, system.Model.Claims, Options{Workers: 1, OnVerdict: record}, record); err != nil {
		t.Fatal(err)
	}
	want := map[string]protocol.Verdict{"local": protocol.Holds, "closure": protocol.Holds, "short": protocol.Fails}
	for name, verdict := range want {
		if verdicts[name] != verdict {
			t.Errorf("%s: got %q before the end, want %s", name, verdicts[name], verdict)
		}
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	system := bundled(t, "kstate", 3)
	_, err := checkAll(t, t.Context(), system, system.Model.Claims, Options{Solver: "cadicl"})
	if err == nil || !strings.Contains(err.Error(), "cadical") {
		t.Errorf("an unknown solver gives %v", err)
	}
	if _, err := checkAll(t, t.Context(), system, bundled(t, "matching", 3).Model.Claims, Options{}); err == nil {
		t.Error("the claims of another model are accepted")
	}
}
