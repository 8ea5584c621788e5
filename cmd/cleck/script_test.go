package main

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": scriptStatus,
			"edit":   scriptEdit,
			"resave": scriptResave,
		},
	})
}

// scriptStatus is "status N COMMAND…". It runs a command, and expects an exit status and no stack trace.
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	want := args[0]
	err := ts.Exec(args[1], args[2:]...)
	got := 0
	if exit, exited := errors.AsType[*exec.ExitError](err); exited {
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != want {
		ts.Fatalf("exit status %d, want %s", got, want)
	}
	if strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("the command printed a stack trace")
	}
}

// scriptEdit is "edit FROM TO OLD NEW". It copies a file with the first OLD replaced.
func scriptEdit(ts *testscript.TestScript, _ bool, args []string) {
	from, to := args[0], args[1]
	oldText, newText := args[2], args[3]
	text := ts.ReadFile(from)
	if !strings.Contains(text, oldText) {
		ts.Fatalf("%s has no %q", from, oldText)
	}
	edited := strings.Replace(text, oldText, newText, 1)
	ts.Check(os.WriteFile(ts.MkAbs(to), []byte(edited), 0o666))
}

var encodings = map[string]encoding.Encoding{
	"bom":     unicode.UTF8BOM,
	"utf16le": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
	"utf16be": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	"cp1252":  charmap.Windows1252,
}

// scriptResave is "resave FROM TO ENCODING". It copies a file as a Windows editor would save it: with CRLF, tabs and
// no final newline.
func scriptResave(ts *testscript.TestScript, _ bool, args []string) {
	from, to := args[0], args[1]
	encoder := encodings[args[2]].NewEncoder()
	text := strings.TrimSpace(ts.ReadFile(from))
	text = strings.NewReplacer("\n", "\r\n", "  ", "\t").Replace(text)
	saved, err := encoder.String(text)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(to), []byte(saved), 0o666))
}
