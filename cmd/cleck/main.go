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
	"syscall"

	"cleck/cmd/internal/sweep"
	"cleck/counterexamples"
	"cleck/protocol"
)

func main() {
	ctx, cancel := context.WithCancelCause(context.Background())
	interrupt := func() { cancel(errInterrupted) }
	ui := newConsole(os.Stdout, os.Stderr, interrupt)
	signalled := make(chan struct{})
	ui.stdout = &abandonableWriter{out: os.Stdout, signalled: signalled}
	ui.stderr = &abandonableWriter{out: os.Stderr, signalled: signalled}
	signals := catchSignals()
	finished := make(chan status, 1)
	go func() { finished <- run(ctx, ui, os.Args[1:]) }()

	var code status
	select {
	case code = <-finished:
	case <-signals:
		interrupt()
		close(signalled)
		code = awaitShutdown(ui, finished, signals)
	}
	os.Exit(int(code))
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
	if errors.Is(err, errInterrupted) {
		return statusUndecided
	}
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
