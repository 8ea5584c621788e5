package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"cleck/cmd/internal/sweep"
	"cleck/explore"
	"cleck/internal/base/spell"
	"cleck/invariants"
	"cleck/protocol"
)

// systemFlags choose the rings and what runs on them.
type systemFlags struct {
	size, ids, ports          string
	settings                  []string
	from, scheduler, fairness string
}

func (f *systemFlags) define(flags *pflag.FlagSet) {
	flags.StringVarP(&f.size, "nodes", "n", "", "the size `N` of the ring (default 3, or as many as --ids)")
	flags.StringVar(&f.ids, "ids", "", "the `IDS` in order, such as 5,1,7, or all for every arrangement of 1..n (default 1..n)")
	flags.StringVar(&f.ports, "ports", "", "`DIGITS`, with a 1 for each node whose ports are swapped, or all for every labelling")
	defineSettings(flags, &f.settings)
	flags.StringVar(&f.from, "from", "all", "the `SCOPE`: all, a start's NAME, or NAME+faults:K")
	flags.StringVar(&f.scheduler, "scheduler", "distributed", "`NAME`: distributed, central or synchronous")
	flags.StringVar(&f.fairness, "fairness", "", "`KIND`: none, node or rule (default the model's)")
}

func defineSettings(flags *pflag.FlagSet, settings *[]string) {
	flags.StringArrayVar(settings, "set", nil, "override a parameter, as `NAME=VALUE`; repeatable")
}

func parseSettings(list []string) (settings map[string]string, err error) {
	for _, item := range list {
		name, value, found := strings.Cut(item, "=")
		if !found {
			return nil, fmt.Errorf("--set %q: write NAME=VALUE", item)
		}
		if settings == nil {
			settings = map[string]string{}
		}
		settings[strings.TrimSpace(name)] = strings.ReplaceAll(strings.TrimSpace(value), "−", "-")
	}
	return settings, nil
}

// parseNumbers reads a list however it was typed or pasted: "1,2,3", "1, 2, 3", "[1 2 3]" or "1..3".
func parseNumbers(flag, text string) (numbers []int, err error) {
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;[]()"“”`, r) }) {
		first, last, isRange := strings.Cut(word, "..")
		if !isRange {
			last = first
		}
		from, errFrom := strconv.Atoi(first)
		to, errTo := strconv.Atoi(last)
		if errFrom != nil || errTo != nil || from < 0 || to < from || to-from > protocol.MaxNodes {
			return nil, fmt.Errorf("%s: %q is neither a whole number nor a range such as 3..6%s", flag, word, spell.Hint(word, []string{"all"}))
		}
		for i := range to - from + 1 {
			numbers = append(numbers, from+i)
		}
	}
	if len(numbers) == 0 {
		return nil, fmt.Errorf("%s: %q has no number", flag, text)
	}
	return numbers, nil
}

// plans gives one plan for each size that -n names.
func (f *systemFlags) plans(model *protocol.Model) (plans []sweep.Plan, err error) {
	plan := sweep.Plan{Model: model, AllIDs: f.ids == "all", AllPorts: f.ports == "all", Scheduler: protocol.Scheduler(f.scheduler), Fairness: protocol.Fairness(f.fairness)}
	var ids []int
	if !plan.AllIDs && f.ids != "" {
		if ids, err = parseNumbers("--ids", f.ids); err != nil {
			return nil, err
		}
	}
	ports := ""
	if !plan.AllPorts {
		ports = strings.Join(strings.Fields(strings.ReplaceAll(f.ports, ",", " ")), "")
	}
	sizes := []int{cmp.Or(len(ids), len(ports), protocol.MinNodes)}
	if f.size != "" {
		if sizes, err = parseNumbers("-n", f.size); err != nil {
			return nil, err
		}
	}
	if plan.Settings, err = parseSettings(f.settings); err != nil {
		return nil, err
	}
	if plan.Scope, err = protocol.ParseScope(f.from); err != nil {
		return nil, err
	}
	for _, n := range sizes {
		if n > protocol.MaxNodes {
			return nil, fmt.Errorf("a ring has %d to %d nodes, not %d", protocol.MinNodes, protocol.MaxNodes, n)
		}
		if plan.Ring = protocol.NewRing(n); ids != nil {
			plan.Ring.IDs = ids
		}
		if plan.Ring.Ports = ports; plan.Ring.Size() != n {
			return nil, fmt.Errorf("-n is %d, but --ids names %d nodes", n, len(ids))
		}
		plans = append(plans, plan)
	}
	return plans, nil
}

// plan loads a model for a command that takes one size.
func (f *systemFlags) plan(name string) (sweep.Plan, error) {
	model, err := protocol.Load(name)
	if err != nil {
		return sweep.Plan{}, err
	}
	plans, err := f.plans(model)
	if err != nil {
		return sweep.Plan{}, err
	}
	if len(plans) > 1 {
		return sweep.Plan{}, errors.New("-n takes one size here; only diff takes a range")
	}
	return plans[0], nil
}

// runFlags choose the claims and the resources.
type runFlags struct {
	flags                         *pflag.FlagSet
	claims                        []string
	engine, solver, memory, store string
	workers                       int
	timeout                       time.Duration
	rounds                        bool
}

func (f *runFlags) define(flags *pflag.FlagSet) {
	f.flags = flags
	flags.StringSliceVar(&f.claims, "claim", nil, "check only the claim of this `NAME`; repeatable")
	flags.BoolVar(&f.rounds, "rounds", false, "also find worst cases in rounds, which costs more")
	flags.StringVar(&f.engine, "engine", "auto", "`NAME`: explicit, symbolic, or auto to pick by size")
	flags.StringVar(&f.solver, "solver", "gophersat", "the SAT solver's `NAME`: gophersat, which is embedded, or an installed cadical")
	flags.IntVar(&f.workers, "workers", 0, "the `NUMBER` of threads (default one a core)")
	flags.StringVar(&f.memory, "memory", "4GiB", "the `SIZE` of the memory budget; a search that outgrows it moves to disk")
	flags.DurationVar(&f.timeout, "timeout", 0, "answer unknown after this `TIME`, such as 90s or 5m; 0 for never (default 2m for the symbolic engine)")
}

func (f *runFlags) defineStore(flags *pflag.FlagSet) {
	flags.StringVar(&f.store, "store", "", "keep states and results in `DIR`, to resume a run or to rerun only what an edit affects")
}

const maxWorkers = 1024

func (f *runFlags) options(ui *console) (invariants.Options, error) {
	opts := invariants.Options{Claims: f.claims, Engine: invariants.Engine(f.engine), Rounds: f.rounds, Workers: f.workers, Solver: f.solver, Progress: ui.progress()}
	memory, err := humanize.ParseBytes(f.memory)
	switch opts.Memory = int64(memory); {
	case err != nil || memory < 1<<10 || memory > math.MaxInt64:
		return opts, fmt.Errorf("--memory %q: write a size with its unit, such as 512MiB or 2GiB", f.memory)
	case f.workers < 0 || f.workers > maxWorkers:
		return opts, fmt.Errorf("--workers is from 1 to %d, not %d", maxWorkers, f.workers)
	case f.timeout < 0:
		return opts, fmt.Errorf("--timeout cannot be negative")
	case f.solver != "gophersat" && f.solver != "cadical":
		return opts, spell.Unknown("solver", f.solver, []string{"gophersat", "cadical"})
	}
	return opts, nil
}

// within runs a function under --timeout, with the store open.
func (f *runFlags) within(ctx context.Context, opts invariants.Options, use func(context.Context, invariants.Options) (status, error)) (code status, err error) {
	if f.flags.Changed("timeout") {
		const never = 100 * 365 * 24 * time.Hour // any deadline lifts the default one
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, cmp.Or(f.timeout, never), fmt.Errorf("the time limit of %v ran out", f.timeout))
		defer cancel()
	}
	if f.store != "" {
		if opts.Store, err = explore.OpenStore(f.store); err != nil {
			return statusError, err
		}
		defer func() { err = cmp.Or(err, opts.Store.Close()) }()
	}
	return use(ctx, opts)
}
