package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"cleck/internal/base/spell"
)

const helpWidth = 120

// booleanSuffix is what pflag adds to every switch in its help.
const booleanSuffix = "[=true|false]"

func printOverview(w io.Writer) {
	fmt.Fprint(w, "cleck is an exhaustive model checker for self-stabilizing ring protocols.\n\n")
	fmt.Fprint(w, "Usage: cleck COMMAND [arguments]\n\n")
	for _, c := range commands() {
		fmt.Fprintf(w, "  %-11s %s\n", c.name, c.summary)
	}
	fmt.Fprintf(w, "\nTry:\n  %s\n  %s\n", checkCommand.examples[0], checkCommand.examples[1])
	fmt.Fprint(w, "\n\"cleck help COMMAND\" lists a command's flags.\n")
}

func (c command) usage() string {
	if c.operands == "" {
		return fmt.Sprintf("cleck %s [flags]", c.name)
	}
	return fmt.Sprintf("cleck %s %s [flags]", c.name, c.operands)
}

func (c command) printHelp(w io.Writer, flags *pflag.FlagSet) {
	fmt.Fprintf(w, "%s.\n\nUsage: %s\n", c.summary, c.usage())
	if flags.HasAvailableFlags() {
		blanks := strings.Repeat(" ", len(booleanSuffix)) // they keep the columns aligned
		usages := strings.ReplaceAll(flags.FlagUsagesWrapped(helpWidth), booleanSuffix, blanks)
		fmt.Fprintf(w, "\nFlags:\n%s", usages)
	}
	if len(c.examples) > 0 {
		fmt.Fprintf(w, "\nExamples:\n  %s\n", strings.Join(c.examples, "\n  "))
	}
}

// explainFlagError rewords an error of pflag, with a hint where there is one.
func (c command) explainFlagError(err error, flags *pflag.FlagSet, args []string) error {
	// A long flag after one dash reads as a cluster of short ones, and what pflag says of that misleads.
	for _, arg := range args {
		typed, _, _ := strings.Cut(arg, "=")
		name, hasDash := strings.CutPrefix(typed, "-")
		if hasDash && len(name) > 1 && flags.Lookup(name) != nil {
			return fmt.Errorf("unknown flag %s; did you mean %q?", typed, "--"+name)
		}
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		hint := spell.Hint("--"+unknown.GetSpecifiedName(), flagNames(flags))
		if hint != "" {
			return fmt.Errorf("%w%s", err, hint)
		}
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s %q: %w", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
	}
	return fmt.Errorf("%w; see \"cleck help %s\"", err, c.name)
}
