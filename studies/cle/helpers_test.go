package clestudy

import (
	"fmt"
	"testing"

	"cleck/invariants"
	"cleck/protocol"
)

// setting is a ring and a scope, under the distributed scheduler unless it names another.
type setting struct {
	ids       []int
	from      string
	scheduler protocol.Scheduler
}

func from(scope string, ids ...int) setting { return setting{ids: ids, from: scope} }

func inOrder(n int) []int { return protocol.NewRing(n).IDs }

func (s setting) String() string { return fmt.Sprintf("ids %v from %s", s.ids, s.from) }

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func load(t *testing.T, model string) *protocol.Model {
	t.Helper()
	return must(protocol.Load(model))(t)
}

// edit is cle with more declarations.
func edit(t *testing.T, text string) *protocol.Model {
	t.Helper()
	return must(protocol.Parse("edit.ring", "extends \"cle\"\n"+text))(t)
}

// check decides some claims, or all of them where none is named.
func check(t *testing.T, model *protocol.Model, s setting, claims ...string) *invariants.Report {
	t.Helper()
	system := must(model.On(protocol.Ring{IDs: s.ids}, nil))(t).System()
	system.Scope = must(protocol.ParseScope(s.from))(t)
	if s.scheduler != "" {
		system.Scheduler = s.scheduler
	}
	return must(invariants.Check(t.Context(), system, invariants.Options{Claims: claims}))(t)
}

// wantHolds also returns the report, for its counts.
func wantHolds(t *testing.T, model *protocol.Model, s setting, claims ...string) *invariants.Report {
	t.Helper()
	report := check(t, model, s, claims...)
	if len(report.Results) == 0 {
		t.Fatalf("%s: no claim was checked", s)
	}
	for _, r := range report.Results {
		if r.Verdict != protocol.Holds {
			t.Errorf("%s, %s: %s is %q, want holds. %s", model.Name, s, r.Claim.Name, r.Verdict, r.Reason)
		}
	}
	return report
}

// failure is the shortest counterexample to a claim.
type failure struct {
	claim  string
	kind   protocol.Kind
	length int
}

func wantFails(t *testing.T, model *protocol.Model, s setting, want failure) invariants.Result {
	t.Helper()
	r := check(t, model, s, want.claim).Results[0]
	if r.Verdict != protocol.Fails {
		t.Fatalf("%s, %s: %s is %q, want fails. %s", model.Name, s, want.claim, r.Verdict, r.Reason)
	}
	if c := r.Counterexample; c.Kind != want.kind || len(c.Steps) != want.length || !c.Minimal {
		t.Errorf("%s, %s: %s fails by a %s of %d steps (minimal: %t), want a minimal %s of %d",
			model.Name, s, want.claim, c.Kind, len(c.Steps), c.Minimal, want.kind, want.length)
	}
	return r
}
