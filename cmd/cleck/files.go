package main

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"cleck/internal/base/textfile"
)

// standardStream is the path that stands for standard input or standard output.
const standardStream = "-"

// writeOutput renders to a file, or to standard output if the path is empty or standardStream.
// It writes nothing unless all of the rendering went well.
func writeOutput(ui *console, path string, render func(io.Writer) error) error {
	var text bytes.Buffer
	if err := render(&text); err != nil {
		return err
	}
	if path == "" || path == standardStream {
		_, err := ui.Write(text.Bytes())
		return err
	}
	return textfile.Write(path, text.Bytes())
}

// checkOutputs finds, before any long work, the outputs that could not be written or would overwrite the input.
// An empty path, as of a flag that was not given, passes.
func checkOutputs(input string, outputs ...string) error {
	for _, output := range outputs {
		if err := checkNotInput(input, output); err != nil {
			return err
		}
	}
	for _, output := range outputs {
		if err := textfile.CheckWritable(output); err != nil {
			return err
		}
	}
	return nil
}

// checkNotInput refuses an output that would overwrite the file that it is made from.
func checkNotInput(input, output string) error {
	if isRegularFile(input) && isSameFile(input, output) { // a bundled model or a pipe cannot be overwritten
		return fmt.Errorf("%s is an input, and would be overwritten; name another file", output)
	}
	return nil
}

func isRegularFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
