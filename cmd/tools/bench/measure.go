//go:build unix

package main

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"cleck/cmd/internal/summary"
	"cleck/cmd/tools/internal/tool"
	"cleck/protocol"
)

// command is one way to call cleck.
type command struct {
	args    string // separated by spaces; --json is added
	oneCore bool   // also keeps Go's runtime to one core
	store   string // the folder for --store, if any; each run starts without it
}

func check(args string) command {
	return command{args: "check " + args}
}

// String is the command as a user would type it.
func (c command) String() string {
	words := append(c.environment(), "cleck")
	words = append(words, c.arguments()...)
	return strings.Join(words, " ")
}

func (c command) environment() []string {
	if c.oneCore {
		return []string{"GOMAXPROCS=1"}
	}
	return nil
}

func (c command) arguments() []string {
	arguments := strings.Fields(c.args)
	if c.store != "" {
		arguments = append(arguments, "--store", c.store)
	}
	return arguments
}

// measurement is one run of a program.
type measurement struct {
	tool.Process
	storeBytes int64 // what a command with a store left on disk
}

// runner runs a program once.
type runner func() (measurement, error)

// runner runs the command with one build of cleck.
func (c command) runner(w *tool.Workspace, program string) runner {
	return func() (measurement, error) {
		process, err := w.Run(c.environment(), program, append(c.arguments(), "--json")...)
		if err != nil {
			return measurement{}, err
		}
		fmt.Fprintf(os.Stderr, "%8s  %s %s\n", tool.Seconds(process.Wall), program, c.args)
		m := measurement{Process: process}
		if c.store == "" {
			return m, nil
		}
		m.storeBytes, err = folderBytes(w.Path(c.store))
		if err != nil {
			return measurement{}, fmt.Errorf("%w, after %w", err, process.Failure())
		}
		return m, os.RemoveAll(w.Path(c.store))
	}
}

func folderBytes(dir string) (int64, error) {
	var total int64
	err := filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		if err != nil {
			return err
		}
		total += info.Size()
		return nil
	})
	return total, err
}

// fastest returns the fastest run of each program, since noise only ever adds time. The programs take turns, so that
// a drift in the machine's speed meets them all. Short runs are repeated, and long ones are not.
func fastest(runners ...runner) ([]measurement, error) {
	const maxRounds = 5
	budget := time.Duration(len(runners)) * 10 * time.Second

	best := make([]measurement, len(runners))
	var spent time.Duration
	for round := range maxRounds {
		var bestRound time.Duration // the least that another round would take
		for i, run := range runners {
			m, err := run()
			if err != nil {
				return nil, err
			}
			if round == 0 || m.Wall < best[i].Wall {
				best[i] = m
			}
			spent += m.Wall
			bestRound += best[i].Wall
		}
		if spent+bestRound >= budget {
			break
		}
	}
	return best, nil
}

// inTurns returns all runs of each program, of some rounds in which they take turns.
func inTurns(rounds int, runners ...runner) ([][]measurement, error) {
	runs := make([][]measurement, len(runners))
	for range rounds {
		for i, run := range runners {
			m, err := run()
			if err != nil {
				return nil, err
			}
			runs[i] = append(runs[i], m)
		}
	}
	return runs, nil
}

// medians returns the median run of each program, of an odd number of rounds in which they take turns.
func medians(rounds int, runners ...runner) ([]measurement, error) {
	runs, err := inTurns(rounds, runners...)
	if err != nil {
		return nil, err
	}
	middle := make([]measurement, len(runners))
	for i := range runs {
		slices.SortFunc(runs[i], func(a, b measurement) int { return cmp.Compare(a.Wall, b.Wall) })
		middle[i] = runs[i][rounds/2]
	}
	return middle, nil
}

// benchmark is what the tables share, so that no command is measured twice.
type benchmark struct {
	measured map[command]measurement // with the working tree's cleck
}

func newBenchmark() *benchmark {
	return &benchmark{measured: map[command]measurement{}}
}

// measure times a command with the working tree's cleck.
func (b *benchmark) measure(w *tool.Workspace, c command) (measurement, error) {
	if m, known := b.measured[c]; known {
		return m, nil
	}
	best, err := fastest(c.runner(w, tool.Cleck))
	if err != nil {
		return measurement{}, err
	}
	b.measured[c] = best[0]
	return best[0], nil
}

// measuredCheck is a run of "cleck check" that decided every claim.
type measuredCheck struct {
	measurement
	results *summary.Summary
}

// measureCheck times a check. It must decide every claim, since giving up is always quick.
func (b *benchmark) measureCheck(w *tool.Workspace, c command) (measuredCheck, error) {
	m, err := b.measure(w, c)
	if err != nil {
		return measuredCheck{}, err
	}
	return decided(c, m)
}

// decided reads the results of a check, and fails if any claim is unknown.
func decided(c command, m measurement) (measuredCheck, error) {
	results, err := m.Summary()
	if err != nil {
		return measuredCheck{}, err
	}
	for _, claim := range results.Claims {
		if claim.Verdict == protocol.Unknown {
			return measuredCheck{}, fmt.Errorf("%v: %s is unknown", c, claim.Name)
		}
	}
	return measuredCheck{measurement: m, results: results}, nil
}
