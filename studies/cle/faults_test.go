package clestudy

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"cleck/counterexamples"
)

var update = flag.Bool("update", false, "rewrite the traces in faults/")

// Each file in faults/ leaves the rules of cle-errata alone, and claims that one symptom never shows.
var faults = []failingModel{
	{name: "missed-bit", setting: from("start", 1, 2, 3, 4), failure: badState("fault", 4)},
	{name: "cleaning", setting: from("start", 1, 2, 3), failure: badState("fault", 5)},
	{name: "silent-cycle", setting: from("all", 5, 6, 7), failure: badState("fault", 0)},
	{name: "foreign-child", setting: from("start", 1, 2, 3, 4), failure: badState("fault", 6)},
	{name: "two-phases", setting: from("start", 1, 2, 3), failure: badState("fault", 7)},
	{name: "late-leaf", setting: from("start", 4, 5, 6, 7), failure: badState("fault", 8)},
	{name: "winding", setting: from("start+faults:1", 5, 6, 7), failure: badState("fault", 0)},
	{name: "impostor", setting: from("start+faults:1", 5, 6, 7), failure: lasso("fault", 13)},
	{name: "starved-start", setting: from("reset", 1, 2, 3), failure: lasso("fault", 4)},
	{name: "circling-reset", setting: from("reset", 8, 9, 10, 11, 12), failure: lasso("fault", 45)},
	{name: "losing-root", setting: from("start", 5, 6, 7), failure: badState("fault", 1)},
	{name: "lone-leader", setting: from("start", 1, 2, 3), failure: badStep("fault", 10)},
}

func TestDesignFaultsHaveTheirShortestTraces(t *testing.T) {
	for _, fault := range faults {
		t.Run(fault.name, func(t *testing.T) {
			model := load(t, filepath.Join("faults", fault.name+".ring"))
			tracePath := filepath.Join("faults", fault.name+".json")
			result := wantFails(t, model, fault.setting, fault.failure)
			if *update {
				writeTrace(t, tracePath, result.Trace)
			}
			stored, err := counterexamples.Read(tracePath)
			if err != nil {
				t.Fatal(err)
			}
			if err := stored.ReplayOn(model); err != nil {
				t.Errorf("the stored trace is no counterexample: %v", err)
			}
			if len(stored.Steps) != fault.failure.length {
				t.Errorf("the stored trace has %d steps, want %d", len(stored.Steps), fault.failure.length)
			}
		})
	}
}

func writeTrace(t *testing.T, path string, trace *counterexamples.Trace) {
	t.Helper()
	text, err := trace.MarshalJSON()
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, text, 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestErrataAloneDoNotElect(t *testing.T) {
	errata := load(t, "cle-errata")
	wantFails(t, errata, from("start", 1, 2, 3), deadlock("theorem", 7))
	wantFails(t, errata, from("start", 1, 2, 3, 4), deadlock("theorem", 4))
	wantFails(t, errata, from("reset", 1, 2, 3), lasso("theorem", 4))
}
