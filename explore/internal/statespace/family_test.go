package statespace

import (
	"context"
	"strings"
	"testing"

	"cleck/internal/base/limit"
	"cleck/internal/base/memo"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

const familyModel = `protocol family
ring oriented
param K = 1
var x : 0..1
rule Copy when v.x != (v.id + K) mod 2 { x := (v.x + 1) mod 2 }
predicate P = forall(v in V: v.x == 0)
claim closure: closed P
`

func sharing(ctx context.Context, entryBytes int64) context.Context {
	return memo.With(ctx, &memo.Table{EntryBytes: entryBytes})
}

// explored lists a system's scope. Its Engine has no program if it used the circuits of a family.
func explored(
	ctx context.Context, t *testing.T, system protocol.System, conditions []*protocol.Condition, tuning Tuning,
) *Graph {
	t.Helper()
	engine := NewEngine(ctx, system, Resources{Workers: 1, Memory: 1 << 28}, tuning)
	t.Cleanup(func() {
		if err := engine.Close(); err != nil {
			t.Error(err)
		}
	})
	graph, err := engine.Explore(conditions)
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

func systemOn(t *testing.T, model *protocol.Model, ids ...int) protocol.System {
	t.Helper()
	instance, err := model.On(protocol.Ring{IDs: ids}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return instance.System()
}

func TestWhichRingsShareCircuits(t *testing.T) {
	const ordered = "count(u in V: u.id < u.right.id)" // 2 on ids 1,2,3 and 2,3,1, and 1 on 3,2,1
	tests := []struct {
		name     string
		old, new string
		ids      []int
		shares   bool
	}{
		{"a reordering", "", "", []int{3, 2, 1}, true},
		{"other ids", "", "", []int{4, 2, 1}, false},
		{"the same parameter", "K = 1", "K = " + ordered, []int{2, 3, 1}, true},
		{"another parameter", "K = 1", "K = " + ordered, []int{3, 2, 1}, false},
		{"the same domain", "0..1", "0..1 + " + ordered, []int{2, 3, 1}, true},
		{"another domain", "0..1", "0..1 + " + ordered, []int{3, 2, 1}, false},
		{"a refused lowering", "v.id + K", "Bit(2, v.id * 100000000)", []int{3, 2, 1}, false},
		{"too many terms", "v.id + K", "count(i in 1..900 * abs(v.id - v.index - 1): i > v.x)", []int{1, 2, 3}, false},
		{"too many gates", "v.id + K", "v.id * 999999937 div (v.left.id * 1009 + v.right.id)", []int{3, 2, 1}, false},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			text := strings.Replace(familyModel, test.old, test.new, 1)
			model := testenv.System(t, text, 3, protocol.Scope{}).Model
			system := systemOn(t, model, test.ids...)
			graph := explored(sharing(t.Context(), 1<<30), t, system, protocol.Conditions(model.Claims), Tuning{})
			if shares := graph.Engine.program == nil; shares != test.shares {
				t.Errorf("shares circuits: %v, want %v", shares, test.shares)
			}
		})
	}
}

func TestFamilyServesOnlyItsOwnQuestion(t *testing.T) {
	system := testenv.System(t, familyModel, 3, protocol.Scope{})
	conditions := protocol.Conditions(system.Model.Claims)
	ctx := sharing(t.Context(), 1<<30)
	if explored(ctx, t, system, conditions, Tuning{}).Engine.program != nil {
		t.Fatal("the first ring shares no circuits")
	}
	if explored(ctx, t, system, nil, Tuning{}).Engine.program == nil {
		t.Error("other conditions share the circuits")
	}
	if explored(sharing(t.Context(), 1), t, system, conditions, Tuning{}).Engine.program == nil {
		t.Error("circuits are kept beyond their memory")
	}

	ctx = sharing(t.Context(), 1<<30)
	explored(ctx, t, system, nil, Tuning{})
	otherModel := testenv.System(t, familyModel, 3, protocol.Scope{})
	if explored(ctx, t, otherModel, nil, Tuning{}).Engine.program == nil {
		t.Error("another model shares the circuits")
	}
}

func TestWhichRingsReuseMoves(t *testing.T) {
	cle := testenv.Bundled(t, "cle", 3).Model
	small := testenv.System(t, familyModel+"start start { x := 0 }", 3, protocol.Scope{}).Model
	tests := []struct {
		name   string
		model  *protocol.Model
		faults int
		reuses bool
	}{
		{"large circuits", cle, 0, true},
		{"faults", cle, 1, false},
		{"small circuits", small, 0, false},
	}
	for _, test := range tests {
		system := systemOn(t, test.model, 2, 3, 1)
		system.Scope = protocol.Scope{Start: "start", Faults: test.faults}
		engine := explored(sharing(t.Context(), 1<<30), t, system, nil, Tuning{}).Engine
		if reuses := engine.Workers[0].cachedBatch != nil; reuses != test.reuses {
			t.Errorf("%s: reuses moves: %v, want %v", test.name, reuses, test.reuses)
		}
	}
}

func TestInterruptedRingLeavesTheFamilyToTheNext(t *testing.T) {
	system := testenv.System(t, familyModel, 3, protocol.Scope{})
	ctx := sharing(t.Context(), 1<<30)
	ended, cancel := context.WithCancel(ctx)
	cancel()
	engine := NewEngine(ended, system, Resources{Workers: 1, Memory: 1 << 28}, Tuning{})
	defer engine.Close()
	if _, err := engine.Explore(nil); !limit.Reached(err) {
		t.Fatalf("got %v, want a limit", err)
	}
	if explored(ctx, t, system, nil, Tuning{}).Engine.program != nil {
		t.Error("the next ring shares no circuits")
	}
}

func TestRingOfAFamilyMovesToATemporaryStore(t *testing.T) {
	system := systemOn(t, testenv.Bundled(t, "cle", 4).Model, 2, 4, 1, 3)
	system.Scope = protocol.Scope{Start: "start"}
	alone := explored(t.Context(), t, system, nil, Tuning{})
	shared := explored(sharing(t.Context(), 1<<30), t, system, nil, Tuning{TableKeys: 64})
	if shared.Engine.program != nil || shared.Engine.store == nil {
		t.Fatal("the ring did not both share circuits and move to a store")
	}
	if shared.Size() != alone.Size() || shared.Transitions != alone.Transitions {
		t.Errorf("got %d states and %d transitions, want %d and %d",
			shared.Size(), shared.Transitions, alone.Size(), alone.Transitions)
	}
}
