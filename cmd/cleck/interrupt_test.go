//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// phase is a command at one point of its work. It runs in a scene, whose files it must leave as they are.
type phase struct {
	name    string
	command string       // the arguments, with spaces between them
	reach   func(*scene) // returns once the command is in the phase
	stalled bool         // standard output is a full pipe that nobody reads
	stdout  string       // or else it may be a file of the scene, such as "pipe"
	slow    bool         // it takes seconds to reach

	status status       // if not statusUndecided
	output string       // a part of what it prints, on either stream, if not "interrupted"
	writes []string     // the files and folders that it may make or change
	after  func(*scene) // further checks, if any
}

const (
	endlessRuns = "simulate pipe --max-rounds 1000000000000 --window 1000000000000 --workers 1 --csv good --plot good.svg"
	manyStates  = "-n 12 --from zero+faults:6 --engine explicit"
	smallSweep  = "slurm kstate -n 4 --ids all --shards 2 --dir sweep"
)

var phases = []phase{
	{name: "reading its model", command: "check pipe --save good", reach: reads("pipe")},
	{name: "reading a baseline", command: "check kstate --against pipe --save good", reach: reads("pipe")},
	{name: "unfolding", command: "check pipe -n 40 --save good", reach: hasRead("slow.ring")},
	{name: "listing scope all", command: "check pipe -n 10 --set K=8 --claim closure --engine explicit --save good",
		reach: hasRead("kstate.ring")},
	{name: "listing in RAM", command: "check pipe " + manyStates + " --save good", reach: hasRead("kstate.ring")},
	{name: "listing through a temporary store", command: "check kstate " + manyStates + " --memory 1MiB",
		reach: makes("cleck-store-*")},
	{name: "listing through a store", command: "check kstate " + manyStates + " --store s", reach: makes("s/*/*.vlog"),
		writes: []string{"s"}, after: succeeds("check kstate --store s")},
	{name: "solving", command: "check cle -n 8 --save good", reach: prints("so far: tef_"), slow: true},
	{name: "certifying", command: "check cle -n 8 --certify", reach: prints("so far: tef_"), slow: true},
	{name: "iterating on BDDs", command: "check kstate -n 12 --engine symbolic", reach: prints("so far: closure")},
	{name: "keeping a failure", command: "check wrong.ring -n 12 --engine symbolic --traces t",
		reach: makes("t/wrong.json"), status: statusFails, writes: []string{"t"},
		after: succeeds("replay t/wrong.json")},
	{name: "sweeping", command: "check pipe -n 10 --ids all --save good", reach: hasRead("kstate.ring")},
	{name: "covering", command: "check pipe -n 10 --set K=8 --engine explicit --claim closure --coverage",
		reach: hasRead("kstate.ring")},
	{name: "printing", command: "check kstate --save good", reach: hasStarted, stalled: true},
	{name: "opening a pipe", command: "check kstate --save pipe", reach: prints("2 hold")},

	{name: "reading a model", command: "diff kstate pipe", reach: reads("pipe")},
	{name: "unfolding", command: "diff spin.ring pipe -n 40 --claim c --scheduler central --engine explicit",
		reach: hasRead("slow.ring")},
	{name: "listing", command: "diff kstate pipe " + manyStates, reach: hasRead("edited.ring")},
	{name: "solving", command: "diff kstate pipe -n 14 --engine symbolic", reach: hasRead("edited.ring")},
	{name: "sweeping", command: "diff kstate pipe -n 10 --ids all", reach: hasRead("edited.ring")},
	{name: "opening a pipe", command: "diff kstate edited.ring --report pipe", reach: prints("Answer")},

	{name: "reading its model", command: "lint pipe", reach: reads("pipe")},
	{name: "printing", command: "lint kstate", reach: hasStarted, stalled: true},

	{name: "opening its model", command: "eval pipe configs.json", reach: hasStarted},
	{name: "reading its model", command: "eval pipe configs.json", reach: reads("pipe")},
	{name: "reading a file", command: "eval kstate pipe", reach: reads("pipe")},
	{name: "reading standard input", command: "eval kstate -", reach: readsStdin},
	{name: "evaluating", command: "eval slow.ring configs.json --json", reach: prints("Slow")},
	{name: "printing", command: "eval spin.ring configs.json", reach: hasStarted, stalled: true},

	{name: "reading its trace", command: "replay pipe", reach: reads("pipe")},
	{name: "reading its model", command: "replay spin.json --model pipe", reach: reads("pipe")},
	{name: "replaying", command: "replay pipe", reach: hasRead("slow.json")},
	{name: "replaying on another model", command: "replay spin.json --model pipe", reach: hasRead("slow.ring")},
	{name: "printing", command: "replay pipe", reach: hasRead("spin.json"), stalled: true},

	{name: "reading its trace", command: "trace pipe -o good", reach: reads("pipe")},
	{name: "writing text", command: "trace slow.json -o good", reach: makes(".cleck-*")},
	{name: "writing a picture", command: "trace slow.json -o good.svg", reach: makes(".cleck-*")},
	{name: "writing through a link", command: "trace slow.json -o link", reach: makes(".cleck-*")},
	{name: "writing to a pipe", command: "trace spin.json --format itf -o pipe", reach: fills("pipe")},
	{name: "printing", command: "trace pipe --format itf", reach: hasRead("spin.json"), stalled: true},

	{name: "reading its model", command: "export pipe --format promela -o good", reach: reads("pipe")},
	{name: "making Promela", command: "export pipe -n 40 --format promela -o good", reach: hasRead("slow.ring")},
	{name: "making AIGER", command: "export pipe -n 40 --format aiger -o good", reach: hasRead("slow.ring")},
	{name: "making DIMACS", command: "export pipe --steps 1000000 --format dimacs -o good",
		reach: hasRead("spin.ring")},
	{name: "seeking lassos", command: "export cle -n 6 --claim tef_one_round --format aiger -o good",
		reach: hasStarted},
	{name: "opening a pipe", command: "export spin.ring --format aiger -o pipe", reach: hasStarted},
	{name: "printing", command: "export pipe --format dimacs", reach: hasRead("spin.ring"), stalled: true},

	{name: "reading its model", command: endlessRuns, reach: reads("pipe")},
	{name: "unfolding", command: endlessRuns + " -n 40", reach: hasRead("slow.ring"), output: "interrupted: 10 runs"},
	{name: "running", command: endlessRuns, reach: hasRead("spin.ring"), output: "good.svg is left as it was"},
	{name: "opening a pipe", command: "simulate kstate --csv pipe", reach: prints("10 of 10")},
	{name: "printing", command: "simulate kstate --csv new.csv", reach: hasStarted, stalled: true,
		writes: []string{"new.csv"}, after: hasLines("new.csv", 11)},

	{name: "reading its model", command: "slurm pipe --ids all --shards 2 --dir sweep", reach: reads("pipe")},
	{name: "reading results", command: "slurm kstate --ids all --shards 2 --dir .", reach: reads("shard-0.json")},
	{name: "printing", command: smallSweep + " --print", reach: hasStarted, stalled: true},
	{name: "submitting", command: smallSweep, reach: reads("pipe"), output: "not all submitted: interrupted",
		writes: []string{"sweep"}, after: nobodyReads("pipe")},

	{name: "reading a shard", command: "merge pipe --save good", reach: reads("pipe")},
	{name: "opening a pipe", command: "merge only-shard.json --save pipe", reach: hasStarted},
	{name: "printing", command: "merge pipe", reach: hasRead("only-shard.json"), stalled: true},

	{name: "printing", command: "models cle", reach: hasStarted, stalled: true},
	{name: "printing", command: "completion bash", reach: hasStarted, stalled: true},
	{name: "reading a model", command: "completion --words -- check pipe --claim c", reach: reads("pipe")},
}

// spinModel never stops. The claim of slowModel takes a million operations in each configuration of wideRing nodes.
const (
	wideRing  = 20
	spinModel = `var x : bool
rule Stay when true {}
claim c: true leadsto exists(v in V: v.x) within 2000 steps
`
	slowModel = `var x : bool
rule Stay when true {}
predicate Slow = exists(a in V: exists(b in V: exists(c in V: exists(d in V:
  a.x and b.x and c.x and d.x and a.id + b.id + c.id + d.id > 0))))
claim c: true leadsto Slow within 2000 steps
`
)

// sceneFiles gives the text of each file that a scene starts with. It also has the named pipes "pipe" and
// "shard-0.json", and "link", which leads to "good".
func sceneFiles(t *testing.T) map[string]string {
	shard := start(t, t.TempDir(), "check", "kstate", "--ids", "all", "--shard", "0/1", "--json").expect(t, statusOK)
	return map[string]string{
		"good":            "what the user had",
		"good.svg":        "what the user had drawn",
		"kstate.ring":     `extends "kstate"`,
		"wrong.ring":      `extends "kstate" claim wrong: always Legit`,
		"edited.ring":     `extends "kstate" param K = n + 1`,
		"spin.ring":       spinModel,
		"slow.ring":       slowModel,
		"spin.json":       standingTrace(spinModel, wideRing),
		"slow.json":       standingTrace(slowModel, wideRing),
		"configs.json":    jsonList(200, `{"nodes":`+blankConfig(wideRing)+`}`),
		"only-shard.json": shard,
		"sbatch":          "#!/bin/sh\nexec cat pipe\n", // it waits, as for a controller that is down
	}
}

func jsonList(length int, element string) string {
	return "[" + strings.Join(slices.Repeat([]string{element}, length), ",") + "]"
}

func blankConfig(n int) string {
	return jsonList(n, `{"x":false}`)
}

// standingTrace is the counterexample to claim c in which nothing changes.
func standingTrace(model string, n int) string {
	const steps = 2000
	ids, _ := json.Marshal(protocol.NewRing(n).IDs) // numbers cannot fail
	configs := jsonList(steps+1, blankConfig(n))
	const format = `{"format": 1, "claim": "c", "kind": "bound", "ids": %s, "from": "all", "scheduler": "central",
		"fairness": "none", "steps": %s, "configurations": %s, "sources": [{"name": "m", "text": %q}]}`
	return fmt.Sprintf(format, ids, jsonList(steps, `[{"node":0,"rule":"Stay"}]`), configs, model)
}

func TestEveryPhaseEndsSoonAfterASignal(t *testing.T) {
	files := sceneFiles(t)
	for i, p := range phases {
		// The two signals take one path, so the quick tests let them take turns.
		signals := []syscall.Signal{syscall.SIGINT, syscall.SIGTERM}
		if os.Getenv("CLECK_SLOW") == "" {
			signals = signals[i%2 : i%2+1]
		}
		verb, _, _ := strings.Cut(p.command, " ")
		for _, signal := range signals {
			t.Run(fmt.Sprintf("%s/%s/%v", verb, p.name, signal), func(t *testing.T) {
				if p.slow {
					testenv.Slow(t)
				}
				t.Parallel()
				// On a busy machine a signal may come before the program is ready for one, which tests nothing.
				for pause := 100 * time.Millisecond; pause < 5*time.Second; pause *= 3 {
					if s := newScene(t, files, pause); s.interrupt(p, signal) {
						return
					}
				}
				t.Error("the signal killed it")
			})
		}
	}
}

func TestSecondCtrlCDoesNotWait(t *testing.T) {
	s := newScene(t, nil, 0)
	s.start(phase{command: "simulate kstate --csv pipe"})
	prints("10 of 10")(s)
	waitFor(t, "the end", func() bool {
		_ = s.cmd.Process.Signal(os.Interrupt) // it may have ended
		return s.hasEnded()
	})
	if got := status(s.cmd.ProcessState.ExitCode()); got != statusAborted {
		t.Errorf("exit status %d", got)
	}
}
