package sweep

import (
	"fmt"
	"slices"
	"testing"

	"cleck/cmd/internal/summary"
	"cleck/encode"
	"cleck/internal/testkit/testenv"
	"cleck/invariants"
	"cleck/protocol"
)

// unreduced is the same plan for a model that is taken to have no symmetry.
func unreduced(plan Plan) Plan {
	model := *plan.Model
	model.Rotates, model.Mirrors, plan.Model = false, false, &model
	return plan
}

func TestSweepHasOneRingOfEachClass(t *testing.T) {
	for _, c := range []struct {
		model, ports string
		allPorts     bool
		want         int
	}{
		{"cle-paper", "", false, 6}, {"cle-paper", "1111", false, 6}, {"cle-paper", "0101", false, 12}, {"cle-paper", "0011", false, 24},
		{"cle-paper", "", true, 48}, {"kstate", "", false, 24}, {"kstate", "", true, 384},
	} {
		plan := Plan{Model: testenv.Bundled(t, c.model, 4).Model, Ring: protocol.Ring{IDs: []int{1, 2, 3, 4}, Ports: c.ports}, AllIDs: true, AllPorts: c.allPorts}
		classes := map[string]bool{}
		for ring := range plan.Rings() {
			classes[fmt.Sprint(encode.NormalForm(plan.Model, ring))] = true
		}
		for ring := range unreduced(plan).Rings() {
			if !classes[fmt.Sprint(encode.NormalForm(plan.Model, ring))] {
				t.Errorf("%+v: nothing stands for %v", c, ring)
			}
		}
		var sharded []protocol.Ring
		for index := range 5 {
			part := plan
			part.Shard = &summary.Shard{Index: index, Count: 5}
			sharded = slices.AppendSeq(sharded, part.Rings())
		}
		slices.SortFunc(sharded, encode.CompareRings)
		if all := slices.Collect(plan.Rings()); len(all) != c.want || fmt.Sprint(all) != fmt.Sprint(sharded) {
			t.Errorf("%+v: %d rings, and %d in shards", c, len(all), len(sharded))
		}
	}
}

// Each class has 2n rings, so if the symmetry is real the counts of the whole are 2n times those of the sweep.
func TestSymmetricRingsHaveTheSameResults(t *testing.T) {
	plan := Plan{
		Model: testenv.Bundled(t, "cle-paper", 3).Model, Ring: protocol.NewRing(3), AllIDs: true, AllPorts: true,
		Scope: protocol.Scope{Start: "reset", Faults: 1}, Scheduler: protocol.Distributed,
	}
	opts := invariants.Options{Claims: []string{"le_closed"}}
	reduced, err := Run(t.Context(), plan, opts)
	if err != nil {
		t.Fatal(err)
	}
	whole, err := Run(t.Context(), unreduced(plan), opts)
	if err != nil {
		t.Fatal(err)
	}
	if *whole.Rings != 48 || *whole.Transitions != 6**reduced.Transitions || whole.Claims[0].Detail() != reduced.Claims[0].Detail() {
		t.Errorf("%s\n%s", whole.JSON(), reduced.JSON())
	}
}
