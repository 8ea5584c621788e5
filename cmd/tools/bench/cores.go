//go:build unix

package main

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"cleck/cmd/tools/internal/tool"
)

// coresRounds is how often each time of the table is measured, by program. One round leaves a ratio uncertain by a
// tenth, and this build's is near its aim. The release is only there for comparison.
var coresRounds = map[string]int{releasedCleck: 5, tool.Cleck: 40}

// coresTable compares what a second worker gains with what a second process does. Two cores share caches and memory,
// and may be two threads of one core, so even processes that share nothing gain less than 2.
func (b *benchmark) coresTable(w *tool.Workspace) (tool.Table, error) {
	return compareCores(w, "cle -n 5 --from start+faults:1", "cle -n 6 --from start+faults:1 --claim theorem")
}

func compareCores(w *tool.Workspace, checks ...string) (tool.Table, error) {
	if err := buildRelease(w); err != nil {
		return nil, err
	}
	table := tool.Table{{
		"Run", "Build", "One worker", "Two workers", "Two processes at once",
		"Gain of workers", "Gain of processes", "Workers' gain over processes'",
	}}
	for _, args := range checks {
		for _, build := range builds {
			cells, err := measureCores(w, build.program, args)
			if err != nil {
				return table, err
			}
			table.Add(slices.Concat([]string{tool.Code(check(args).String()), build.name}, cells)...)
		}
	}
	return table, nil
}

// measureCores gives the times and the gains of one row.
func measureCores(w *tool.Workspace, program, args string) ([]string, error) {
	oneWorker := check(args + " --workers 1")
	oneWorker.oneCore = true
	twoWorkers := check(args + " --workers 2")
	alone := oneWorker.runner(w, program)
	runs, err := inTurns(coresRounds[program], alone, twoWorkers.runner(w, program), twiceAtOnce(alone))
	if err != nil {
		return nil, err
	}
	first := runs[0][0]
	if _, err := decided(oneWorker, first); err != nil {
		return nil, err
	}
	for _, run := range slices.Concat(runs...) {
		if run.Stdout != first.Stdout {
			return nil, fmt.Errorf("the results of %s differ:\n%s%s", args, first.Stdout, run.Stdout)
		}
	}
	one := geometricMean(runs[0])
	two := geometricMean(runs[1])
	pair := geometricMean(runs[2])
	perProcess := pair / 2 // the pair does the work twice
	share := perProcess.Seconds() / two.Seconds()
	return []string{
		tool.Seconds(one), tool.Seconds(two), tool.Seconds(pair), ratio(one, two), ratio(one, perProcess),
		fmt.Sprintf("%.3f ± %.3f", share, share*relativeError(runs[2], runs[1])),
	}, nil
}

// twiceAtOnce runs two copies of a program side by side, and gives the measurement of the slower.
func twiceAtOnce(run runner) runner {
	return func() (measurement, error) {
		var second measurement
		var secondErr error
		var running sync.WaitGroup
		running.Go(func() { second, secondErr = run() })
		first, firstErr := run()
		running.Wait()
		if err := errors.Join(firstErr, secondErr); err != nil {
			return measurement{}, err
		}
		if first.Stdout != second.Stdout {
			return measurement{}, fmt.Errorf("two runs of %v differ:\n%s%s", first.Args, first.Stdout, second.Stdout)
		}
		if second.Wall > first.Wall {
			return second, nil
		}
		return first, nil
	}
}
