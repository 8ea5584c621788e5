package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/counterexamples"
	"cleck/invariants"
	"cleck/protocol"
)

var diffCommand = command{
	name:     "diff",
	operands: "OLD NEW",
	summary:  "Show what an edit changed, and exit 1 if a claim that held no longer does",
	examples: []string{
		"cleck diff cle edit.ring -n 3..6 --from start",
		"cleck diff cle-paper cle-errata -n 3 --from reset --json",
	},
	define: defineDiff,
}

type diffFlags struct {
	system systemFlags
	search searchFlags
	json   bool
	traces string
}

func defineDiff(flags *pflag.FlagSet) action {
	f := &diffFlags{}
	f.system.define(flags)
	flags.Lookup("nodes").Usage = "the size `N` of the ring, or a range such as 3..6 (default 3, or as many as --ids)"
	f.search.define(flags)
	f.search.defineStore(flags)
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	flags.StringVar(&f.traces, "traces", "",
		"write each regression's counterexample to `DIR`/CLAIM.json, or for a range to DIR/nN/CLAIM.json")
	return f.run
}

func (f *diffFlags) run(ctx context.Context, ui *console, operands []string) (status, error) {
	oldModel, err := loadModel(ui, operands[0])
	if err != nil {
		return statusError, err
	}
	newModel, err := loadModel(ui, operands[1])
	if err != nil {
		return statusError, err
	}
	opts, err := f.search.options(ui)
	if err != nil {
		return statusError, err
	}
	plans, err := f.system.plans(newModel)
	if err != nil {
		return statusError, err
	}
	search := func(ctx context.Context, opts invariants.Options) (status, error) {
		return f.compare(ctx, ui, oldModel, plans, opts)
	}
	return f.search.withTimeoutAndStore(ctx, opts, search)
}

// compare checks both models on each size. The plans are those of the new model. Text appears as each size is done.
func (f *diffFlags) compare(
	ctx context.Context, ui *console, oldModel *protocol.Model, plans []sweep.Plan, opts invariants.Options,
) (status, error) {
	total := newDiffJSON(oldModel, plans[0].Model, plans[0].Scope)
	explained := map[string]bool{} // the claims whose trace has been printed
	for i, plan := range plans {
		diff, err := sweep.Diff(ctx, oldModel, plan, opts)
		if err != nil {
			return statusError, err
		}
		if f.traces != "" {
			dir := f.traces
			if len(plans) > 1 {
				dir = filepath.Join(dir, fmt.Sprintf("n%d", plan.Ring.Size()))
			}
			if err := writeRegressionTraces(dir, diff); err != nil {
				return statusError, err
			}
		}
		total.add(diff)
		if f.json {
			continue
		}
		if i == 0 { // no sooner, so that an error leaves standard output empty
			printEdit(ui, total.Edit)
		}
		if err := printDifference(ui, diff, explained); err != nil {
			return statusError, err
		}
	}
	if f.json {
		printJSON(ui, total)
	} else {
		fmt.Fprintln(ui)
		printRegressionCount(ui, total.Claims)
	}
	return statusOfChanges(total.Claims), nil
}

// regressionTrace is the counterexample to a claim that held before the edit, or nil where there is none.
func regressionTrace(diff *sweep.Difference, change summary.Change) *counterexamples.Trace {
	if change.Effect != summary.Regression {
		return nil
	}
	return diff.After.Traces[change.Name]
}

// writeRegressionTraces writes the traces to a folder, and records their paths in the changes.
func writeRegressionTraces(dir string, diff *sweep.Difference) error {
	for _, change := range diff.Changes {
		trace := regressionTrace(diff, change)
		if trace == nil {
			continue
		}
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
		path := tracePath(dir, change.Name)
		if err := writeTrace(path, trace); err != nil {
			return err
		}
		change.After.Counterexample.File = path
	}
	return nil
}
