package naive

import (
	"fmt"
	"testing"

	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

func TestOracleReproducesPublishedKState(t *testing.T) {
	model, _ := protocol.Load("kstate")
	in, _ := model.On(protocol.NewRing(4), nil)
	g, err := Explore(in.System())
	if err != nil {
		t.Fatal(err)
	}
	got, _ := g.Check(model.Claims[1])
	if want := (Answer{Verdict: protocol.Holds, WorstSteps: 13, WorstRounds: 5}); got != want || len(g.Configs) != 256 || g.Transitions != 1456 {
		t.Errorf("%+v with %d states and %d transitions", got, len(g.Configs), g.Transitions)
	}
}

// The property tests of the engines prove little unless the random models reach every kind of answer.
func TestRandomModelsReachEveryKindOfAnswer(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(150) {
		system, _ := randmodel.Small(seed)
		g, err := Explore(system)
		if err != nil {
			seen["error"]++
			continue
		}
		for _, claim := range system.Model.Claims {
			a, _ := g.Check(claim)
			seen[fmt.Sprint(a.Verdict, a.Kind)]++
			seen[fmt.Sprint("unbounded steps ", a.WorstSteps == protocol.Unbounded)]++
			seen[fmt.Sprint("several rounds ", a.WorstRounds > 1)]++
			seen[fmt.Sprint("long lasso ", a.Kind == protocol.LassoKind && a.Length > 2)]++
		}
	}
	t.Log(seen)
	for _, want := range []string{"error", "holds", "vacuous", "failsstate", "failsstep", "failsdeadlock", "failslasso", "failsbound",
		"unbounded steps true", "several rounds true", "long lasso true"} {
		if seen[want] == 0 {
			t.Errorf("no answer of the kind %q", want)
		}
	}
}
