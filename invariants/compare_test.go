package invariants_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/invariants"
	"cleck/protocol"
)

func TestCompareAgreesWithListingEveryConfiguration(t *testing.T) {
	seen := map[invariants.Strength]bool{}
	for seed := range uint64(16) {
		before, text := randmodel.Small(seed)
		before.Scope = protocol.Scope{}
		edit := []string{"P and Q", "P or Q", "Q", "not (not P or (Q and not Q))"}[seed%4]
		after := systemOf(t, text+"predicate R = "+edit, before.Ring, "all")
		before.Instance = systemOf(t, text+"predicate R = P", before.Ring, "all").Instance
		graph, err := naive.Explore(before)
		if err != nil {
			continue
		}
		differs := func(c protocol.Config, holding, failing protocol.System) bool {
			a, _ := holding.At(c).Holds(holding.Model.Predicates[2])
			b, _ := failing.At(c).Holds(failing.Model.Predicates[2])
			return a && !b
		}
		onlyOld := slices.ContainsFunc(graph.Configs, func(c protocol.Config) bool { return differs(c, before, after) })
		onlyNew := slices.ContainsFunc(graph.Configs, func(c protocol.Config) bool { return differs(c, after, before) })
		want := map[[2]bool]invariants.Strength{
			{false, false}: invariants.Equivalent, {true, false}: invariants.Stronger, {false, true}: invariants.Weaker, {true, true}: invariants.Incomparable,
		}[[2]bool{onlyOld, onlyNew}]
		comparison, err := invariants.Compare(t.Context(), before.Instance, after.Instance, invariants.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r := comparison.Relations[0]
		if seen[want] = true; r.Strength != want || onlyOld && !differs(r.OnlyOld.Config, before, after) || onlyNew && !differs(r.OnlyNew.Config, after, before) {
			t.Errorf("seed %d: %+v, want %s", seed, r, want)
		}
	}
	if len(seen) != 4 {
		t.Errorf("the seeds reach only %v", seen)
	}
}

func TestSameBehaviourIsOnlyForRewrites(t *testing.T) {
	before := systemOf(t, `extends "kstate"`, protocol.NewRing(4), "all")
	for edit, want := range map[string]bool{
		"": true,
		"rule Copy when not (v.index == 0 or v.left.x == v.x) { x := v.left.x }":                   true,
		"rule Bump when v.index == 0 and Token(v) { x := if v.x == K-1 then 0 else v.left.x + 1 }": true,
		"rule Bump when v.index == 0 and Token(v) { x := (v.x + 2) mod K }":                        false,
		"rule Bump when v.index == 0 and Token(v) { x := v.x + 1 }":                                false,
		"predicate Legit = count(v in V: Token(v)) <= 2":                                           false,
		"claim convergence: true leadsto Legit within 3 steps":                                     false,
		"start zero { x := 1 }": false,
		"fairness node":         false,
		"param K = 5":           false,
	} {
		after := systemOf(t, `extends "kstate" `+edit, protocol.NewRing(4), "all")
		if c, err := invariants.Compare(t.Context(), before.Instance, after.Instance, invariants.Options{}); err != nil || c.SameBehaviour != want {
			t.Errorf("%q: %+v, %v", edit, c, err)
		}
	}
}

func TestEditListsWhatDependsOnIt(t *testing.T) {
	before := systemOf(t, `extends "kstate"`, protocol.NewRing(3), "all")
	after := systemOf(t, `extends "kstate" def Token(v) = Odd(v) def Odd(v) = v.x mod 2 == 1 drop claim closure
		start zero { # only the layout differs
		x:=0 }`, protocol.NewRing(3), "all")
	const want = "{[def Token] [def Odd] [claim closure] [rule Bump rule Copy predicate Legit claim convergence badge token]}"
	if got := fmt.Sprint(invariants.EditOf(before.Model, after.Model)); got != want {
		t.Errorf("got %s", got)
	}
}

func TestCoverage(t *testing.T) {
	const text = `extends "kstate" def Spare(v) = v.x == 0 def Inside(v) = v.x < K def Twice(v) = Token(v) and Token(v.left)
		rule Dead when v.x == K and Inside(v) {} predicate Crowded = exists(v in V: Twice(v))`
	for scope, want := range map[string]string{
		"zero": "{[Dead] [Twice Crowded] [Legit Inside] [Spare] }",
		"all":  "{[Dead] [] [Inside] [Spare] }",
	} {
		for _, engine := range engines {
			coverage, err := invariants.Cover(t.Context(), systemOf(t, text, protocol.NewRing(4), scope), invariants.Options{Engine: engine})
			if got := strings.TrimPrefix(fmt.Sprint(coverage), "&"); err != nil || got != want {
				t.Errorf("from %s, %s engine: %s, %v", scope, engine, got, err)
			}
		}
	}
}
