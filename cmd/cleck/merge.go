package main

import (
	"context"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/summary"
)

var mergeCommand = command{
	name:     "merge",
	operands: "FILE…",
	summary:  "Join the results of all the shards of a sweep",
	examples: []string{"cleck merge shard-*.json"},
	define:   defineMerge,
}

type mergeFlags struct {
	json bool
	save string
}

func defineMerge(flags *pflag.FlagSet) action {
	f := &mergeFlags{}
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	flags.StringVar(&f.save, "save", "", "record the results in `FILE`")
	return f.run
}

func (f *mergeFlags) run(ctx context.Context, ui *console, paths []string) (status, error) {
	var files []summary.File
	for _, path := range paths {
		shard, err := summary.Read(path)
		if err != nil {
			return statusError, err
		}
		if err := checkNotInput(path, f.save); err != nil {
			return statusError, err
		}
		files = append(files, summary.File{Path: path, Summary: shard})
	}
	whole, err := summary.Merge(files)
	if err != nil {
		return statusError, err
	}
	if err := saveResults(ctx, ui, f.save, false, []*summary.Summary{whole}); err != nil {
		return statusError, err
	}
	if f.json {
		printJSON(ui, whole)
	} else {
		newVerdictTable(ui, whole).print(whole, nil)
	}
	return statusOfVerdicts(whole), nil
}
