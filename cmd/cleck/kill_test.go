//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// phased takes a good share of its time in each phase: many levels, closure, cycles, rounds and traces.
const phased = `extends "kstate"
param K = 4
predicate Calm = count(v in V: Token(v)) <= 3
claim calm: Calm leadsto Legit within 2 rounds
claim settles: eventually always Legit
`

func TestStoreResumesAfterKillsAtRandomMoments(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "m.ring"), phased)
	question := []string{"check", "m.ring", "-n", "8", "--from", "zero+faults:4", "--json", "--traces", "out"}
	results := func(p *process) string {
		text := p.expect(t, statusFails)
		for _, claim := range []string{"convergence", "calm", "settles"} {
			text += read(t, dir, "out", claim+".json")
		}
		if err := os.RemoveAll(filepath.Join(dir, "out")); err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := results(start(t, dir, nil, question...))
	stored := func(name string) []string {
		return slices.Concat(question, []string{"--memory", "256KiB", "--store", name})
	}
	began := time.Now()
	if got := results(start(t, dir, nil, stored("whole")...)); got != want {
		t.Fatalf("the store changes the results:\n%s\nwant\n%s", got, want)
	}
	whole, seeds := time.Since(began), 2
	if os.Getenv("CLECK_SLOW") != "" {
		seeds = 10
	}
	for seed := range uint64(seeds) {
		random, args := rand.New(rand.NewPCG(seed, 0)), stored(fmt.Sprint("store", seed))
		for range 4 {
			p := start(t, dir, nil, args...)
			// Early moments are likelier, since each run resumes where the last one got to.
			time.Sleep(time.Duration(random.Float64() * random.Float64() * float64(whole)))
			_ = p.Process.Signal([]os.Signal{syscall.SIGKILL, syscall.SIGKILL, os.Interrupt}[random.IntN(3)]) // it may have ended
			if p.wait() == statusError {
				t.Fatalf("seed %d: %s", seed, &p.stderr)
			}
		}
		if got := results(start(t, dir, nil, args...)); got != want {
			t.Fatalf("seed %d: resuming changes the results:\n%s\nwant\n%s", seed, got, want)
		}
	}
}

var endless = []string{"check", "kstate", "-n", "12", "--from", "zero+faults:5", "--memory", "1MiB"}

func TestInterruptGivesUnknownAndRemovesTheTemporaryStore(t *testing.T) {
	temp := t.TempDir()
	p := start(t, t.TempDir(), []string{"TMPDIR=" + temp}, slices.Concat(endless, []string{"--save", "k.json"})...)
	eventually(t, "a temporary store", func() bool {
		logs, _ := filepath.Glob(filepath.Join(temp, "*", "badger", "*.vlog"))
		return len(logs) > 0
	})
	if err := p.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if out := p.expect(t, statusUndecided); !strings.Contains(out, "interrupted while listing the states") {
		t.Errorf("got\n%s", out)
	}
	for _, dir := range []string{temp, p.Dir} {
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	}
}

func TestStoreInUseIsRefused(t *testing.T) {
	dir := t.TempDir()
	holder := start(t, dir, nil, slices.Concat(endless, []string{"--store", "s"})...)
	eventually(t, "the store", func() bool {
		_, err := os.Stat(filepath.Join(dir, "s", "badger"))
		return err == nil
	})
	second := start(t, dir, nil, "check", "kstate", "--store", "s")
	if second.expect(t, statusError); !strings.Contains(second.stderr.String(), "in use by another run") {
		t.Errorf("got %s", &second.stderr)
	}
	_ = holder.Process.Kill()
	holder.wait()
	start(t, dir, nil, "check", "kstate", "--store", "s").expect(t, statusOK)
}
