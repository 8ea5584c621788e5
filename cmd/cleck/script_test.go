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

// TestMain puts the test binary on the PATH as cleck.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"cleck": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus, "edit": editFile, "resave": resave},
	})
}

// status N COMMAND… runs a command and expects an exit status, and no stack trace.
func expectStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if exit, exited := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); exited {
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] || strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// edit FROM TO OLD NEW copies a file with the first OLD replaced.
func editFile(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	if !strings.Contains(text, args[2]) {
		ts.Fatalf("%s has no %q", args[0], args[2])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(strings.Replace(text, args[2], args[3], 1)), 0o666))
}

// resave FROM TO ENCODING copies a file as a Windows editor would save it: with CRLF, tabs and no final newline.
func resave(ts *testscript.TestScript, _ bool, args []string) {
	text := strings.NewReplacer("\n", "\r\n", "  ", "\t").Replace(strings.TrimSpace(ts.ReadFile(args[0])))
	saved, err := map[string]encoding.Encoding{
		"bom": unicode.UTF8BOM, "utf16le": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf16be": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "cp1252": charmap.Windows1252,
	}[args[2]].NewEncoder().String(text)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(saved), 0o666))
}
