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
	"cleck/internal/base/textfile"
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
	fitHeapToAddressSpace()
	path := operands[0]
	if err := checkNotInput(path, f.output); err != nil {
		return statusError, err
	}
	format, err := f.chooseFormat()
	if err != nil {
		return statusError, err
	}
	err = f.render(ui, path, format)
	if _, rejected := errors.AsType[*counterexamples.Rejection](err); rejected {
		return statusError, fmt.Errorf("%s is no true counterexample: %w", path, err)
	}
	return statusOK, err
}

// render passes the output on as it comes, since that of a long trace is large.
func (f *traceFlags) render(ui *console, path, format string) error {
	trace, err := counterexamples.Read(path)
	if err != nil {
		return err
	}
	if f.output == "" || f.output == standardStream {
		return trace.Render(ui, format)
	}
	return textfile.WriteWith(f.output, func(w io.Writer) error { return trace.Render(w, format) })
}

// formatsByEnding has the endings that differ from the name of their format.
var formatsByEnding = map[string]string{"tex": "tikz", "htm": "html", "gv": "dot"}

// The endings of the formats that cleck does not write: those that Graphviz does, and others.
var (
	graphvizEndings = []string{"pdf", "png", "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "eps", "ps", "svgz"}
	foreignEndings  = []string{
		"json", "jsonl", "yaml", "yml", "xml", "csv", "tsv", "md", "rtf", "tla", "pml", "ring",
		"doc", "docx", "odt", "ppt", "pptx", "xls", "xlsx", "emf", "avif", "mp4", "gz", "zip",
	}
)

// chooseFormat returns --format, or else what the ending of the output's name suggests. It refuses a name that would
// pass the file off as another format.
func (f *traceFlags) chooseFormat() (string, error) {
	name := strings.ToLower(f.output)
	ending := strings.TrimPrefix(filepath.Ext(name), ".")
	switch {
	case ending == "pdf" || ending == "png":
		return "", f.refuseImage(ending) // whatever --format says
	case f.format != "":
		return f.format, nil
	case slices.Contains(counterexamples.Formats, ending):
		return ending, nil
	case formatsByEnding[ending] != "":
		return formatsByEnding[ending], nil
	case strings.HasSuffix(name, ".itf.json"):
		return "itf", nil
	case slices.Contains(graphvizEndings, ending):
		return "", f.refuseImage(ending)
	case slices.Contains(foreignEndings, ending):
		return "", fmt.Errorf("-o %s: no format has the ending .%s; choose one with --format: %s (which is JSON)",
			f.output, ending, strings.Join(counterexamples.Formats, ", "))
	}
	return "text", nil
}

func (f *traceFlags) refuseImage(ending string) error {
	advice := fmt.Sprintf("use -o trace.dot, and then Graphviz: dot -T%s trace.dot -o trace.%[1]s", ending)
	if ending == "pdf" {
		advice += "; or -o trace.tex, and then: pdflatex trace.tex"
	}
	return fmt.Errorf("-o %s: cleck writes no %s; %s", f.output, strings.ToUpper(ending), advice)
}
