package explore

import (
	"fmt"
	"os"
	"reflect"
	"strconv"
	"testing"

	"cleck/explore/internal/statespace"
	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

// naiveAnswers checks all of a system's claims with the oracle. Its error is a model error.
func naiveAnswers(system protocol.System) (Counts, []naive.Answer, error) {
	graph, err := naive.Explore(system)
	if err != nil {
		return Counts{}, nil, err
	}
	var answers []naive.Answer
	for _, claim := range system.Model.Claims {
		answer, err := graph.Check(claim)
		if err != nil {
			return Counts{}, nil, err
		}
		answers = append(answers, answer)
	}
	return Counts{States: int64(len(graph.Configs)), Transitions: int64(graph.Transitions)}, answers, nil
}

// expectNaiveResult compares a result with the oracle's, and replays its counterexamples.
func expectNaiveResult(t *testing.T, system protocol.System, got result) {
	t.Helper()
	counts, answers, modelError := naiveAnswers(system)
	if (modelError != nil) != (got.modelError != nil) {
		t.Fatalf("the oracle's model error is %v, and the engine's %v", modelError, got.modelError)
	}
	if modelError != nil {
		return
	}
	if got.counts != counts {
		t.Fatalf("the counts are %+v, want %+v", got.counts, counts)
	}
	for i, claim := range system.Model.Claims {
		outcome := got.outcomes[i]
		if answer := naive.AnswerOf(outcome); answer != answers[i] {
			t.Fatalf("%s: %+v, want %+v", claim.Name, answer, answers[i])
		}
		if outcome.Counterexample == nil {
			continue
		}
		expectReplay(t, system, claim, outcome.Counterexample)
		if !outcome.Counterexample.Minimal {
			t.Fatalf("%s: the counterexample is not minimal", claim.Name)
		}
	}
}

// variants are Options, by name, that must all give the same result. Their thresholds are so low that a small model
// takes the paths of a large one.
func variants(seed uint64, store *Store) map[string]Options {
	cramped := statespace.Tuning{TableKeys: 12, BlockKeys: 5, DeepFrames: 2, MaxParallelStack: 6, LevelBatch: 2}
	uselessFilter := cramped
	uselessFilter.BloomBits = 1

	workers := []int{1, 2, 8}[seed%3]
	stored := Options{Workers: workers, Store: store, Memory: 1 << 20, tuning: cramped}
	if seed%2 == 1 {
		stored.tuning = uselessFilter
	}
	all := map[string]Options{
		"2 workers":           {Workers: 2, tuning: statespace.Tuning{BlockKeys: 3, LevelBatch: 1}},
		"8 workers":           {Workers: 8, tuning: statespace.Tuning{BlockKeys: 1, DeepFrames: 1, MaxParallelStack: 3}},
		"a store":             stored,
		"a store, once again": stored,
	}
	if seed%4 == 0 {
		all["too little memory"] = Options{Workers: workers, Memory: 1, tuning: uselessFilter}
	}
	return all
}

// seedCount is how many random models a test takes. Set CLECK_SEEDS for a longer search.
func seedCount(usual uint64) uint64 {
	seeds, err := strconv.ParseUint(os.Getenv("CLECK_SEEDS"), 10, 64)
	if err != nil {
		return usual
	}
	return seeds
}

func TestRandomProtocolsAgreeWithNaiveChecker(t *testing.T) {
	store := openStore(t) // one for all seeds, so that a mix-up between questions would show
	for seed := range seedCount(120) {
		system, text := randmodel.Small(seed)
		passed := t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			want := checkAll(t.Context(), t, system, Options{Workers: 1, Rounds: true})
			expectNaiveResult(t, system, want)
			for name, opts := range variants(seed, store) {
				opts.Rounds = true
				if got := checkAll(t.Context(), t, system, opts); !reflect.DeepEqual(got, want) {
					t.Fatalf("with %s:\n%+v, want\n%+v", name, got, want)
				}
			}
		})
		if !passed {
			t.Fatalf("%+v from %v, %s scheduler, fairness %s:\n%s",
				system.Ring, system.Scope, system.Scheduler, system.Fairness, text)
		}
	}
}
