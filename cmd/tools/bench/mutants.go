//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"cleck/cmd/tools/internal/tool"
	"cleck/internal/testkit/mutants"
	"cleck/protocol"
)

const (
	mutantSeed  = 1
	mutantCount = 30
	// mutantCheck has a time limit because the claims that do not fail may have too many states to list.
	mutantCheck = "-n 8 --from start --timeout 4s"
)

// widerChecks are tried in turn on a mutant that survives, until one catches it.
var widerChecks = []string{
	"-n 4 --from start+faults:1 --timeout 5s",
	"-n 4 --claim tef_one_round,tef_closed,cf_closed,ief_closed,le_closed --timeout 5s",
	"-n 5 --from start+faults:1 --timeout 10s",
	"-n 3 --timeout 40s",
}

// mutantsTable gives, for each of some random edits of cle, the time to the first counterexample or to all verdicts.
func (b *benchmark) mutantsTable(w *tool.Workspace) (tool.Table, error) {
	drawn, err := mutants.Draw("cle", mutantSeed, mutantCount)
	if err != nil {
		return nil, err
	}
	table := tool.Table{{"Declaration", "Edit", "Answer", "Time", "A survivor is caught by"}}
	var times []time.Duration
	caught := 0
	for _, mutant := range drawn {
		if err := w.Write("mutant.ring", mutant.Text); err != nil {
			return nil, err
		}
		first, err := checkMutant(w, mutantCheck)
		if err != nil {
			return nil, err
		}
		times = append(times, first.after)
		later := ""
		if first.caught {
			caught++
		} else {
			later, err = catchSurvivor(w)
		}
		if err != nil {
			return nil, err
		}
		edit := tool.Code(mutant.From) + " to " + tool.Code(mutant.To)
		table.Add(tool.Code(mutant.Declaration.Name), edit, first.text, tool.Seconds(first.after), later)
	}
	slices.Sort(times)
	median := (times[(len(times)-1)/2] + times[len(times)/2]) / 2
	spread := fmt.Sprintf("**median %s, slowest %s**", tool.Seconds(median), tool.Seconds(times[len(times)-1]))
	table.Add("**All**", "", fmt.Sprintf("**%d of %d caught**", caught, len(drawn)), spread, "")
	return table, nil
}

// mutantAnswer is the first thing that a check says against a mutant, or else its totals.
type mutantAnswer struct {
	caught bool
	text   string
	after  time.Duration
}

func checkMutant(w *tool.Workspace, flags string) (mutantAnswer, error) {
	const traces = "traces"
	if err := os.RemoveAll(w.Path(traces)); err != nil {
		return mutantAnswer{}, err
	}
	watch := watchForTrace(w.Path(traces))
	run, err := check("mutant.ring --traces "+traces+" "+flags).runner(w, tool.Cleck)()
	claim, after := watch()
	if err != nil {
		return mutantAnswer{}, err
	}
	if isModelError(run.Process) {
		return mutantAnswer{caught: true, text: "model error", after: min(after, run.Wall)}, nil
	}
	results, err := run.Summary()
	if err != nil {
		return mutantAnswer{}, err
	}
	if results.Verdict() == protocol.Fails {
		return mutantAnswer{caught: true, text: tool.Code(claim) + " fails", after: min(after, run.Wall)}, nil
	}
	_, verdicts, counted := strings.Cut(results.Totals(), ": ")
	if !counted {
		verdicts = results.Totals()
	}
	return mutantAnswer{caught: strings.Contains(verdicts, "vacuous"), text: verdicts, after: run.Wall}, nil
}

// watchForTrace returns a function that ends the watch. It gives the claim of the first trace to appear in a folder,
// and the time until then; or no claim, and the time until the end.
func watchForTrace(dir string) func() (claim string, after time.Duration) {
	began := time.Now()
	stop := make(chan struct{})
	found := make(chan string)
	var after time.Duration
	go func() {
		for stopped := false; ; {
			paths, _ := filepath.Glob(filepath.Join(dir, "*.json")) // the pattern is well formed
			after = time.Since(began)
			if len(paths) > 0 {
				found <- strings.TrimSuffix(filepath.Base(paths[0]), ".json")
				return
			}
			if stopped {
				found <- ""
				return
			}
			select {
			case <-stop:
				stopped = true
			case <-time.After(5 * time.Millisecond):
			}
		}
	}()
	return func() (string, time.Duration) {
		close(stop)
		claim := <-found
		return claim, after
	}
}

func catchSurvivor(w *tool.Workspace) (string, error) {
	run, err := command{args: "diff cle mutant.ring -n 8 --from start --timeout 10s"}.runner(w, tool.Cleck)()
	if err != nil {
		return "", err
	}
	diff, err := readDiff(run.Process)
	if err != nil {
		return "", err
	}
	if diff.SameBehaviour {
		return "nothing: `diff` proves the same behaviour", nil
	}
	for _, flags := range widerChecks {
		answer, err := checkMutant(w, flags)
		if err != nil {
			return "", err
		}
		if answer.caught {
			shown, _, _ := strings.Cut(flags, " --claim")
			shown, _, _ = strings.Cut(shown, " --timeout")
			return tool.Code(shown) + ": " + answer.text, nil
		}
	}
	return "none of these checks", nil
}
