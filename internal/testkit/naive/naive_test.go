package naive_test

import (
	"testing"

	"cleck/internal/base/limit"
	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

func TestOracleReproducesPublishedKState(t *testing.T) {
	system := testenv.Bundled(t, "kstate", 4).System()
	graph, err := naive.Explore(system)
	if err != nil {
		t.Fatal(err)
	}
	if len(graph.Configs) != 256 || graph.Transitions != 1456 {
		t.Errorf("%d states and %d transitions", len(graph.Configs), graph.Transitions)
	}
	convergence, err := system.Model.Claim("convergence")
	if err != nil {
		t.Fatal(err)
	}
	got, err := graph.Check(convergence)
	if err != nil {
		t.Fatal(err)
	}
	want := naive.Answer{Verdict: protocol.Holds, WorstSteps: 13, WorstRounds: 5}
	if got != want {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestTooLargeAScopeIsALimit(t *testing.T) {
	system := testenv.Bundled(t, "kstate", 3).System()
	if _, err := naive.ExploreAtMost(system, 27); err != nil {
		t.Errorf("with room for all 27 configurations: %v", err)
	}
	if _, err := naive.ExploreAtMost(system, 26); !limit.Reached(err) {
		t.Errorf("with room for 26: %v, want a limit", err)
	}
}

// kindsOf names what is notable about an answer.
func kindsOf(answer naive.Answer) []string {
	if answer.Verdict == protocol.Fails {
		kinds := []string{string(answer.Kind)}
		if answer.Kind == protocol.LassoKind && answer.Length > 2 {
			kinds = append(kinds, "long lasso")
		}
		return kinds
	}
	kinds := []string{string(answer.Verdict)}
	if answer.WorstSteps == protocol.Unbounded {
		kinds = append(kinds, "unbounded steps")
	}
	if answer.WorstRounds > 1 {
		kinds = append(kinds, "several rounds")
	}
	return kinds
}

// The property tests of the engines prove little unless the random models reach every kind of answer.
func TestRandomModelsReachEveryKindOfAnswer(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(150) {
		system, _ := randmodel.Small(seed)
		graph, err := naive.Explore(system)
		if err != nil {
			seen["model error"]++
			continue
		}
		for _, claim := range system.Model.Claims {
			answer, err := graph.Check(claim)
			if err != nil {
				continue
			}
			for _, kind := range kindsOf(answer) {
				seen[kind]++
			}
		}
	}
	t.Log(seen)
	wanted := []string{
		"model error", "holds", "vacuous", "state", "step", "deadlock", "lasso", "bound",
		"unbounded steps", "several rounds", "long lasso",
	}
	for _, kind := range wanted {
		if seen[kind] == 0 {
			t.Errorf("no answer of the kind %q", kind)
		}
	}
}
