package clestudy

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cleck/counterexamples"
	"cleck/protocol"
)

var update = flag.Bool("update", false, "rewrite the traces in faults/")

// exhibit is a model in this folder, and where it fails.
type exhibit struct {
	name string
	setting
	failure
}

// Each file in faults/ leaves the rules of cle-errata alone, and claims that one symptom never shows.
var faults = []exhibit{
	{"missed-bit", from("start", 1, 2, 3, 4), failure{"fault", protocol.StateKind, 4}},
	{"cleaning", from("start", 1, 2, 3), failure{"fault", protocol.StateKind, 5}},
	{"silent-cycle", from("all", 5, 6, 7), failure{"fault", protocol.StateKind, 0}},
	{"foreign-child", from("start", 1, 2, 3, 4), failure{"fault", protocol.StateKind, 6}},
	{"two-phases", from("start", 1, 2, 3), failure{"fault", protocol.StateKind, 7}},
	{"late-leaf", from("start", 4, 5, 6, 7), failure{"fault", protocol.StateKind, 8}},
	{"winding", from("start+faults:1", 5, 6, 7), failure{"fault", protocol.StateKind, 0}},
	{"impostor", from("start+faults:1", 5, 6, 7), failure{"fault", protocol.LassoKind, 13}},
	{"starved-start", from("reset", 1, 2, 3), failure{"fault", protocol.LassoKind, 4}},
	{"circling-reset", from("reset", 8, 9, 10, 11, 12), failure{"fault", protocol.LassoKind, 45}},
	{"losing-root", from("start", 5, 6, 7), failure{"fault", protocol.StateKind, 1}},
	{"lone-leader", from("start", 1, 2, 3), failure{"fault", protocol.StepKind, 10}},
}

func TestDesignFaultsHaveTheirShortestTraces(t *testing.T) {
	for _, f := range faults {
		t.Run(f.name, func(t *testing.T) {
			base := filepath.Join("faults", f.name)
			model := load(t, base+".ring")
			found := wantFails(t, model, f.setting, f.failure).Trace
			if *update {
				if err := os.WriteFile(base+".json", must(found.MarshalJSON())(t), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			stored := must(counterexamples.Read(base + ".json"))(t)
			if err := stored.ReplayOn(model); err != nil {
				t.Errorf("the stored trace is no counterexample: %v", err)
			}
			if len(stored.Steps) != f.length {
				t.Errorf("the stored trace has %d steps, want %d", len(stored.Steps), f.length)
			}
		})
	}
}

func TestErrataAloneDoNotElect(t *testing.T) {
	errata := load(t, "cle-errata")
	wantFails(t, errata, from("start", 1, 2, 3), failure{"theorem", protocol.DeadlockKind, 7})
	wantFails(t, errata, from("start", 1, 2, 3, 4), failure{"theorem", protocol.DeadlockKind, 4})
	wantFails(t, errata, from("reset", 1, 2, 3), failure{"theorem", protocol.LassoKind, 4})
}

func TestEveryExhibitIsTestedAndDocumented(t *testing.T) {
	manual := string(must(os.ReadFile("../../docs/cle.md"))(t))
	for folder, exhibits := range map[string][]exhibit{"faults": faults, "undo": repairs} {
		for _, path := range must(filepath.Glob(filepath.Join(folder, "*.ring")))(t) {
			name := strings.TrimSuffix(filepath.Base(path), ".ring")
			if !slices.ContainsFunc(exhibits, func(e exhibit) bool { return e.name == name }) {
				t.Errorf("no test runs %s", path)
			}
			if !strings.Contains(manual, "`"+name+"`") {
				t.Errorf("docs/cle.md does not mention %s", path)
			}
		}
	}
}
