package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/sweep"
	"cleck/internal/base/limit"
	"cleck/protocol"
)

var lintCommand = command{
	name:     "lint",
	operands: "MODEL",
	summary:  "List what is valid in a model but probably a slip, and exit with 1 if there is any",
	examples: []string{
		"cleck lint my.ring",
		"cleck lint my.ring -n 3..8 --set K=5 --json",
	},
	define: defineLint,
}

type lintFlags struct {
	system systemFlags // only what the domains and the parameters depend on
	json   bool
}

func defineLint(flags *pflag.FlagSet) action {
	f := &lintFlags{system: systemFlags{from: "all"}}
	flags.StringVarP(&f.system.nodes, "nodes", "n", "",
		"the size `N` of the ring, or a range such as 3..8 (default 3, or as many as --ids)")
	flags.StringVar(&f.system.ids, "ids", "", "the `IDS` in order, such as 5,1,7 (default 1..n)")
	defineSettings(flags, &f.system.settings)
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	return f.run
}

type lintJSON struct {
	Model    string             `json:"model"`
	Warnings []protocol.Warning `json:"warnings"`
}

func (f *lintFlags) run(ctx context.Context, ui *console, operands []string) (status, error) {
	model, err := protocol.Load(operands[0]) // loadModel would print the warnings a second time
	if err != nil {
		return statusError, err
	}
	plans, err := f.system.plans(model)
	if err != nil {
		return statusError, err
	}
	warnings, err := collectWarnings(ctx, plans)
	if err != nil {
		return statusError, err
	}

	switch {
	case f.json:
		printJSON(ui, lintJSON{Model: model.Name, Warnings: warnings})
	case len(warnings) == 0:
		fmt.Fprintln(ui, "no warnings")
	default:
		for _, warning := range warnings {
			fmt.Fprintln(ui, warning)
		}
	}
	if len(warnings) > 0 {
		return statusFails, nil
	}
	return statusOK, nil
}

// collectWarnings gives each warning once, as the first ring that has it words it.
func collectWarnings(ctx context.Context, plans []sweep.Plan) ([]protocol.Warning, error) {
	warnings := []protocol.Warning{} // not nil, so that it is [] in JSON
	for _, plan := range plans {
		if err := limit.Check(ctx); err != nil {
			return nil, err
		}
		instance, err := plan.Model.On(plan.Ring, plan.Settings)
		if err != nil {
			return nil, err
		}
		for _, warning := range instance.Warnings() {
			samePlace := func(w protocol.Warning) bool {
				return w.File == warning.File && w.Line == warning.Line && w.Column == warning.Column
			}
			if !slices.ContainsFunc(warnings, samePlace) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings, nil
}
