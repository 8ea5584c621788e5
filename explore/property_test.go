package explore

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"strconv"
	"testing"

	"cleck/counterexamples"
	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

// result is all that Check reports, less what may depend on the Options.
type result struct {
	states, transitions int64
	outcomes            []protocol.Outcome
	failure             *protocol.ModelError
}

func run(t *testing.T, system protocol.System, opts Options) (r result) {
	t.Helper()
	counts, err := Check(t.Context(), system, system.Model.Claims, opts, func(_ *protocol.Claim, o protocol.Outcome) {
		r.outcomes = append(r.outcomes, o)
	})
	if err != nil && !errors.As(err, &r.failure) {
		t.Fatal(err)
	}
	if r.failure != nil && r.outcomes != nil {
		t.Fatalf("verdicts were reported before %v", err)
	}
	if counts != nil {
		r.states, r.transitions = counts.States, counts.Transitions
	}
	return r
}

func openStore(t *testing.T) *Store {
	t.Helper()
	s, err := OpenStore(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

// agreeWithNaive checks a result against the oracle, and replays its counterexamples.
func agreeWithNaive(t *testing.T, system protocol.System, got result) {
	t.Helper()
	graph, err := naive.Explore(system)
	var want []naive.Answer
	for i := 0; err == nil && i < len(system.Model.Claims); i++ {
		var answer naive.Answer
		answer, err = graph.Check(system.Model.Claims[i])
		want = append(want, answer)
	}
	if (err != nil) != (got.failure != nil) {
		t.Fatalf("the oracle's model error is %v, and the engine's %v", err, got.failure)
	}
	if err != nil {
		return
	}
	if got.states != int64(len(graph.Configs)) || got.transitions != int64(graph.Transitions) {
		t.Fatalf("%d states and %d transitions, want %d and %d", got.states, got.transitions, len(graph.Configs), graph.Transitions)
	}
	for i, claim := range system.Model.Claims {
		if answer := naive.AnswerOf(got.outcomes[i]); answer != want[i] {
			t.Fatalf("%s: %+v, want %+v", claim.Name, answer, want[i])
		}
		if c := got.outcomes[i].Counterexample; c != nil {
			trace := counterexamples.Trace{System: system, Claim: claim, Counterexample: *c}
			if err := trace.Replay(); err != nil || !c.Minimal {
				t.Fatalf("%s: minimal is %v, and replay says %v", claim.Name, c.Minimal, err)
			}
		}
	}
}

// Set CLECK_SEEDS for a longer search.
func TestRandomProtocolsAgreeWithNaiveChecker(t *testing.T) {
	seeds, err := strconv.ParseUint(os.Getenv("CLECK_SEEDS"), 10, 64)
	if err != nil {
		seeds = 120
	}
	cramped := tuning{cacheKeys: 12, blockKeys: 5, deepFrames: 2, helperLive: 6}
	alwaysYes := cramped
	alwaysYes.bloomBits = 1
	shared := openStore(t) // so that a mix-up between questions would show
	for seed := range seeds {
		system, text := randmodel.Small(seed)
		passed := t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			first := run(t, system, Options{Workers: 1, Rounds: true})
			agreeWithNaive(t, system, first)
			workers := []int{1, 2, 8}[seed%3]
			variants := map[string]Options{
				"2 workers":          {Workers: 2, tuning: tuning{blockKeys: 3}},
				"8 workers":          {Workers: 8, tuning: tuning{blockKeys: 1, deepFrames: 1, helperLive: 3}},
				"badger":             {Workers: workers, Store: shared, Memory: 1 << 20, tuning: []tuning{cramped, alwaysYes}[seed%2]},
				"badger, once again": {Workers: workers, Store: shared, Memory: 1 << 20, tuning: []tuning{cramped, alwaysYes}[seed%2]},
			}
			if seed%4 == 0 {
				variants["outgrowing memory"] = Options{Workers: workers, Memory: 1, tuning: alwaysYes}
			}
			for name, opts := range variants {
				opts.Rounds = true
				if got := run(t, system, opts); !reflect.DeepEqual(got, first) {
					t.Fatalf("with %s:\n%+v, want\n%+v", name, got, first)
				}
			}
		})
		if !passed {
			t.Fatalf("%+v from %v, %s scheduler, fairness %s:\n%s", system.Ring, system.Scope, system.Scheduler, system.Fairness, text)
		}
	}
}
