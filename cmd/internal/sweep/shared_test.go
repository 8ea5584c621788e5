package sweep

import (
	"encoding/json"
	"fmt"
	"testing"

	"cleck/internal/base/memo"
	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/invariants"
	"cleck/protocol"
)

// planReadingIDs returns a sweep of a model that reads ids in random ways, and the model's text.
func planReadingIDs(t *testing.T, seed uint64) (Plan, string) {
	text := randmodel.ReadingIDs(seed)
	model, err := protocol.Parse("ids.ring", text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	plan := Plan{Model: model, Ring: protocol.NewRing(3), AllIDs: true, Scheduler: protocol.Distributed}
	switch seed / 4 % 3 { // the model's own choices go by seed % 4
	case 0:
		plan.Ring = protocol.NewRing(4)
		plan.Scope = protocol.Scope{Start: "first"}
	case 1:
		plan.AllPorts = true
		plan.Scope = protocol.Scope{Start: "first", Faults: 1}
	}
	return withoutSymmetry(plan), text
}

// smallModel keeps to the core of the language, but for every fifth seed, which may have some features.
func smallModel(seed uint64, features randmodel.Features) (protocol.System, string) {
	if seed%5 == 4 {
		return randmodel.SmallWith(seed, features)
	}
	return randmodel.Small(seed)
}

// planOfAnyModel returns a sweep of a model that may use any of the language, and the model's text.
func planOfAnyModel(seed uint64) (Plan, string) {
	// Fairness has no bearing on what rings share, and the shortest strongly fair lasso can take a second on each.
	system, text := smallModel(seed, randmodel.AllFeatures&^randmodel.StrongFairness)
	ring := protocol.NewRing(system.Ring.Size())
	ring.Ports = system.Ring.Ports
	return Plan{
		Model: system.Model, Ring: ring, AllIDs: true, Settings: system.Settings,
		Scope: system.Scope, Scheduler: system.Scheduler, Fairness: system.Fairness,
	}, text
}

// describe gives the JSON of a summary and its traces, or the error.
func describe(t *testing.T, results *Results, err error) string {
	if err != nil {
		return err.Error()
	}
	text, err := json.Marshal(results)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// expectSameAsAlone compares each ring with shared circuits, and then the whole sweep, with the rings checked alone.
func expectSameAsAlone(t *testing.T, plan Plan, text string) {
	opts := invariants.Options{Engine: invariants.Explicit, Workers: 1, Rounds: true, Moves: true, OneOfMany: true}
	header, err := plan.Header(opts)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	header.Planned = new(plan.countRings())
	sharing := memo.With(t.Context(), &memo.Table{EntryBytes: 1 << 30})
	total := newRunningTotal(*header, nil)
	var firstErr error
	for ring := range plan.Rings() {
		shared, err := plan.checkRing(sharing, ring, *header, opts)
		got := describe(t, shared, err)
		alone, err := plan.checkRing(t.Context(), ring, *header, opts)
		if want := describe(t, alone, err); got != want {
			t.Fatalf("on %v, shared circuits give\n%s\nbut its own give\n%s\n%s", ring, got, want, text)
		}
		if err == nil {
			total.add(alone)
		} else if firstErr == nil {
			firstErr = err
		}
	}
	swept, err := checkAllRings(t.Context(), plan, *header, opts)
	got := describe(t, swept, err)
	if want := describe(t, total.results, firstErr); got != want {
		t.Fatalf("the sweep gives\n%s\nbut its rings give\n%s\n%s", got, want, text)
	}
}

func expectSeedsSameAsAlone(t *testing.T, from, to uint64) {
	for seed := from; seed < to; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			plan, text := planReadingIDs(t, seed)
			expectSameAsAlone(t, plan, text)
			plan, text = planOfAnyModel(seed)
			expectSameAsAlone(t, plan, text)
		})
	}
}

const quickSeeds = 12

func TestSweepMatchesItsRingsAlone(t *testing.T) {
	expectSeedsSameAsAlone(t, 0, quickSeeds)
}

func TestSweepMatchesItsRingsAloneOnManyModels(t *testing.T) {
	testenv.Slow(t)
	expectSeedsSameAsAlone(t, quickSeeds, 400)
}

// Only circuits as large as CLE's have their moves kept from ring to ring. The paper's version has counterexamples.
func TestSweepThatReusesMovesMatchesItsRingsAlone(t *testing.T) {
	tests := []struct {
		model    string
		n        int
		allPorts bool
	}{
		{"cle", 5, false},
		{"cle-paper", 3, true},
	}
	for _, test := range tests {
		plan := Plan{
			Model: testenv.Bundled(t, test.model, test.n).Model, Ring: protocol.NewRing(test.n),
			AllIDs: true, AllPorts: test.allPorts, Scope: protocol.Scope{Start: "start"}, Scheduler: protocol.Distributed,
		}
		expectSameAsAlone(t, plan, test.model)
	}
}
