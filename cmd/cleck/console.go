package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/term"

	"cleck/protocol"
)

// defaultColumns is the width of a terminal that does not tell its own.
const defaultColumns = 80

// console writes results to standard output, and a line of progress to standard error if that is a terminal.
type console struct {
	stdout      io.Writer
	stderr      io.Writer
	colours     bool   // standard output takes them
	interactive bool   // standard error is a terminal
	columns     int    // the width of that terminal
	interrupt   func() // ends the command's work, once nobody reads its output

	warned map[protocol.Warning]bool // those shown, since two models may extend the same file

	mutex           sync.Mutex // guards the fields below, and the writes that must not overlap
	showingProgress bool
	writeErr        error // of the first write to standard output that failed
}

func newConsole(stdout, stderr *os.File, interrupt func()) *console {
	ui := &console{
		stdout:      stdout,
		stderr:      stderr,
		colours:     isTerminal(stdout) && os.Getenv("NO_COLOR") == "",
		interactive: isTerminal(stderr),
		interrupt:   interrupt,
		warned:      map[protocol.Warning]bool{},
	}
	if ui.interactive {
		ui.columns = terminalWidth(stderr)
	}
	return ui
}

func isTerminal(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

func terminalWidth(file *os.File) int {
	columns, _, err := term.GetSize(int(file.Fd()))
	if err != nil || columns <= 0 {
		return defaultColumns
	}
	return columns
}

// Write prints results. A failure is kept for the end of the command, so callers need not check each line.
func (ui *console) Write(text []byte) (int, error) {
	ui.clearProgress()
	ui.mutex.Lock()
	defer ui.mutex.Unlock()
	n, err := ui.stdout.Write(text)
	if ui.writeErr == nil {
		ui.writeErr = err
	}
	ui.interruptIfClosed(err)
	return n, err
}

func (ui *console) interruptIfClosed(writeErr error) {
	if errors.Is(writeErr, syscall.EPIPE) {
		ui.interrupt()
	}
}

// printJSON prints a value as one line of JSON.
func printJSON[T any](ui *console, value T) {
	encoder := json.NewEncoder(ui)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // Write keeps the failure
}

// note tells the user something that is no result.
func (ui *console) note(text string) {
	ui.clearProgress()
	_, err := fmt.Fprintln(ui.stderr, text)
	ui.interruptIfClosed(err)
}

// progressFunc returns what shows a line of progress, or nil where nobody watches.
func (ui *console) progressFunc() func(text string) {
	if !ui.interactive {
		return nil
	}
	return ui.showProgress
}

// showProgress replaces the line of progress. It leaves the last column free, so that the line never wraps.
func (ui *console) showProgress(text string) {
	ui.mutex.Lock()
	defer ui.mutex.Unlock()
	width := ui.columns - 1
	fmt.Fprintf(ui.stderr, "\r%-*.*s", width, width, text)
	ui.showingProgress = true
}

func (ui *console) clearProgress() {
	ui.mutex.Lock()
	defer ui.mutex.Unlock()
	if ui.showingProgress {
		fmt.Fprintf(ui.stderr, "\r%s\r", strings.Repeat(" ", ui.columns-1))
		ui.showingProgress = false
	}
}

// The ANSI codes of the colours.
const (
	red    = 31
	green  = 32
	yellow = 33
)

var wordColours = map[string]int{
	"holds":      green,
	"mended":     green,
	"fails":      red,
	"regression": red,
	"unknown":    yellow,
	"vacuous":    yellow,
	"slower":     yellow,
	"undecided":  yellow,
}

// paint colours a verdict or an effect, which may be padded. It leaves other text as it is.
func (ui *console) paint(word string) string {
	colour, found := wordColours[strings.TrimSpace(word)]
	if !ui.colours || !found {
		return word
	}
	return fmt.Sprintf("\x1b[%dm%s\x1b[0m", colour, word)
}
