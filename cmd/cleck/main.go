// Command cleck is an exhaustive model checker for self-stabilizing ring protocols.
//
// This package holds flags and printing; everything else is in the packages that it calls. Each command has a file of
// its name, with a struct for its flags and a run method. Commands print through a console, and return their errors
// for run to report.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"cleck/cmd/internal/sweep"
	"cleck/counterexamples"
	"cleck/protocol"
)

// errInterrupted is the cause with which a signal ends the context.
var errInterrupted = errors.New("interrupted")

func main() {
	ctx, cancel := context.WithCancelCause(context.Background())
	interrupt := func() { cancel(errInterrupted) }
	onFirstSignal(interrupt)
	ui := newConsole(os.Stdout, os.Stderr, interrupt)
	code := run(ctx, ui, os.Args[1:])
	os.Exit(int(code))
}

// onFirstSignal turns the first signal into a call, which lets stores close and temporary files go. A second Ctrl-C
// ends the process at once.
func onFirstSignal(interrupt func()) {
	// SIGPIPE does not say which pipe was closed, and that of a solver's input is no reason to stop. It is caught and
	// dropped, and the console watches its own writes.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	go func() {
		<-signals
		signal.Reset(os.Interrupt)
		interrupt()
	}()
}

// run carries out a command line, and reports its error.
func run(ctx context.Context, ui *console, args []string) status {
	code, err := dispatch(ctx, ui, args)
	ui.clearProgress()
	if err == nil && ui.writeErr != nil {
		err = fmt.Errorf("cannot write the output: %w", ui.writeErr)
	}
	if err == nil {
		return code
	}
	if errors.Is(err, syscall.EPIPE) {
		return code // a reader such as head has seen enough, which needs no message
	}
	reportError(ui.stderr, err)
	return statusError
}

// reportError prints an error. A model error that a check found comes with its ring, and the run that leads to it.
func reportError(w io.Writer, err error) {
	ringErr, onRing := errors.AsType[*sweep.RingError](err)
	if !onRing {
		fmt.Fprintln(w, "cleck:", err)
		return
	}
	modelErr, inModel := errors.AsType[*protocol.ModelError](err)
	if !inModel {
		fmt.Fprintln(w, "cleck:", ringErr.Err) // the ring is not to blame
		return
	}
	fmt.Fprintln(w, "cleck:", err)
	fmt.Fprintln(w)
	_ = counterexamples.WriteRun(w, ringErr.System.Instance, modelErr.Run) // there is nowhere left to report a failure
}
