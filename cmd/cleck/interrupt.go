package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"cleck/internal/base/textfile"
)

// A signal ends the command's context. A command may be where no context reaches, such as in the read of a pipe, so the
// process does not wait for it: it removes the temporary files and exits. That loses nothing, since every file is
// replaced in one step. A command that has something to save asks for the time, with allowShutdown.

// errInterrupted is the cause with which a signal ends the context.
var errInterrupted = errors.New("interrupted")

const (
	// briefShutdown and one stalled write still end the process within two seconds.
	briefShutdown     = 1200 * time.Millisecond
	unlimitedShutdown = time.Duration(math.MaxInt64)

	// allowancePoll is how soon it is seen that a command which is shutting down has called allowShutdown again.
	allowancePoll = 20 * time.Millisecond

	// maxStall is how long a write may wait for its reader after a signal.
	maxStall = 300 * time.Millisecond
	// repeatDelay tells a second Ctrl-C from one signal that was sent to the process and then to its group.
	repeatDelay = 100 * time.Millisecond
)

// statusAborted is what shells report for a process that Ctrl-C has killed.
const statusAborted status = 130

// shutdownTime is the time.Duration for which the process waits for its command after a signal.
var shutdownTime atomic.Int64

// allowShutdown gives the command some time to return after a signal, from now on.
func allowShutdown(limit time.Duration) {
	shutdownTime.Store(int64(limit))
}

// catchSignals returns the signals that interrupt a command.
func catchSignals() <-chan os.Signal {
	// SIGPIPE does not say which pipe was closed, and that of a solver's input is no reason to stop. It is caught and
	// dropped, and the console watches its own writes.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	return signals
}

// awaitShutdown gives an interrupted command its time, and returns the exit status. A second Ctrl-C ends the wait.
func awaitShutdown(ui *console, finished <-chan status, signals <-chan os.Signal) status {
	began := time.Now()
	allowed := shutdownTime.Load()
	deadline := time.NewTimer(time.Duration(allowed))
	ticks := time.Tick(allowancePoll)
	for {
		select {
		case code := <-finished:
			return code
		case received := <-signals:
			if received == os.Interrupt && time.Since(began) > repeatDelay {
				textfile.AbandonWrites()
				return statusAborted
			}
		case <-ticks:
			if latest := shutdownTime.Load(); latest != allowed {
				allowed = latest
				deadline.Reset(time.Duration(allowed))
			}
		case <-deadline.C:
			textfile.AbandonWrites()
			fmt.Fprintln(ui.stderr, "cleck:", errInterrupted)
			return statusUndecided
		}
	}
}

// abandonableWriter gives up a write that is stalled after a signal, so that a pipe which nobody reads cannot keep a
// command from saving its work. It then takes no more.
type abandonableWriter struct {
	out       io.Writer
	signalled <-chan struct{}

	mutex     sync.Mutex // keeps writes whole, and guards abandoned
	abandoned bool
}

// pieceBytes is small enough for a slow reader to take within maxStall.
const pieceBytes = 16 << 10

func (w *abandonableWriter) Write(text []byte) (int, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	written := 0
	for piece := range slices.Chunk(text, pieceBytes) {
		if err := w.writePiece(piece); err != nil {
			return written, err
		}
		written += len(piece)
	}
	return written, nil
}

func (w *abandonableWriter) writePiece(piece []byte) error {
	if w.abandoned {
		return errInterrupted
	}
	piece = slices.Clone(piece) // the write may outlast this call
	done := make(chan error, 1)
	go func() {
		_, err := w.out.Write(piece)
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-w.signalled:
	}
	select {
	case err := <-done:
		return err
	case <-time.After(maxStall):
		w.abandoned = true
		return errInterrupted
	}
}
