package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/summary"
	"cleck/counterexamples"
	"cleck/protocol"
)

var replayCommand = command{
	name: "replay", operands: "TRACE", summary: "Confirm that a trace is a true counterexample, or exit 1 with the first step that is not",
	examples: []string{"cleck replay out/tef_closed.json", "cleck replay out/tef_closed.json --model edit.ring"},
	define: func(flags *pflag.FlagSet) action {
		other := flags.String("model", "", "replay against this `MODEL`, in place of the one in the trace")
		return func(_ context.Context, ui *console, operands []string) (status, error) {
			var model *protocol.Model
			var err error
			if *other != "" {
				if model, err = protocol.Load(*other); err != nil {
					return statusError, err
				}
			}
			trace, err := counterexamples.Read(operands[0])
			switch {
			case err == nil && model != nil:
				err = trace.ReplayOn(model)
			case err == nil:
				model, err = trace.System.Model, trace.Replay()
			}
			if rejection, rejected := errors.AsType[*counterexamples.Rejection](err); rejected {
				fmt.Fprintf(ui, "%s is rejected: %v\n", operands[0], rejection)
				return statusFails, nil
			} else if err != nil {
				return statusError, err
			}
			fmt.Fprintf(ui, "%s is a true counterexample to %s of %s, from %v: %s, %s\n",
				operands[0], trace.Claim.Name, model.Name, trace.System.Scope, trace.Kind, summary.Count(int64(len(trace.Steps)), "step"))
			return statusOK, nil
		}
	},
}

var traceCommand = command{
	name: "trace", operands: "TRACE", summary: "Render a trace as text, a web page, a picture, a figure for a paper, or ITF",
	examples: []string{"cleck trace out/theorem.json", "cleck trace out/theorem.json --format html -o theorem.html"},
	define: func(flags *pflag.FlagSet) action {
		format := flags.String("format", "", "`NAME`: "+strings.Join(counterexamples.Formats, ", ")+" (default by the ending of -o, or text)")
		output := flags.StringP("output", "o", "", "write to `FILE`")
		return func(_ context.Context, ui *console, operands []string) (status, error) {
			if ending := strings.TrimPrefix(filepath.Ext(*output), "."); *format == "" && slices.Contains(counterexamples.Formats, ending) {
				*format = ending
			} else if *format == "" && ending == "tex" {
				*format = "tikz"
			} else if *format == "" {
				*format = "text"
			}
			if err := keepInput(operands[0], *output); err != nil {
				return statusError, err
			}
			trace, err := counterexamples.Read(operands[0])
			if err == nil {
				err = ui.writeOutput(*output, func(w io.Writer) error { return trace.Render(w, *format) })
			}
			if _, rejected := errors.AsType[*counterexamples.Rejection](err); rejected {
				err = fmt.Errorf("%s is no true counterexample: %w", operands[0], err)
			}
			return statusOK, err
		}
	},
}
