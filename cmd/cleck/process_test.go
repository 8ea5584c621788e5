package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts the test binary on the PATH as cleck.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"cleck": main})
}

// process is a run of cleck in a folder.
type process struct {
	cmd    *exec.Cmd
	stdout bytes.Buffer
	stderr bytes.Buffer
}

func start(t *testing.T, dir string, args ...string) *process {
	t.Helper()
	return startWithEnv(t, dir, nil, args...)
}

func startWithEnv(t *testing.T, dir string, env []string, args ...string) *process {
	t.Helper()
	return startProgram(t, dir, env, "cleck", args...)
}

func startProgram(t *testing.T, dir string, env []string, program string, args ...string) *process {
	t.Helper()
	p := &process{cmd: exec.CommandContext(t.Context(), program, args...)}
	p.cmd.Dir = dir
	p.cmd.Env = append(os.Environ(), env...)
	p.cmd.Stdout = &p.stdout
	p.cmd.Stderr = &p.stderr
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) wait() status {
	_ = p.cmd.Wait() // the status tells
	return status(p.cmd.ProcessState.ExitCode())
}

// expect waits for the process to end with a status, and returns its standard output.
func (p *process) expect(t *testing.T, want status) string {
	t.Helper()
	if got := p.wait(); got != want {
		t.Fatalf("%v: exit status %d, want %d\n%s%s", p.cmd.Args, got, want, &p.stdout, &p.stderr)
	}
	return p.stdout.String()
}

// waitFor polls until something has happened.
func waitFor(t *testing.T, what string, happened func() bool) {
	t.Helper()
	deadline := time.Now().Add(2 * time.Minute)
	for !happened() {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func exists(path ...string) bool {
	_, err := os.Stat(filepath.Join(path...))
	return err == nil
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}
