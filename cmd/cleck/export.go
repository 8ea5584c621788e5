package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/promela"
	"cleck/internal/base/spell"
	"cleck/protocol"
	"cleck/symbolic"
)

var exportFormats = []string{"promela", "aiger", "dimacs"}

var exportCommand = command{
	name:     "export",
	operands: "MODEL",
	summary:  "Write one claim's question for SPIN, an AIGER checker or a SAT solver",
	examples: []string{
		"cleck export cle -n 4 --from start --claim theorem --format promela -o cle.pml",
		"cleck export cle-paper -n 4 --claim tef_closed --format dimacs | cadical",
	},
	define: defineExport,
}

type exportFlags struct {
	system systemFlags
	claim  string
	format string
	steps  int
	output string
}

func defineExport(flags *pflag.FlagSet) action {
	f := &exportFlags{}
	f.system.define(flags)
	flags.StringVar(&f.claim, "claim", "", "the claim's `NAME` (default the first)")
	flags.StringVar(&f.format, "format", "", "`NAME`: promela, aiger or dimacs")
	flags.IntVar(&f.steps, "steps", 4,
		"for dimacs, the `LENGTH` of the longest counterexample that the question allows")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`")
	return f.run
}

func (f *exportFlags) run(_ context.Context, ui *console, operands []string) (status, error) {
	modelName := operands[0]
	plan, err := f.system.loadPlan(ui, modelName)
	if err != nil {
		return statusError, err
	}
	if err := checkNotInput(modelName, f.output); err != nil {
		return statusError, err
	}
	if !slices.Contains(exportFormats, f.format) {
		return statusError, spell.Unknown("--format", f.format, exportFormats)
	}
	if plan.Sweeps() {
		return statusError, errors.New("export takes one ring, not a sweep")
	}
	claim, err := f.chooseClaim(ui, plan.Model)
	if err != nil {
		return statusError, err
	}
	system, err := plan.System(plan.Ring)
	if err != nil {
		return statusError, err
	}
	err = writeOutput(ui, f.output, func(w io.Writer) error {
		if f.format == "promela" {
			return promela.Write(w, system, claim)
		}
		return symbolic.Export(w, system, claim, f.format, f.steps)
	})
	return statusOK, err
}

// chooseClaim returns the claim that --claim names, or else the first.
func (f *exportFlags) chooseClaim(ui *console, model *protocol.Model) (*protocol.Claim, error) {
	name := f.claim
	if name == "" && len(model.Claims) > 0 {
		name = model.Claims[0].Name
		if len(model.Claims) > 1 {
			ui.note(fmt.Sprintf("exporting the first claim, %s; --claim chooses another", name))
		}
	}
	return model.Claim(name)
}
