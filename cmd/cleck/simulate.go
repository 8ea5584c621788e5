package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"cleck/cmd/internal/simulate"
	"cleck/cmd/internal/summary"
	"cleck/internal/base/textfile"
	"cleck/protocol"
)

var simulateCommand = command{
	name: "simulate", operands: "MODEL", summary: "Measure seeded runs on rings too large to check",
	examples: []string{
		"cleck simulate kstate -n 50",
		"cleck simulate cle -n 64 --seed 1 --from start+faults:3",
		"cleck simulate cle -n 8,16,32,64 --ids shuffled --strategy random,lazy --csv runs.csv --plot rounds.svg",
	},
	define: func(flags *pflag.FlagSet) action {
		s := &simulateFlags{}
		s.define(flags)
		flags.Lookup("nodes").Usage = "the `SIZES` of the rings, such as 50 or 8,16,32 (default 3, or as many as --ids)"
		flags.Lookup("ids").Usage = "the `IDS` in order, such as 5,1,7, or shuffled for a new order of 1..n in each run (default 1..n)"
		flags.Lookup("ports").Usage = "`DIGITS`, with a 1 for each node whose ports are swapped, or shuffled for new ones in each run"
		flags.Lookup("from").Usage = "`SCOPES`, with commas: all for random configurations, a start's NAME, or NAME+faults:K"
		flags.StringVar(&s.strategies, "strategy", string(simulate.Random), "`NAMES`, with commas: random, or the fair adversaries lazy and starve")
		flags.StringVar(&s.target, "target", "", "the predicate's `NAME` (default that of eventually always, or else the goal of the last leadsto)")
		flags.Uint64Var(&s.seed, "seed", 1, "the `NUMBER` that seeds the first run; each further run takes the next")
		flags.StringVar(&s.runs, "runs", "10", "the `NUMBER` of runs for each size, scope and strategy; or one for each size, such as 20,5,1")
		flags.Int64Var(&s.window, "window", 0, "the `ROUNDS` for which the target must stay true (default 2 n log n)")
		flags.Int64Var(&s.maxRounds, "max-rounds", 0, "give a run up once the target is false after these `ROUNDS` (default 50 n log² n)")
		flags.IntVar(&s.workers, "workers", 0, "the `NUMBER` of threads (default one a core)")
		flags.DurationVar(&s.timeout, "timeout", 0, "interrupt the remaining runs after this `TIME`, such as 90s or 5m")
		flags.BoolVar(&s.json, "json", false, "print one JSON object")
		flags.StringVar(&s.csv, "csv", "", "write a row for each run to `FILE`, or with - in place of the table")
		flags.StringVar(&s.plot, "plot", "", "draw rounds against n in an SVG `FILE`, or with - in place of the table")
		return s.run
	},
}

type simulateFlags struct {
	systemFlags
	strategies, runs, target, csv, plot string
	seed                                uint64
	workers                             int
	window, maxRounds                   int64
	timeout                             time.Duration
	json                                bool
}

// maxSimulatedRounds is beyond any run, and leaves room to add two such numbers.
const maxSimulatedRounds = 1 << 60

func (s *simulateFlags) validate(model string) error {
	switch {
	case s.ids == "all" || s.ports == "all":
		return errors.New("simulate samples rings and cannot sweep them; write shuffled in place of all")
	case s.workers < 0 || s.workers > maxWorkers:
		return fmt.Errorf("--workers is from 1 to %d, not %d", maxWorkers, s.workers)
	case s.timeout < 0:
		return errors.New("--timeout cannot be negative")
	case min(s.window, s.maxRounds) < 0 || max(s.window, s.maxRounds) > maxSimulatedRounds:
		return errors.New("--window and --max-rounds are from 1 to 2^60")
	case s.csv != "" && filepath.Clean(s.csv) == filepath.Clean(s.plot):
		return fmt.Errorf("--csv and --plot both name %s", s.csv)
	case s.json && (s.csv == "-" || s.plot == "-"):
		return errors.New("--json takes standard output; name a file for --csv and --plot")
	}
	for _, path := range []string{s.csv, s.plot} {
		if path == "-" {
			continue
		}
		if err := cmp.Or(keepInput(model, path), textfile.CheckWritable(path)); err != nil {
			return err
		}
	}
	return nil
}

func (s *simulateFlags) simulation(name string) (simulate.Plan, error) {
	plan := simulate.Plan{Seed: s.seed, Window: s.window, MaxRounds: s.maxRounds, Workers: s.workers}
	model, err := protocol.Load(name)
	if err != nil {
		return plan, err
	}
	if plan.Runs, err = parseNumbers("--runs", s.runs); err != nil {
		return plan, err
	}
	if plan.Target, err = simulate.FindTarget(model, s.target); err != nil {
		return plan, err
	}
	for text := range strings.SplitSeq(s.from, ",") {
		scope, err := protocol.ParseScope(text)
		if err != nil {
			return plan, err
		}
		plan.Scopes = append(plan.Scopes, scope)
	}
	for text := range strings.SplitSeq(s.strategies, ",") {
		plan.Strategies = append(plan.Strategies, simulate.Strategy(strings.TrimSpace(text)))
	}
	rings := s.systemFlags
	rings.from = "all"
	if plan.ShuffleIDs = s.ids == "shuffled"; plan.ShuffleIDs {
		rings.ids = ""
	}
	if plan.ShufflePorts = s.ports == "shuffled"; plan.ShufflePorts {
		rings.ports = ""
	}
	sizes, err := rings.plans(model)
	for _, size := range sizes {
		system, err := size.System(size.Ring)
		if err != nil {
			return plan, err
		}
		plan.Systems = append(plan.Systems, system)
	}
	return plan, err
}

func (s *simulateFlags) run(ctx context.Context, ui *console, operands []string) (status, error) {
	if err := s.validate(operands[0]); err != nil {
		return statusError, err
	}
	plan, err := s.simulation(operands[0])
	if err != nil {
		return statusError, err
	}
	if plan.Progress = ui.progress(); s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.timeout)
		defer cancel()
	}
	report, err := simulate.Run(ctx, plan)
	if err != nil {
		return statusError, err
	}
	if s.json {
		printJSON(ui, report)
	} else if s.csv != "-" && s.plot != "-" {
		printSimulation(ui, report)
	}
	if s.csv != "" {
		err = ui.writeOutput(s.csv, report.WriteCSV)
	}
	if s.plot != "" {
		err = cmp.Or(err, ui.writeOutput(s.plot, report.WritePlot))
	}
	switch {
	case slices.ContainsFunc(report.Runs, func(r simulate.Result) bool { return r.Ending == simulate.Deadlock }):
		return statusFails, err
	case slices.ContainsFunc(report.Runs, func(r simulate.Result) bool { return !r.Ending.Stabilized() }):
		return statusUndecided, err
	}
	return statusOK, err
}

func printSimulation(ui *console, report *simulate.Report) {
	fmt.Fprintf(ui, "%s, target %s, %s\n\n", report.Model, report.Target, report.Conditions())
	rows := [][]string{{"n", "bits", "from", "strategy", "window", "stabilized", "lapsed", "mean steps", "mean rounds", "slowest", "÷ n log² n"}}
	for _, g := range report.Groups {
		row := []string{
			fmt.Sprint(g.N), fmt.Sprint(g.Bits), g.From, string(g.Strategy), humanize.Comma(g.Window),
			fmt.Sprintf("%d of %d", g.Stabilized, g.Runs), fmt.Sprint(g.Lapsed),
		}
		if g.Stabilized > 0 {
			row = append(row, humanize.FormatFloat("#,###.#", g.MeanSteps), humanize.FormatFloat("#,###.#", g.MeanRounds),
				humanize.Comma(g.Slowest), fmt.Sprintf("%.3g", float64(g.Slowest)/simulate.Yardstick(g.N)))
		}
		rows = append(rows, row)
	}
	printColumns(ui, rows)
	fmt.Fprintln(ui)
	for _, ending := range []simulate.Ending{simulate.Deadlock, simulate.Limit, simulate.Interrupted} {
		runs := slices.DeleteFunc(slices.Clone(report.Runs), func(r simulate.Result) bool { return r.Ending != ending })
		if len(runs) > 0 {
			fmt.Fprintf(ui, "%s: %s, left out of the means; the first after %s, with %s\n",
				ending, summary.Count(int64(len(runs)), "run"), summary.Count(runs[0].Rounds, "round"), runs[0].Flags())
		}
	}
	fmt.Fprintln(ui, "Stabilized: the target became true, and stayed so for the window of rounds or until no rule was enabled.")
	fmt.Fprintln(ui, "Lapsed: it was true and then lost. These runs are samples, and prove nothing about the others.")
}
