package invariants_test

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"cleck/internal/base/limit"
	"cleck/invariants"
	"cleck/protocol"
)

// endingAt returns a context that ends at some look at it, so that a test reaches each phase without a clock.
// The function gives the looks so far.
func endingAt(t *testing.T, last int64) (context.Context, func() int64) {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	var looks atomic.Int64
	return limit.WithPause(ctx, func() {
		if looks.Add(1) == last {
			cancel()
		}
	}), looks.Load
}

// nextStop tries each of the first looks, where the phases are short, and then fewer.
func nextStop(last int64) int64 {
	return last + 1 + last/20
}

const largerEdit = `extends "kstate"
	def Token(v) = v.x < v.left.x
	predicate Legit = not (count(v in V: Token(v)) != 1)`

func TestCompareIsRightOrUndecidedWhereverItStops(t *testing.T) {
	before := systemOf(t, `extends "kstate"`, protocol.NewRing(4), "all").Instance
	after := systemOf(t, largerEdit, protocol.NewRing(4), "all").Instance
	opts := invariants.Options{Workers: 1}
	ctx, looks := endingAt(t, -1)
	whole, err := invariants.Compare(ctx, before, after, opts)
	if err != nil {
		t.Fatal(err)
	}
	for last := int64(1); last <= looks(); last = nextStop(last) {
		ctx, _ := endingAt(t, last)
		part, err := invariants.Compare(ctx, before, after, opts)
		if err != nil || !part.Comparable || part.SameBehaviour || len(part.Relations) != len(whole.Relations) {
			t.Fatalf("at look %d: %+v, %v", last, part, err)
		}
		for i, relation := range part.Relations {
			settled := relation.Strength != invariants.Undecided
			want := whole.Relations[i]
			if relation.Name != want.Name || (settled && relation.Strength != want.Strength) {
				t.Errorf("at look %d: %+v", last, relation)
			}
			if settled && last == 1 {
				t.Errorf("%s was compared after the context had ended", relation.Name)
			}
		}
	}
}

func TestCoverIsRightOrUnknownWhereverItStops(t *testing.T) {
	system := systemOf(t, `extends "kstate" rule Dead when v.x == K {}`, protocol.NewRing(4), "all")
	for _, engine := range engines {
		opts := invariants.Options{Engine: engine, Workers: 1}
		ctx, looks := endingAt(t, -1)
		if _, err := invariants.Cover(ctx, system, opts); err != nil {
			t.Fatal(err)
		}
		for last := int64(1); last <= looks(); last = nextStop(last) {
			ctx, _ := endingAt(t, last)
			part, err := invariants.Cover(ctx, system, opts)
			if err != nil {
				t.Fatalf("%s engine, at look %d: %v", engine, last, err)
			}
			complete := slices.Equal(part.NeverFires, []string{"Dead"})
			partial := part.Unknown != "" && len(part.NeverFires) == 0
			if !(complete || partial) || len(part.NeverTrue)+len(part.NeverFalse) > 0 || (complete && last == 1) {
				t.Errorf("%s engine, at look %d: %+v", engine, last, part)
			}
		}
	}
}

// To lower this model ends in a refusal, after millions of steps.
func TestCompareAndCoverStopInsideTheLowering(t *testing.T) {
	const text = "var x : bool predicate P = forall(i in 1..9999: forall(j in 1..9999: true))"
	system := systemOf(t, text, protocol.NewRing(3), "all")
	ctx, _ := endingAt(t, 3)
	if _, err := invariants.Compare(ctx, system.Instance, system.Instance, invariants.Options{}); err != nil {
		t.Error(err)
	}
	ctx, _ = endingAt(t, 3)
	if coverage, err := invariants.Cover(ctx, system, invariants.Options{}); err != nil || coverage.Unknown == "" {
		t.Errorf("got %+v, %v", coverage, err)
	}
}
