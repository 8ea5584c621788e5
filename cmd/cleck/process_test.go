package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

// process is a run of cleck in a folder.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func start(t *testing.T, dir string, env []string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "cleck", args...)}
	p.Dir, p.Env, p.Stdout, p.Stderr = dir, append(os.Environ(), env...), &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) wait() status {
	_ = p.Wait() // the status tells
	return status(p.ProcessState.ExitCode())
}

func (p *process) expect(t *testing.T, want status) string {
	t.Helper()
	if got := p.wait(); got != want {
		t.Fatalf("%v: exit status %d, want %d\n%s%s", p.Args, got, want, &p.stdout, &p.stderr)
	}
	return p.stdout.String()
}

func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestEvalAgreesWithVectors(t *testing.T) {
	type evaluation struct {
		Predicates map[string]bool
		Moves      []map[string]json.RawMessage
	}
	for _, name := range []string{"cle-vectors.jsonl", "cle-gamma-vectors.jsonl"} {
		const dir = "../../protocol/testdata"
		lines := strings.Split(start(t, dir, nil, "eval", "cle-paper", name, "--json").expect(t, statusOK), "\n")
		for i, line := range strings.Split(strings.TrimSpace(read(t, dir, name)), "\n") {
			var want struct{ Expect evaluation }
			var got evaluation
			if json.Unmarshal([]byte(line), &want) != nil || json.Unmarshal([]byte(lines[i]), &got) != nil {
				t.Fatalf("%s:%d: no JSON", name, i+1)
			}
			for predicate, value := range want.Expect.Predicates {
				if got.Predicates[predicate] != value {
					t.Errorf("%s:%d: %s is not %v", name, i+1, predicate, value)
				}
			}
			if want.Expect.Moves != nil && !reflect.DeepEqual(got.Moves, want.Expect.Moves) {
				t.Errorf("%s:%d: %s", name, i+1, lines[i])
			}
		}
	}
}
