package counterexamples

import (
	"bytes"
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"cleck/protocol"
)

var update = flag.Bool("update", false, "rewrite the expected outputs")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// golden compares a text with a committed file.
func golden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if want := strings.ReplaceAll(string(must(os.ReadFile(path))), "\r\n", "\n"); got != want {
		t.Errorf("%s differs (-update rewrites it); got\n%s", path, got)
	}
}

func render(t *testing.T, trace *Trace, format string) string {
	t.Helper()
	var out bytes.Buffer
	if err := trace.Render(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantRejection(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*Rejection](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v (%[1]T), want a rejection with %q", err, want)
	}
}

func systemOf(model *protocol.Model, n int, scope string) protocol.System {
	system := must(model.On(protocol.NewRing(n), nil)).System()
	system.Scope = must(protocol.ParseScope(scope))
	return system
}

// extend returns a run with one more step.
func extend(run protocol.Run, moves []protocol.Move) protocol.Run {
	next, step := run.Configs[len(run.Steps)].Clone(), protocol.Step{}
	for _, move := range moves {
		next[move.Node], step = move.To, append(step, move.Activation)
	}
	return protocol.Run{Configs: append(slices.Clip(run.Configs), next), Steps: append(slices.Clip(run.Steps), step), Origin: run.Origin}
}

// walk runs from a configuration. Each step lists the nodes that fire their first enabled rule.
func walk(in *protocol.Instance, first protocol.Config, steps ...[]int) protocol.Run {
	run := protocol.Run{Configs: []protocol.Config{first}}
	for i, nodes := range steps {
		var moves []protocol.Move
		for _, node := range nodes {
			moves = append(moves, must(in.At(run.Configs[i]).Moves(node))[0])
		}
		run = extend(run, moves)
	}
	return run
}

// randomStep is a step that the scheduler allows, or nil in a deadlock. It passes over nodes with a model error.
func randomStep(system protocol.System, config protocol.Config, random *rand.Rand) []protocol.Move {
	var step []protocol.Move
	for node := range config {
		if moves, _ := system.At(config).Moves(node); moves != nil {
			step = append(step, moves[random.IntN(len(moves))])
		}
	}
	for len(step) > 1 && (system.Scheduler == protocol.Central || system.Scheduler == protocol.Distributed && random.IntN(3) == 0) {
		at := random.IntN(len(step))
		step = slices.Delete(step, at, at+1)
	}
	return step
}

func traceOf(system protocol.System, claim string, kind protocol.Kind, run protocol.Run) *Trace {
	return &Trace{system, must(system.Model.Claim(claim)), protocol.Counterexample{Run: run, Kind: kind, Minimal: true}}
}

var paperModel = sync.OnceValues(func() (*protocol.Model, error) { return protocol.Load("cle-paper") })

// paperLasso is the loop in which the printed CLE starts and resets for ever.
func paperLasso(n int, claim string) *Trace {
	system := systemOf(must(paperModel()), n, "reset")
	all := make([]int, n)
	for node := range all {
		all[node] = node
	}
	return traceOf(system, claim, protocol.LassoKind, walk(system.Instance, must(system.Start("reset")), all, all, []int{0}))
}

// counter has a trace of every kind. Nothing reads or writes spare.
const counter = `protocol counter
ring oriented
fairness node
var x : 0..3
var spare : ⊥ | -2..2
def Small(v) = v.x < 2
rule Up when Small(v) { x := v.x + 1 }
rule Wrap when v.x == 2 and v.index == 0 { x := 0 }
rule Idle when v.x == 2 and v.index == 0 { x := 2 }
start zero { x := 0; spare := ⊥ }
predicate Low = forall(v in V: Small(v))
predicate Full = exists(v in V: v.x == 3)
claim stays: closed Low
claim low: always Low
claim fills: Low leadsto Full
claim quickly: Low leadsto Full within 2 rounds
claim soon: Low leadsto Full within 2 steps
claim at_once: Low leadsto Full within 0 steps
claim settles: eventually always Low
`

func counterSystem(scope string) protocol.System {
	return systemOf(must(protocol.Parse("counter.ring", counter)), 3, scope)
}

func counts(x ...int) protocol.Config {
	var config protocol.Config
	for _, digit := range x {
		config = append(config, []int{digit, 0})
	}
	return config
}

// fixtures builds true counterexamples afresh, so that a test may spoil them.
func fixtures() map[string]*Trace {
	zero, all, faulty := counterSystem("zero"), counterSystem("all"), counterSystem("zero+faults:1")
	on := func(system protocol.System, claim string, kind protocol.Kind, first protocol.Config, steps ...[]int) *Trace {
		return traceOf(system, claim, kind, walk(system.Instance, first, steps...))
	}
	traces := map[string]*Trace{
		"step":     on(zero, "stays", protocol.StepKind, counts(0, 0, 0), []int{1}, []int{1}),
		"deadlock": on(all, "settles", protocol.DeadlockKind, counts(3, 2, 2)),
		"rounds":   on(zero, "quickly", protocol.BoundKind, counts(0, 0, 0), []int{0, 1}, []int{2}, []int{0, 1, 2}),
		"steps":    on(zero, "soon", protocol.BoundKind, counts(0, 0, 0), []int{0}, []int{1}),
		"at-once":  on(zero, "at_once", protocol.BoundKind, counts(0, 0, 0)),
		"stem":     on(zero, "fills", protocol.LassoKind, counts(0, 0, 0), []int{1, 2}, []int{1, 2}, []int{0}, []int{0}, []int{0}),
		"faults":   on(faulty, "low", protocol.StateKind, counts(1, 3, 0)),
		"paper":    paperLasso(3, "cf_attracts"),
	}
	traces["stem"].Loop = 2
	traces["faults"].Origin = new(walk(faulty.Instance, counts(0, 0, 0), []int{0}))
	return traces
}
