package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"

	"cleck/internal/base/spell"
)

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

func flagNames(flags *pflag.FlagSet) (names []string) {
	flags.VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			names = append(names, "--"+f.Name)
		}
	})
	return names
}

func printOverview(w io.Writer) {
	fmt.Fprint(w, "cleck is an exhaustive model checker for self-stabilizing ring protocols.\n\nUsage: cleck COMMAND [arguments]\n\n")
	for _, c := range commands() {
		fmt.Fprintf(w, "  %-11s %s\n", c.name, c.summary)
	}
	fmt.Fprintf(w, "\nTry:\n  %s\n  %s\n\n\"cleck help COMMAND\" lists a command's flags.\n", checkCommand.examples[0], checkCommand.examples[1])
}

func (c command) usage() string {
	return strings.Join(strings.Fields("cleck "+c.name+" "+c.operands+" [flags]"), " ")
}

// booleanSuffix is what pflag adds to every switch.
const booleanSuffix = "[=true|false]"

func (c command) printHelp(w io.Writer, flags *pflag.FlagSet) {
	fmt.Fprintf(w, "%s.\n\nUsage: %s\n", c.summary, c.usage())
	if flags.HasAvailableFlags() {
		fmt.Fprintf(w, "\nFlags:\n%s", strings.ReplaceAll(flags.FlagUsagesWrapped(120), booleanSuffix, strings.Repeat(" ", len(booleanSuffix))))
	}
	if len(c.examples) > 0 {
		fmt.Fprintf(w, "\nExamples:\n  %s\n", strings.Join(c.examples, "\n  "))
	}
}

func explainFlagError(err error, c command, flags *pflag.FlagSet, args []string) error {
	// A long flag after one dash reads as a cluster of short ones, and what pflag says of that misleads.
	for _, arg := range args {
		if name, _, _ := strings.Cut(arg, "="); len(name) > 2 && flags.Lookup(name[1:]) != nil && name[0] == '-' {
			return fmt.Errorf("unknown flag %s; did you mean %q?", name, "-"+name)
		}
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if hint := spell.Hint("--"+unknown.GetSpecifiedName(), flagNames(flags)); hint != "" {
			return fmt.Errorf("%w%s", err, hint)
		}
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s %q: %w", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
	}
	return fmt.Errorf("%w; see \"cleck help %s\"", err, c.name)
}

// version is set when a release is built.
var version = "development"

var versionCommand = command{
	name: "version", summary: "Print the version",
	define: func(*pflag.FlagSet) action {
		return func(_ context.Context, ui *console, _ []string) (status, error) {
			text := version
			if info, ok := debug.ReadBuildInfo(); ok && text == "development" && strings.HasPrefix(info.Main.Version, "v") {
				text = info.Main.Version
			}
			fmt.Fprintf(ui, "cleck %s, %s, %s/%s\n", text, runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return statusOK, nil
		}
	},
}
