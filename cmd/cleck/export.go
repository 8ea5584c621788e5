package main

import (
	"cmp"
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
	name: "export", operands: "MODEL", summary: "Write one claim's question for SPIN, an AIGER checker or a SAT solver",
	examples: []string{
		"cleck export cle -n 4 --from start --claim theorem --format promela -o cle.pml",
		"cleck export cle-paper -n 4 --claim tef_closed --format dimacs | cadical",
	},
	define: func(flags *pflag.FlagSet) action {
		var system systemFlags
		system.define(flags)
		name := flags.String("claim", "", "the claim's `NAME` (default the first)")
		format := flags.String("format", "", "`NAME`: promela, aiger or dimacs")
		steps := flags.Int("steps", 4, "for dimacs, the `LENGTH` of the longest counterexample that the question allows")
		output := flags.StringP("output", "o", "", "write to `FILE`")
		return func(_ context.Context, ui *console, operands []string) (status, error) {
			plan, err := system.plan(operands[0])
			switch err := cmp.Or(err, keepInput(operands[0], *output)); {
			case err != nil:
				return statusError, err
			case !slices.Contains(exportFormats, *format):
				return statusError, spell.Unknown("--format", *format, exportFormats)
			case plan.Sweeps():
				return statusError, errors.New("export takes one ring, not a sweep")
			}
			if claims := plan.Model.Claims; *name == "" && len(claims) > 0 {
				if *name = claims[0].Name; len(claims) > 1 {
					ui.note(fmt.Sprintf("exporting the first claim, %s; --claim chooses another", *name))
				}
			}
			claim, claimErr := plan.Model.Claim(*name)
			s, err := plan.System(plan.Ring)
			if err := cmp.Or(claimErr, err); err != nil {
				return statusError, err
			}
			return statusOK, ui.writeOutput(*output, func(w io.Writer) error { return export(w, s, claim, *format, *steps) })
		}
	},
}

func export(w io.Writer, system protocol.System, claim *protocol.Claim, format string, steps int) error {
	if format == "promela" {
		return promela.Write(w, system, claim)
	}
	return symbolic.Export(w, system, claim, format, steps)
}
