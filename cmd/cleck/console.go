package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/term"

	"cleck/internal/base/textfile"
)

// console writes results to standard output, and a line of progress to standard error if that is a terminal.
type console struct {
	stdout, stderr io.Writer
	colours        bool
	columns        int // of the terminal for progress; 0 where there is none

	mutex   sync.Mutex
	showing bool
	failure error // the first write that failed
}

func newConsole(stdout, stderr *os.File) *console {
	capable := func(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }
	ui := &console{stdout: stdout, stderr: stderr, colours: capable(stdout) && os.Getenv("NO_COLOR") == ""}
	if capable(stderr) {
		columns, _, _ := term.GetSize(int(stderr.Fd()))
		ui.columns = cmp.Or(max(columns, 0), 80)
	}
	return ui
}

// Write prints results. A failure is kept for the end of the command, so callers need not check each line.
func (ui *console) Write(text []byte) (int, error) {
	ui.clearProgress()
	ui.mutex.Lock()
	defer ui.mutex.Unlock()
	n, err := ui.stdout.Write(text)
	ui.failure = cmp.Or(ui.failure, err)
	return n, err
}

// progress returns what shows a status, or nil where nobody watches.
func (ui *console) progress() func(string) {
	if ui.columns == 0 {
		return nil
	}
	return func(status string) {
		ui.mutex.Lock()
		defer ui.mutex.Unlock()
		fmt.Fprintf(ui.stderr, "\r%-*.*s", ui.columns-1, ui.columns-1, status)
		ui.showing = true
	}
}

func (ui *console) clearProgress() {
	ui.mutex.Lock()
	defer ui.mutex.Unlock()
	if ui.showing {
		fmt.Fprintf(ui.stderr, "\r%s\r", strings.Repeat(" ", ui.columns-1))
		ui.showing = false
	}
}

// note tells the user something that is no result.
func (ui *console) note(text string) {
	ui.clearProgress()
	fmt.Fprintln(ui.stderr, text)
}

var colourCodes = map[string]int{"holds": 32, "mended": 32, "fails": 31, "regression": 31, "unknown": 33, "vacuous": 33, "slower": 33, "undecided": 33}

// paint colours a verdict or an effect, which may be padded.
func (ui *console) paint(word string) string {
	if code := colourCodes[strings.TrimSpace(word)]; ui.colours && code != 0 {
		return fmt.Sprintf("\x1b[%dm%s\x1b[0m", code, word)
	}
	return word
}

func printJSON[T any](ui *console, value T) {
	encoder := json.NewEncoder(ui)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // Write keeps the failure
}

// writeOutput renders to a file, which is replaced only once all went well, or to standard output if path is empty.
func (ui *console) writeOutput(path string, render func(io.Writer) error) error {
	var text bytes.Buffer
	if err := render(&text); err != nil {
		return err
	}
	if path != "" && path != "-" {
		return textfile.Write(path, text.Bytes())
	}
	_, err := ui.Write(text.Bytes())
	return err
}

// keepInput refuses outputs that would overwrite the file that they are made from.
func keepInput(input string, outputs ...string) error {
	source, err := os.Stat(input)
	for _, output := range outputs {
		if target, targetErr := os.Stat(output); err == nil && targetErr == nil && source.Mode().IsRegular() && os.SameFile(source, target) {
			return fmt.Errorf("%s is an input, and would be overwritten; name another file", output)
		}
	}
	return nil
}
