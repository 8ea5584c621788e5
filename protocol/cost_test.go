package protocol_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"cleck/internal/base/limit"
	"cleck/protocol"
)

// doublingDefs defines F0 to F20, each of which calls the one before it twice, and passes its parameters on.
func doublingDefs(params, innermost string) string {
	return fmt.Sprintf("def F0(%s) = %s\n", params, innermost) + numberedLines(20, func(i int) string {
		return fmt.Sprintf("def F%d(%s) = max(F%d(%s), F%d(%s))", i+1, params, i, params, i, params)
	})
}

// Each model would pass the limit on steps if the evaluator repeated work that the lowering does once.
func TestEvaluatorFinishesWhatLoweringAccepts(t *testing.T) {
	const often = "forall(i in 1..1000: forall(v in V: %s))"
	const costlyRule = "rule R when forall(i in 1..50000: v.x == 0) {} "
	longChain := "v.x == 0" + strings.Repeat(" and true", 9000)
	models := map[string]string{
		"an integer":    doublingDefs("k", "k") + "predicate P = " + fmt.Sprintf(often, "F20(v.x) == 0"),
		"two arguments": doublingDefs("u, k", "u.x") + "predicate P = " + fmt.Sprintf(often, "F20(v, n) == 0"),
		"a set":         doublingDefs("S", "size(S)") + "predicate P = " + fmt.Sprintf(often, "F20(N(v)) == 2"),
		"a tuple and ⊥": doublingDefs("t, u", "t[0]") + "predicate P = " + fmt.Sprintf(often, "F20((v.x, 1), ⊥) == 0"),
		"enabled":       costlyRule + "predicate P = " + fmt.Sprintf(often, "enabled(v)"),
		"a long chain":  "predicate P = forall(v in V: " + longChain + ")",
		"many causes":   "def Id(k) = k predicate P = forall(i in 1..20000: Id(i) > 0)",
		"constants": doublingDefs("k", "k") + `
			param K = sum(i in 1..1000: F20(1))
			var y : 0..sum(i in 1..1000: F20(1))
			start s { x := 0; y := sum(i in 1..1000: F20(1)) }
			predicate P = K == 1000`,
	}
	for name, text := range models {
		in := instanceOf(t, "var x : 0..1\n"+text, protocol.NewRing(3))
		for _, start := range in.Model.Starts {
			_, err := in.Start(start)
			check(t, err)
		}
		_, err := in.Lower(in.Model.Predicates...)
		check(t, err)
		why, err := in.At(in.NewConfig()).Why(in.Model.Predicates[0])
		if err != nil || why.Value != "true" {
			t.Errorf("%s: %s, %.200v", name, why.Value, err)
		}
	}
}

func TestEndlessConstantsAreRefused(t *testing.T) {
	const endless = "count(i in 0..1000000000000: true)"
	for _, text := range []string{
		"param K = " + endless,
		"var y : 0.." + endless,
		"start s { x := " + endless + " }",
	} {
		model, err := protocol.Parse("m", "var x : 0..1 "+text)
		check(t, err)
		in, err := model.On(protocol.NewRing(protocol.MaxNodes), nil)
		if err == nil {
			_, err = in.Start("s")
		}
		if !strings.Contains(fmt.Sprint(err), "evaluating this takes more than") {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestEvaluationStopsWhenItsContextEnds(t *testing.T) {
	const text = "var x : bool predicate P = forall(i in 1..9999: forall(j in 1..9999: true))"
	in := instanceOf(t, text, protocol.NewRing(3))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := in.AtContext(ctx, in.NewConfig()).Holds(in.Model.Predicates[0])
	if !limit.Reached(err) || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// The context ends after the value is known, so only the explanation is cut short.
func TestExplanationThatIsCutShortKeepsItsValue(t *testing.T) {
	in := instanceOf(t, "var x : bool def Id(k) = k predicate P = forall(i in 1..1000: Id(i) > 0)", protocol.NewRing(3))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	evaluator := in.AtContext(ctx, in.NewConfig())
	why, err := evaluator.Why(in.Model.Predicates[0])
	if !limit.Reached(err) || why.Value != "true" || why.Because != nil {
		t.Errorf("got %s with %d causes, %v", why.Value, len(why.Because), err)
	}
	if holds, err := evaluator.Holds(in.Model.Predicates[0]); !holds || err != nil {
		t.Errorf("afterwards it is %v, %v", holds, err)
	}
}

func TestStartIsTheCallersToChange(t *testing.T) {
	in := instanceOf(t, "var x : 0..1 start s { x := 1 }", protocol.NewRing(3))
	first, err := in.Start("s")
	check(t, err)
	first[0][0] = 0
	second, err := in.Start("s")
	check(t, err)
	if second[0][0] != 1 {
		t.Errorf("got %v", second)
	}
}
