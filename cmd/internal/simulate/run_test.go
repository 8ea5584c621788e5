package simulate

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cleck/explore"
	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

func runnerOf(t testing.TB, system protocol.System, target *protocol.Condition, strategy Strategy, seed uint64) *runner {
	t.Helper()
	program, err := compile(system.Instance, target)
	if err != nil {
		t.Fatal(err)
	}
	return newRunner(system, program, strategy, rand.New(rand.NewPCG(seed, 0)))
}

// referee follows a run with the reference evaluator, and counts everything again from the definitions.
type referee struct {
	t *testing.T
	*runner
	at          protocol.Config
	moves       []protocol.Move
	fault       error
	waitingFor  map[int]bool
	restingFrom map[protocol.Activation]int64 // the round since which a rule has been enabled and has not fired
	roundSteps  int
	done        int64 // rounds
	total       Effort
	efforts     []Effort // up to each configuration
	inside      []bool
	firsts      []protocol.Config
}

func watch(t *testing.T, r *runner) *referee {
	ref := &referee{t: t, runner: r}
	r.observe = ref.see
	return ref
}

func (ref *referee) see(step protocol.Step) {
	if step == nil {
		*ref = referee{t: ref.t, runner: ref.runner, at: ref.config(), firsts: append(ref.firsts, ref.config())}
	} else {
		ref.apply(step)
	}
	e := ref.system.At(ref.at)
	ref.moves, _ = e.AllMoves()
	inside, fault := e.Holds(ref.target)
	if ref.fault = fault; ref.faulty() != (fault != nil) {
		ref.t.Fatalf("the simulator's fault is %v, the evaluator's %v", ref.faulty(), fault)
	}
	ref.inside, ref.efforts = append(ref.inside, inside), append(ref.efforts, ref.total)

	enabled, resting := ref.enabledNodes(), map[protocol.Activation]int64{}
	if maps.DeleteFunc(ref.waitingFor, func(node int, _ bool) bool { return !enabled[node] }); len(ref.waitingFor) == 0 {
		ref.waitingFor, ref.roundSteps, ref.done = enabled, 0, ref.total.Rounds
	}
	for _, m := range ref.moves {
		since, known := ref.restingFrom[m.Activation]
		if !known {
			since = ref.done
		}
		resting[m.Activation] = since
		if ref.strategy != Random && ref.system.Fairness == protocol.RuleFairness && ref.done-since > int64(2*len(ref.system.Model.Rules)) {
			ref.t.Fatalf("%v has waited from round %d to round %d", m.Activation, since, ref.done)
		}
	}
	if ref.restingFrom = resting; ref.strategy != Random && ref.roundSteps >= 2*len(ref.at) {
		ref.t.Fatalf("a round is still open after %d steps", ref.roundSteps)
	}
}

func (ref *referee) enabledNodes() map[int]bool {
	nodes := map[int]bool{}
	for _, m := range ref.moves {
		nodes[m.Node] = true
	}
	return nodes
}

func (ref *referee) apply(step protocol.Step) {
	moved := map[int]bool{}
	for _, a := range step {
		i := slices.IndexFunc(ref.moves, func(m protocol.Move) bool { return m.Activation == a })
		if i < 0 || moved[a.Node] {
			ref.t.Fatalf("step %v has a rule that is not enabled, or a node twice", step)
		}
		if ref.strategy == Lazy && !ref.waitingFor[a.Node] {
			ref.t.Fatalf("step %v moves a node that the round does not wait for", step)
		}
		ref.at[a.Node], moved[a.Node] = ref.moves[i].To, true
		delete(ref.waitingFor, a.Node)
		delete(ref.restingFrom, a)
	}
	if s := ref.system.Scheduler; len(step) == 0 || s == protocol.Central && len(step) > 1 || s == protocol.Synchronous && len(step) != len(ref.enabledNodes()) {
		ref.t.Fatalf("the %s scheduler cannot take step %v", s, step)
	}
	if !ref.at.Equal(ref.config()) {
		ref.t.Fatalf("step %v leads to %v, not %v", step, ref.at, ref.config())
	}
	ref.total, ref.roundSteps = Effort{ref.done + 1, ref.total.Steps + 1, ref.total.Moves + int64(len(step))}, ref.roundSteps+1
}

func (ref *referee) checkResult(got Result) {
	want, since := got, Effort{}
	want.Lapses, want.LongestSpell = 0, 0
	for i := 1; i < len(ref.inside); i++ {
		if ref.inside[i] && !ref.inside[i-1] {
			since = ref.efforts[i]
		} else if !ref.inside[i] && ref.inside[i-1] {
			want.Lapses, want.LongestSpell = want.Lapses+1, max(want.LongestSpell, ref.efforts[i].Rounds-since.Rounds)
		}
	}
	switch inside, silent := ref.inside[len(ref.inside)-1], len(ref.moves) == 0; {
	case inside && silent:
		want.Ending, want.Effort = Silent, since
	case silent:
		want.Ending, want.Effort = Deadlock, ref.total
	case inside && ref.done == since.Rounds+got.Window:
		want.Ending, want.Effort = Stable, since
	case !inside && ref.done >= got.MaxRounds:
		want.Ending, want.Effort = Limit, ref.total
	default:
		ref.t.Fatalf("the run stopped for no reason: %+v", got)
	}
	if got != want {
		ref.t.Fatalf("got %+v\nwant %+v", got, want)
	}
}

func refereed(t *testing.T, system protocol.System, target *protocol.Condition, strategy string, seed uint64) (*referee, Result) {
	r := runnerOf(t, system, target, Strategy(strategy), seed)
	ref, result := watch(t, r), Result{Setting: Setting{Window: 8, MaxRounds: 20}}
	switch err := r.run(t.Context(), &result); {
	case err == nil && ref.fault == nil:
		ref.checkResult(result)
	case err == nil || ref.fault == nil || !strings.Contains(err.Error(), ref.fault.Error()):
		t.Fatalf("got the error %v, want %v", err, ref.fault)
	}
	return ref, result
}

func TestRunsFollowTheSemantics(t *testing.T) { checkSemantics(t, 0, 150) }

func TestRunsStayInScopeAndWithinTheExactWorstCase(t *testing.T) { checkBounds(t, 0, 100) }

func TestManyMoreModels(t *testing.T) {
	testenv.Slow(t)
	checkSemantics(t, 1000, 600)
	checkBounds(t, 1000, 400)
}

func checkSemantics(t *testing.T, firstSeed, seeds uint64) {
	endings, lapses := map[Ending]int{}, int64(0)
	for seed := firstSeed; seed < firstSeed+seeds; seed++ {
		system, text := randmodel.Small(seed)
		if seed%3 == 0 {
			// On a wider ring the target is more than the first few terms of its chain.
			var in *protocol.Instance
			in, text = randmodel.Wide(seed)
			wider, err := in.Model.On(protocol.NewRing(9), nil)
			if err != nil {
				t.Fatal(err)
			}
			system.Instance = wider
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Log(text)
			for _, strategy := range Strategies {
				_, result := refereed(t, system, system.Model.Predicates[seed%2], strategy, seed)
				endings[result.Ending]++
				lapses += result.Lapses
			}
		})
	}
	for _, ending := range []Ending{Stable, Silent, Deadlock, Limit, ""} {
		if endings[ending] < 10 || lapses < 10 {
			t.Errorf("too few cases of some kind: %v, and %d lapses", endings, lapses)
		}
	}
}

func TestBundledModelsFollowTheSemantics(t *testing.T) {
	for _, name := range []string{"cle", "cle-paper", "kstate", "three-state", "matching"} {
		system := planOf(t, load(t, name), 7).Systems[0]
		for i, target := range system.Model.Predicates {
			refereed(t, system, target, Strategies[i%len(Strategies)], 1)
		}
	}
}

func checkBounds(t *testing.T, firstSeed, seeds uint64) {
	compared, reached := 0, 0
	for seed := firstSeed; seed < firstSeed+seeds; seed++ {
		system, text := randmodel.Small(seed)
		scope, err := naive.Explore(system)
		if err != nil {
			continue
		}
		claim, err := system.Model.Claim("reaches")
		if err != nil {
			t.Fatal(err)
		}
		var exact protocol.Outcome
		keep := func(_ *protocol.Claim, o protocol.Outcome) { exact = o }
		if _, err := explore.Check(t.Context(), system, []*protocol.Claim{claim}, explore.Options{Rounds: true, Workers: 1}, keep); err != nil {
			continue // the goal is a model error somewhere
		}
		for i := range 6 {
			ref, _ := refereed(t, system, claim.Q, Strategies[i%len(Strategies)], uint64(i))
			if first := ref.firsts[len(ref.firsts)-1]; !slices.ContainsFunc(scope.Configs, first.Equal) {
				t.Fatalf("seed %d: %v is outside the scope %v\n%s", seed, first, system.Scope, text)
			}
			if exact.Verdict != protocol.Holds {
				continue
			}
			effort := ref.total
			if at := slices.Index(ref.inside, true); at >= 0 {
				effort = ref.efforts[at]
			}
			if effort.Rounds > int64(*exact.WorstRounds) || effort.Steps > int64(*exact.WorstSteps) {
				t.Fatalf("seed %d: %+v exceeds %d rounds or %d steps\n%s", seed, effort, *exact.WorstRounds, *exact.WorstSteps, text)
			}
			if compared++; effort.Rounds > 0 && effort.Rounds == int64(*exact.WorstRounds) {
				reached++
			}
		}
	}
	if compared < 100 || reached < 10 {
		t.Errorf("only %d runs were compared, and %d met the worst case", compared, reached)
	}
}

func TestFaultsChangeThatManyVariables(t *testing.T) {
	model := parse(t, "var x : 0..3 var y : bool var z : 0..0 rule R when false { x := 0 } start s { x := 0; y := false; z := 0 } claim c: eventually always true")
	plan := planOf(t, model, 5)
	for asked, want := range map[int]int{1: 1, 4: 4, 99: 10} {
		plan.Systems[0].Scope = protocol.Scope{Start: "s", Faults: asked}
		ref, result := refereed(t, plan.Systems[0], plan.Target, "random", 1)
		changed := slices.DeleteFunc(slices.Concat(ref.firsts[1]...), func(digit int) bool { return digit == 0 })
		if len(changed) != want || result.Faults != want {
			t.Errorf("%d faults changed %d variables and report %d, want %d", asked, len(changed), result.Faults, want)
		}
	}
}
