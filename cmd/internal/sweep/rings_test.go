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

// withoutSymmetry is the same plan for a model that is taken to have no symmetry.
func withoutSymmetry(plan Plan) Plan {
	model := *plan.Model
	model.Rotates = false
	model.Mirrors = false
	plan.Model = &model
	return plan
}

// ringsOfShards lists the rings of all the shards of a plan, in ascending order.
func ringsOfShards(plan Plan, shards int) []protocol.Ring {
	var rings []protocol.Ring
	for index := range shards {
		plan.Shard = &summary.Shard{Index: index, Count: shards}
		rings = slices.AppendSeq(rings, plan.Rings())
	}
	slices.SortFunc(rings, encode.CompareRings)
	return rings
}

func TestSweepHasOneRingOfEachClass(t *testing.T) {
	tests := []struct {
		model    string
		ports    string
		allPorts bool
		want     int
	}{
		{model: "cle-paper", want: 6},
		{model: "cle-paper", ports: "1111", want: 6},
		{model: "cle-paper", ports: "0101", want: 12},
		{model: "cle-paper", ports: "0011", want: 24},
		{model: "cle-paper", allPorts: true, want: 48},
		{model: "kstate", want: 24},
		{model: "kstate", allPorts: true, want: 384},
	}
	for _, test := range tests {
		plan := Plan{
			Model:    testenv.Bundled(t, test.model, 4).Model,
			Ring:     protocol.Ring{IDs: []int{1, 2, 3, 4}, Ports: test.ports},
			AllIDs:   true,
			AllPorts: test.allPorts,
		}
		classOf := func(ring protocol.Ring) string {
			return fmt.Sprint(encode.NormalForm(plan.Model, ring))
		}
		rings := slices.Collect(plan.Rings())
		if len(rings) != test.want {
			t.Errorf("%+v: %d rings", test, len(rings))
		}

		for _, shard := range []*summary.Shard{nil, {Index: 0, Count: 5}, {Index: 4, Count: 5}, {Index: 400, Count: 500}} {
			part := plan
			part.Shard = shard
			if got, want := part.countRings(), len(slices.Collect(part.Rings())); got != want {
				t.Errorf("%+v, shard %v: %d rings are counted, and %d listed", test, shard, got, want)
			}
		}

		represented := map[string]bool{}
		for _, ring := range rings {
			represented[classOf(ring)] = true
		}
		for ring := range withoutSymmetry(plan).Rings() {
			if !represented[classOf(ring)] {
				t.Errorf("%+v: nothing stands for %v", test, ring)
			}
		}

		sharded := ringsOfShards(plan, 5)
		if fmt.Sprint(sharded) != fmt.Sprint(rings) {
			t.Errorf("%+v: the shards have %v, and the whole has %v", test, sharded, rings)
		}
	}
}

// Each class has 2n rings, so if the symmetry is real the counts of the whole are 2n times those of the sweep.
func TestSymmetricRingsHaveTheSameResults(t *testing.T) {
	const n = 3
	plan := Plan{
		Model:     testenv.Bundled(t, "cle-paper", n).Model,
		Ring:      protocol.NewRing(n),
		AllIDs:    true,
		AllPorts:  true,
		Scope:     protocol.Scope{Start: "reset", Faults: 1},
		Scheduler: protocol.Distributed,
	}
	check := func(plan Plan) *summary.Summary {
		results, err := Run(t.Context(), plan, invariants.Options{Claims: []string{"le_closed"}})
		if err != nil {
			t.Fatal(err)
		}
		return results.Summary
	}
	reduced := check(plan)
	whole := check(withoutSymmetry(plan))

	if *whole.Rings != 48 {
		t.Errorf("%d rings without symmetry, want 48", *whole.Rings)
	}
	if want := 2 * n * (*reduced.Transitions); *whole.Transitions != want {
		t.Errorf("%d transitions without symmetry, want %d", *whole.Transitions, want)
	}
	if whole.Claims[0].Detail() != reduced.Claims[0].Detail() {
		t.Errorf("the results differ:\n%s\n%s", whole.JSON(), reduced.JSON())
	}
}
