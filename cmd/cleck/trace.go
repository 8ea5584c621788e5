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

	"cleck/counterexamples"
)

var traceCommand = command{
	name:     "trace",
	operands: "TRACE",
	summary:  "Render a trace as text, a web page, a picture, a figure for a paper, or ITF",
	examples: []string{
		"cleck trace out/theorem.json",
		"cleck trace out/theorem.json --format html -o theorem.html",
	},
	define: defineTrace,
}

type traceFlags struct {
	format string
	output string
}

func defineTrace(flags *pflag.FlagSet) action {
	f := &traceFlags{}
	formats := strings.Join(counterexamples.Formats, ", ")
	flags.StringVar(&f.format, "format", "", "`NAME`: "+formats+" (default by the ending of -o, or text)")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`")
	return f.run
}

func (f *traceFlags) run(_ context.Context, ui *console, operands []string) (status, error) {
	path := operands[0]
	if err := checkNotInput(path, f.output); err != nil {
		return statusError, err
	}
	err := f.render(ui, path)
	if _, rejected := errors.AsType[*counterexamples.Rejection](err); rejected {
		return statusError, fmt.Errorf("%s is no true counterexample: %w", path, err)
	}
	return statusOK, err
}

func (f *traceFlags) render(ui *console, path string) error {
	trace, err := counterexamples.Read(path)
	if err != nil {
		return err
	}
	return writeOutput(ui, f.output, func(w io.Writer) error {
		return trace.Render(w, f.chooseFormat())
	})
}

// chooseFormat returns --format, or else what the ending of the output's name suggests.
func (f *traceFlags) chooseFormat() string {
	ending := strings.TrimPrefix(filepath.Ext(f.output), ".")
	switch {
	case f.format != "":
		return f.format
	case slices.Contains(counterexamples.Formats, ending):
		return ending
	case ending == "tex":
		return "tikz"
	}
	return "text"
}
