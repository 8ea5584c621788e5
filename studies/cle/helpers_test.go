package clestudy

import (
	"fmt"
	"testing"

	"cleck/invariants"
	"cleck/protocol"
)

// setting is where a claim is checked.
type setting struct {
	ids       []int
	scope     string
	scheduler protocol.Scheduler
}

// from is a scope on the ring with some ids, under the distributed scheduler.
func from(scope string, ids ...int) setting {
	return setting{ids: ids, scope: scope, scheduler: protocol.Distributed}
}

func (s setting) synchronous() setting {
	s.scheduler = protocol.Synchronous
	return s
}

func (s setting) String() string {
	return fmt.Sprintf("ids %v from %s", s.ids, s.scope)
}

// inOrder is the ids 1..n.
func inOrder(n int) []int {
	return protocol.NewRing(n).IDs
}

// load reads a bundled model or a file.
func load(t *testing.T, name string) *protocol.Model {
	t.Helper()
	model, err := protocol.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// cleWith is cle with more declarations.
func cleWith(t *testing.T, declarations string) *protocol.Model {
	t.Helper()
	model, err := protocol.Parse("edit.ring", "extends \"cle\"\n"+declarations)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// check decides some claims, or all of them where none is named.
func check(t *testing.T, model *protocol.Model, s setting, claims ...string) *invariants.Report {
	t.Helper()
	instance, err := model.On(protocol.Ring{IDs: s.ids}, nil)
	if err != nil {
		t.Fatal(err)
	}
	system := instance.System()
	system.Scheduler = s.scheduler
	system.Scope, err = protocol.ParseScope(s.scope)
	if err != nil {
		t.Fatal(err)
	}
	report, err := invariants.Check(t.Context(), system, invariants.Options{Claims: claims})
	if err != nil {
		t.Fatal(err)
	}
	return report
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

// failure is the shortest counterexample to a claim. There is a function below for each kind.
type failure struct {
	claim  string
	kind   protocol.Kind
	length int
}

func badState(claim string, length int) failure {
	return failure{claim: claim, kind: protocol.StateKind, length: length}
}

func badStep(claim string, length int) failure {
	return failure{claim: claim, kind: protocol.StepKind, length: length}
}

func deadlock(claim string, length int) failure {
	return failure{claim: claim, kind: protocol.DeadlockKind, length: length}
}

func lasso(claim string, length int) failure {
	return failure{claim: claim, kind: protocol.LassoKind, length: length}
}

func overrun(claim string, length int) failure {
	return failure{claim: claim, kind: protocol.BoundKind, length: length}
}

// wantFails also returns the result, for its trace.
func wantFails(t *testing.T, model *protocol.Model, s setting, want failure) invariants.Result {
	t.Helper()
	r := check(t, model, s, want.claim).Results[0]
	if r.Verdict != protocol.Fails {
		t.Fatalf("%s, %s: %s is %q, want fails. %s", model.Name, s, want.claim, r.Verdict, r.Reason)
	}
	got := r.Counterexample
	if got.Kind != want.kind || len(got.Steps) != want.length || !got.Minimal {
		t.Errorf("%s, %s: %s fails by a %s of %d steps (minimal: %t), want a minimal %s of %d",
			model.Name, s, want.claim, got.Kind, len(got.Steps), got.Minimal, want.kind, want.length)
	}
	return r
}

// failingModel is a file in faults/ or undo/, and where and how it fails.
type failingModel struct {
	name    string // without the folder and ".ring"
	setting setting
	failure failure
}
