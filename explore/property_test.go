package explore

import (
	"fmt"
	"os"
	"reflect"
	"strconv"
	"testing"

	"cleck/explore/internal/statespace"
	"cleck/internal/base/memo"
	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

// naiveAnswers checks all of a system's claims with the oracle. Its error is a model error.
func naiveAnswers(system protocol.System) (Counts, []naive.FullAnswer, error) {
	graph, err := naive.Explore(system)
	if err != nil {
		return Counts{}, nil, err
	}
	var answers []naive.FullAnswer
	for _, claim := range naive.Cases(system.Instance) {
		answer, err := graph.CheckFully(claim)
		if err != nil {
			return Counts{}, nil, err
		}
		answers = append(answers, answer)
	}
	return Counts{States: int64(len(graph.Configs)), Transitions: int64(graph.Transitions)}, answers, nil
}

// expectNaiveResult compares a result with the oracle's, and replays its runs. It must have every worst case.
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
	for i, claim := range naive.Cases(system.Instance) {
		outcome := got.outcomes[i]
		mayGiveUp := system.Fairness == protocol.StrongFairness && answers[i].Length > 8
		required := naive.Required{Rounds: true, Moves: true, ExpectedSteps: true, Minimal: !mayGiveUp}
		if err := answers[i].Compare(outcome, required); err != nil {
			t.Fatalf("%s: %v", claim.Name, err)
		}
		expectMovesRun(t, system, claim, outcome)
		if outcome.Counterexample != nil {
			expectReplay(t, system, claim, outcome.Counterexample)
		}
	}
}

// In a sweep the ids are inputs of the circuits, so a parameter whose range reads them has more variants.
func TestSharedCircuitsChangeNoResult(t *testing.T) {
	model := systemOf(t, `
		fairness strong
		input w : 0..1
		var x : 0..3
		rule Set(k in v.id - 1..v.left.id) when v.x == v.left.x and k != v.x + v.w { x := k }
		rule Drop when v.x == 3 { x := 0 }
		claim quiet: silent
		claim apart: reachable forall(v in V: v.x != v.left.x)`, 3, protocol.Scope{}).Model
	sweep := memo.With(t.Context(), &memo.Table{EntryBytes: 1 << 30})
	for _, ids := range [][]int{{1, 2, 3}, {3, 2, 1}} {
		instance, err := model.On(protocol.Ring{IDs: ids}, nil)
		if err != nil {
			t.Fatal(err)
		}
		system := instance.System()
		expectNaiveResult(t, system, checkAll(sweep, t, system, Options{Rounds: true, Moves: true}))
	}
}

// variants are Options, by name, that must all give the same result. Their thresholds are so low that a small model
// takes the paths of a large one.
func variants(seed uint64, store *Store) map[string]Options {
	cramped := statespace.Tuning{TableKeys: 12, BlockKeys: 5, DeepFrames: 2, MaxParallelStack: 6, LevelBatch: 2}
	uselessFilter := cramped
	uselessFilter.BloomBits = 1
	uselessFilter.SharedMoveBytes = 1 << 30
	shallow := statespace.Tuning{BlockKeys: 1, DeepFrames: 1, MaxParallelStack: 3}
	sharing := statespace.Tuning{EdgeBytes: 1, SharedMoveBytes: 1 << 30}
	if seed%5 == 0 {
		sharing.SharedMoveBytes = 10 << 10 // enough for the first nodes only
	}

	workers := []int{1, 2, 8}[seed%3]
	stored := Options{Workers: workers, Store: store, Memory: 1 << 20, tuning: cramped}
	if seed%2 == 1 {
		stored.tuning = uselessFilter
	}
	all := map[string]Options{
		"2 workers":           {Workers: 2, tuning: statespace.Tuning{BlockKeys: 3, LevelBatch: 1, MinBatch: 1}},
		"8 workers":           {Workers: 8, tuning: shallow},
		"shared moves":        {Workers: workers, tuning: sharing},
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

// generator makes a random system, and gives the text of its model.
type generator func(seed uint64) (protocol.System, string)

func withAllFeatures(seed uint64) (protocol.System, string) {
	return randmodel.SmallWith(seed, randmodel.AllFeatures)
}

func TestRandomProtocolsAgreeWithNaiveChecker(t *testing.T) {
	expectAgreement(t, randmodel.Small, seedCount(120))
}

func TestRandomProtocolsWithAllFeaturesAgreeWithNaiveChecker(t *testing.T) {
	expectAgreement(t, withAllFeatures, seedCount(30))
}

func expectAgreement(t *testing.T, generate generator, seeds uint64) {
	store := openStore(t) // one for all seeds, so that a mix-up between questions would show
	for seed := range seeds {
		system, text := generate(seed)
		passed := t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			want := checkAll(t.Context(), t, system, Options{Workers: 1, Rounds: true, Moves: true})
			expectNaiveResult(t, system, want)
			for name, opts := range variants(seed, store) {
				opts.Rounds = true
				opts.Moves = true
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
