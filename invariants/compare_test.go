package invariants_test

import (
	"fmt"
	"slices"
	"testing"

	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/invariants"
	"cleck/protocol"
)

// onlyIn returns the test that the predicate R of one system holds in a configuration, and that of another does not.
func onlyIn(holding, failing protocol.System) func(protocol.Config) bool {
	holds := func(system protocol.System, config protocol.Config) bool {
		predicates := system.Model.Predicates
		r := predicates[len(predicates)-1]
		value, _ := system.At(config).Holds(r)
		return value
	}
	return func(config protocol.Config) bool {
		return holds(holding, config) && !holds(failing, config)
	}
}

func strengthFor(onlyOld, onlyNew bool) invariants.Strength {
	switch {
	case onlyOld && onlyNew:
		return invariants.Incomparable
	case onlyOld:
		return invariants.Stronger
	case onlyNew:
		return invariants.Weaker
	default:
		return invariants.Equivalent
	}
}

func TestCompareAgreesWithListingEveryConfiguration(t *testing.T) {
	edits := []string{"P and Q", "P or Q", "Q", "not (not P or (Q and not Q))"}
	seen := map[invariants.Strength]bool{}
	for seed := range uint64(48) {
		random, text := randmodel.Small(seed)
		before := systemOf(t, text+"predicate R = P", random.Ring, "all")
		after := systemOf(t, text+"predicate R = "+edits[seed%4], random.Ring, "all")
		graph, err := naive.Explore(before)
		if err != nil {
			continue // a model error
		}
		onlyOld := onlyIn(before, after)
		onlyNew := onlyIn(after, before)
		someOnlyOld := slices.ContainsFunc(graph.Configs, onlyOld)
		someOnlyNew := slices.ContainsFunc(graph.Configs, onlyNew)
		want := strengthFor(someOnlyOld, someOnlyNew)
		seen[want] = true

		comparison, err := invariants.Compare(t.Context(), before.Instance, after.Instance, invariants.Options{})
		if err != nil {
			t.Fatal(err)
		}
		relation := comparison.Relations[0]
		if relation.Strength != want {
			t.Fatalf("seed %d: %+v, want %s", seed, relation, want)
		}
		if someOnlyOld && !onlyOld(relation.OnlyOld.Config) {
			t.Errorf("seed %d: %v is no witness for the old version", seed, relation.OnlyOld)
		}
		if someOnlyNew && !onlyNew(relation.OnlyNew.Config) {
			t.Errorf("seed %d: %v is no witness for the new version", seed, relation.OnlyNew)
		}
	}
	if len(seen) != 4 {
		t.Errorf("the seeds reach only %v", seen)
	}
}

func TestSameBehaviourIsOnlyForRewrites(t *testing.T) {
	rewrites := []string{
		"",
		"rule Copy when not (v.index == 0 or v.left.x == v.x) { x := v.left.x }",
		"rule Bump when v.index == 0 and Token(v) { x := if v.x == K-1 then 0 else v.left.x + 1 }",
	}
	changes := []string{
		"rule Bump when v.index == 0 and Token(v) { x := (v.x + 2) mod K }",
		"rule Bump when v.index == 0 and Token(v) { x := v.x + 1 }",
		"predicate Legit = count(v in V: Token(v)) <= 2",
		"claim convergence: true leadsto Legit within 3 steps",
		"start zero { x := 1 }",
		"fairness node",
		"param K = 5",
	}
	before := systemOf(t, `extends "kstate"`, protocol.NewRing(4), "all")
	for _, edit := range slices.Concat(rewrites, changes) {
		after := systemOf(t, `extends "kstate" `+edit, protocol.NewRing(4), "all")
		comparison, err := invariants.Compare(t.Context(), before.Instance, after.Instance, invariants.Options{})
		if err != nil {
			t.Fatalf("%q: %v", edit, err)
		}
		if comparison.SameBehaviour != slices.Contains(rewrites, edit) {
			t.Errorf("%q: %+v", edit, comparison)
		}
	}
}

func TestEditListsWhatDependsOnIt(t *testing.T) {
	const edited = `extends "kstate"
		def Token(v) = Odd(v)
		def Odd(v) = v.x mod 2 == 1
		drop claim closure
		start zero { # only the layout differs
		x:=0 }`
	before := systemOf(t, `extends "kstate"`, protocol.NewRing(3), "all")
	after := systemOf(t, edited, protocol.NewRing(3), "all")
	const want = "{Changed:[def Token] Added:[def Odd] Removed:[claim closure] " +
		"Affected:[rule Bump rule Copy predicate Legit claim convergence badge token]}"
	if got := fmt.Sprintf("%+v", invariants.EditOf(before.Model, after.Model)); got != want {
		t.Errorf("got %s", got)
	}
}
