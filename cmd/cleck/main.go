// Command cleck is an exhaustive model checker for self-stabilizing ring protocols.
// This package holds flags and printing; everything else is in the packages that it calls.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/sweep"
	"cleck/counterexamples"
	"cleck/internal/base/spell"
	"cleck/protocol"
)

// status is an exit status. Scripts rely on these numbers.
type status int

const (
	statusOK        status = 0
	statusFails     status = 1 // a claim fails or regressed, or a trace is rejected
	statusError     status = 2 // bad usage, bad input or a model error
	statusUndecided status = 3 // nothing fails, but something is unknown or vacuous
)

// command is one verb of the command line.
type command struct {
	name     string
	operands string // such as "MODEL FILE"; [X] is optional and X… repeats
	summary  string
	examples []string
	// define declares the flags, and returns what to run once they are parsed.
	define func(flags *pflag.FlagSet) action
}

type action func(ctx context.Context, ui *console, operands []string) (status, error)

// commands is a function because help and completion refer back to it.
func commands() []command {
	return []command{
		checkCommand, diffCommand, evalCommand, replayCommand, traceCommand, exportCommand, simulateCommand,
		slurmCommand, mergeCommand, modelsCommand, completionCommand(), versionCommand,
	}
}

var errInterrupted = errors.New("interrupted")

func main() {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	go func() {
		<-signals
		// The first signal lets stores close and temporary files go. A second Ctrl-C ends the process at once.
		signal.Reset(os.Interrupt)
		cancel(errInterrupted)
	}()
	os.Exit(int(run(ctx, newConsole(os.Stdout, os.Stderr), os.Args[1:])))
}

func run(ctx context.Context, ui *console, args []string) status {
	code, err := dispatch(ctx, ui, args)
	if ui.clearProgress(); err == nil && ui.failure != nil {
		err = fmt.Errorf("cannot write the output: %w", ui.failure)
	}
	if err == nil || errors.Is(err, syscall.EPIPE) && ctx.Err() == nil {
		return code
	}
	if !errors.Is(err, syscall.EPIPE) {
		reportError(ui.stderr, err)
	}
	return statusError
}

func reportError(w io.Writer, err error) {
	ring, onRing := errors.AsType[*sweep.RingError](err)
	fault, isFault := errors.AsType[*protocol.ModelError](err)
	if onRing && !isFault {
		err = ring.Err
	}
	fmt.Fprintln(w, "cleck:", err)
	if onRing && isFault {
		fmt.Fprintln(w)
		_ = counterexamples.WriteRun(w, ring.System.Instance, fault.Run) // there is nowhere left to report a failure
	}
}

func dispatch(ctx context.Context, ui *console, args []string) (status, error) {
	if len(args) == 0 {
		printOverview(ui.stderr)
		return statusError, nil
	}
	switch args[0] {
	case "help", "-h", "--help":
		if len(args) == 1 {
			printOverview(ui)
			return statusOK, nil
		}
		args = []string{args[1], "--help"}
	case "--version":
		args = []string{"version"}
	}
	all := commands()
	at := slices.IndexFunc(all, func(c command) bool { return c.name == args[0] })
	if at < 0 {
		return statusError, spell.Unknown("command", args[0], commandNames())
	}
	c := all[at]
	flags, act := c.flags()
	if err := flags.Parse(args[1:]); errors.Is(err, pflag.ErrHelp) {
		c.printHelp(ui, flags)
		return statusOK, nil
	} else if err != nil {
		return statusError, explainFlagError(err, c, flags, args[1:])
	}
	if err := c.checkOperands(flags.Args()); err != nil {
		return statusError, err
	}
	return act(ctx, ui, flags.Args())
}

func (c command) flags() (*pflag.FlagSet, action) {
	flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	flags.SortFlags, flags.Usage = false, func() {}
	flags.SetOutput(io.Discard)
	return flags, c.define(flags)
}

func (c command) checkOperands(given []string) error {
	wanted := strings.Fields(c.operands)
	switch {
	case len(given) < len(wanted) && !strings.HasPrefix(wanted[len(given)], "["):
		return fmt.Errorf("%s is missing; usage: %s", strings.TrimSuffix(wanted[len(given)], "…"), c.usage())
	case len(given) > len(wanted) && !strings.Contains(c.operands, "…"):
		return fmt.Errorf("unexpected argument %q; usage: %s", given[len(wanted)], c.usage())
	}
	return nil
}
