package clestudy

import (
	"path/filepath"
	"testing"

	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// Each file in undo/ takes one repair out of cle.
var repairs = []exhibit{
	{"size", from("start+faults:1", 1, 2, 3), failure{"theorem", protocol.LassoKind, 18}},
	{"phases", from("start", 1, 2, 3), failure{"theorem", protocol.LassoKind, 6}},
	{"three-phases", from("start+faults:1", 1, 2, 3), failure{"theorem", protocol.LassoKind, 8}},
	{"acknowledge", from("start", 4, 5, 6, 7), failure{"theorem", protocol.DeadlockKind, 4}},
	{"first-phase", from("start+faults:1", 5, 6, 7), failure{"theorem", protocol.DeadlockKind, 2}},
	{"out-of-step", from("start+faults:1", 5, 6, 7), failure{"theorem", protocol.LassoKind, 4}},
	{"guide", from("all", 4, 5, 6, 7), failure{"theorem", protocol.DeadlockKind, 0}},
	{"settled", from("all", 1, 2, 3, 4), failure{"theorem", protocol.DeadlockKind, 0}},
	{"open", from("start+faults:1", 5, 6, 7), failure{"theorem", protocol.LassoKind, 5}},
	{"rise", from("start+faults:1", 5, 6, 7), failure{"theorem", protocol.LassoKind, 25}},

	{"orphan", from("start", 1, 2, 3), failure{"tef_closed", protocol.StepKind, 5}},
	{"child-errors", from("all", 1, 2, 3, 4), failure{"tef_closed", protocol.StepKind, 1}},
	{"flood", from("start+faults:1", 4, 5, 6, 7), failure{"theorem", protocol.LassoKind, 9}},
	{"wipe", from("all", 1, 2, 3), failure{"tef_closed", protocol.StepKind, 1}},
	{"calm", from("start+faults:1", 5, 6, 7), failure{"theorem", protocol.LassoKind, 5}},
	{"in-range", from("start+faults:1", 1, 2, 3), failure{"tef_one_round", protocol.BoundKind, 1}},

	{"publish", from("start", 1, 2, 3, 4, 5), failure{"theorem", protocol.DeadlockKind, 1}},
	{"unknown-counter", from("start+faults:1", 5, 6, 7), failure{"theorem", protocol.DeadlockKind, 4}},
	{"overflow", from("all", 1, 2, 3, 4, 5), failure{"tef_closed", protocol.StepKind, 1}},
	{"learn", from("all", 1, 2, 3, 4), failure{"tef_closed", protocol.StepKind, 1}},
	{"one-job", from("start+faults:1", 5, 6, 7), failure{"cf_attracts", protocol.LassoKind, 12}},
	{"wanted", from("miscount", 1, 2, 3, 4, 5), failure{"cf_attracts", protocol.LassoKind, 38}},

	{"cf-resets", from("all", 1, 2, 3, 4), failure{"cf_closed", protocol.StepKind, 1}},
	{"cf-registers", from("all", 1, 2, 3, 4), failure{"cf_closed", protocol.StepKind, 1}},
	{"ief", from("start", 1, 2, 3), failure{"ief_closed", protocol.StepKind, 4}},
	{"ief-twins", from("start", 20, 21, 22, 24), failure{"ief_closed", protocol.StepKind, 2}},
	{"le", from("start+faults:1", 5, 6, 7), failure{"le_closed", protocol.StepKind, 1}},
}

func TestUndoingARepairBreaksAClaim(t *testing.T) {
	for _, r := range repairs {
		t.Run(r.name, func(t *testing.T) {
			wantFails(t, load(t, filepath.Join("undo", r.name+".ring")), r.setting, r.failure)
		})
	}
}

// The control for the test above: no run that it finds is a counterexample for cle itself.
func TestRepairedClePassesWhereTheUndoneFails(t *testing.T) {
	testenv.Slow(t)
	cle := load(t, "cle")
	for _, r := range repairs {
		switch {
		case r.kind == protocol.DeadlockKind && r.from == "all":
			wantHolds(t, edit(t, "claim live: always exists(v ∈ V: enabled(v))"), r.setting, "live")
		case r.from == "miscount":
			wantHolds(t, load(t, "counters.ring"), r.setting, r.claim)
		default:
			wantHolds(t, cle, r.setting, r.claim)
		}
	}
}
