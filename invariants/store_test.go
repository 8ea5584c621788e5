package invariants_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"cleck/explore"
	"cleck/internal/testkit/randmodel"
	"cleck/invariants"
	"cleck/protocol"
)

func openStore(t *testing.T, dir string) *explore.Store {
	t.Helper()
	store, err := explore.OpenStore(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := store.Close(); err != nil {
			t.Error(err)
		}
	})
	return store
}

func cachedClaims(report *invariants.Report) string {
	var names []string
	for _, r := range report.Results {
		if r.Cached {
			names = append(names, r.Claim.Name)
		}
	}
	return strings.Join(names, " ")
}

func TestEditRerunsOnlyWhatItCanAffect(t *testing.T) {
	const base = `extends "kstate" predicate Low = forall(v in V: v.x < 2) claim low: eventually always Low `
	opts := invariants.Options{Store: openStore(t, t.TempDir())}
	for _, c := range []struct{ edit, cached string }{
		{"", ""},
		{"", "closure convergence low"},
		{"# a comment\npredicate Legit = 1 == count(u in V: Token(u))", "closure convergence low"},
		{"predicate Low = forall(v in V: v.x < 1)", "closure convergence"},
		{"claim convergence: true leadsto Legit within 2 steps", "closure low"},
		{"fairness node", ""},
		{"rule Bump when v.index == 0 and Token(v) { x := (v.x + 2) mod K }", ""},
		{"param K = 3", ""},
	} {
		text := strings.Replace(base, "predicate Low = forall(v in V: v.x < 2)", "", strings.Count(c.edit, "predicate Low")) + c.edit
		if got := cachedClaims(check(t, systemOf(t, text, protocol.NewRing(4), "all"), opts)); got != c.cached {
			t.Errorf("after %q the store gave %q, want %q", c.edit, got, c.cached)
		}
	}
}

// Many questions that differ in one setting share a store here, so a key that forgot a setting would show.
func TestStoreNeverServesAStaleResult(t *testing.T) {
	store := openStore(t, t.TempDir())
	for seed := range uint64(6) {
		base, text := randmodel.Small(seed)
		for _, change := range []func(*protocol.System, *invariants.Options){
			func(*protocol.System, *invariants.Options) {},
			func(*protocol.System, *invariants.Options) {},
			func(_ *protocol.System, o *invariants.Options) { o.Rounds = true },
			func(s *protocol.System, _ *invariants.Options) { s.Scheduler = protocol.Central },
			func(s *protocol.System, _ *invariants.Options) { s.Scheduler = protocol.Synchronous },
			func(s *protocol.System, _ *invariants.Options) { s.Fairness = protocol.NoFairness },
			func(s *protocol.System, _ *invariants.Options) { s.Fairness = protocol.RuleFairness },
			func(s *protocol.System, _ *invariants.Options) { s.Scope = protocol.Scope{} },
			func(s *protocol.System, _ *invariants.Options) { s.Scope = protocol.Scope{Start: "first"} },
			func(s *protocol.System, _ *invariants.Options) { s.Scope = protocol.Scope{Start: "first", Faults: 1} },
			func(s *protocol.System, _ *invariants.Options) { s.Instance, _ = s.Model.On(protocol.NewRing(3), nil) },
		} {
			system, opts := base, invariants.Options{}
			change(&system, &opts)
			want := outcomes(t, system, opts)
			if opts.Store = store; !reflect.DeepEqual(outcomes(t, system, opts), want) {
				t.Fatalf("seed %d, %+v: the store changes the results of\n%s", seed, system, text)
			}
		}
	}
}

func outcomes(t *testing.T, system protocol.System, opts invariants.Options) (texts []string) {
	report, err := invariants.Check(t.Context(), system, opts)
	if err != nil {
		return []string{err.Error()}
	}
	for _, r := range report.Results {
		if texts = append(texts, describe(r)); r.Trace != nil {
			file, _ := r.Trace.MarshalJSON()
			texts = append(texts, string(file))
		}
	}
	return append(texts, fmt.Sprint(report.Counts.States, report.Counts.Transitions))
}
