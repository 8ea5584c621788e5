//go:build linux

package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"cleck/internal/testkit/testenv"
)

func mustSucceed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expectStoreFault waits for a process to end with an error of one line, which has some words and blames no damage.
func (p *process) expectStoreFault(t *testing.T, want string) {
	t.Helper()
	hang := time.AfterFunc(30*time.Second, func() { _ = p.cmd.Process.Kill() })
	defer hang.Stop()
	p.expect(t, statusError)
	message := p.stderr.String()
	if !strings.Contains(message, want) || strings.Contains(message, "damaged") || strings.Count(message, "\n") != 1 {
		t.Fatalf("got %s, want one line with %q", message, want)
	}
}

// writtenPart returns the first file that matches a pattern, and what has been written at its start.
func writtenPart(pattern string) (path string, written []byte) {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		return "", nil
	}
	file, err := os.Open(paths[0])
	if err != nil {
		return "", nil
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 2<<20))
	return paths[0], bytes.TrimRight(start, "\x00")
}

func waitForStates(t *testing.T, storePattern string) {
	t.Helper()
	waitFor(t, "states in the store", func() bool {
		_, written := writtenPart(filepath.Join(storePattern, "badger", "*.vlog"))
		return len(written) > 1000
	})
}

func TestRemovingTheStoreEndsTheRun(t *testing.T) {
	for name, flags := range map[string][]string{"named": {"--store", "s"}, "temporary": nil} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			p := startWithEnv(t, dir, []string{"TMPDIR=" + dir}, endlessCheck(flags...)...)
			waitForStates(t, filepath.Join(dir, "*"))
			entries, err := os.ReadDir(dir)
			mustSucceed(t, err)
			stores := slices.DeleteFunc(entries, func(entry os.DirEntry) bool { return !entry.IsDir() })
			store := filepath.Join(dir, stores[0].Name())
			waitFor(t, "the removal", func() bool { return os.RemoveAll(store) == nil })
			p.expectStoreFault(t, store)
		})
	}
}

func TestStoreUnderALimitIsLeftAlone(t *testing.T) {
	shell := testenv.Need(t, "sh")
	dir := t.TempDir()
	start(t, dir, "check", "kstate", "--store", "s").expect(t, statusOK)
	seal := readFile(t, dir, "s", "seal.json")
	for limit, want := range map[string]string{"-n 10": "ulimit -n", "-n 18": "ulimit -n", "-f 200000": "ulimit -f"} {
		script := "ulimit " + limit + " && exec cleck check kstate --store s"
		startProgram(t, dir, nil, shell, "-c", script).expectStoreFault(t, want)
		if readFile(t, dir, "s", "seal.json") != seal {
			t.Errorf("ulimit %s changed the seal", limit)
		}
	}
	start(t, dir, "check", "kstate", "--store", "s").expect(t, statusOK)
}

// listingCheck lists some thousands of states, in levels that are large enough for the value log.
func listingCheck(more ...string) []string {
	args := []string{"check", "kstate", "-n", "6", "--from", "zero+faults:2", "--json"}
	return append(args, more...)
}

func TestStoreResumesAfterItsLogIsTorn(t *testing.T) {
	dir := t.TempDir()
	want := start(t, dir, listingCheck("--fairness", "node")...).expect(t, statusOK)

	// The checkpoint of a finished search lists every block, so any tear takes one. The last run asks for another
	// fairness, which makes it read the states.
	start(t, dir, listingCheck("--store", "s")...).expect(t, statusOK)
	mustSucceed(t, os.Remove(filepath.Join(dir, "s", "seal.json")))
	log, written := writtenPart(filepath.Join(dir, "s", "badger", "*.vlog"))
	clear(written[len(written)-200:])
	mustSucceed(t, os.WriteFile(log, written, 0o666))

	got := start(t, dir, listingCheck("--fairness", "node", "--store", "s")...).expect(t, statusOK)
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	_, rewritten := writtenPart(filepath.Join(dir, "s", "badger", "000002.vlog"))
	if len(rewritten) < 1000 || len(rewritten) > len(written)*9/10 {
		t.Errorf("%d of %d bytes were written again, want those of the torn level", len(rewritten), len(written))
	}
}

// smallDisk mounts a file system in memory, a little larger than what cleck leaves free. To have mounts of its own, the
// test runs again in a new namespace; in the first run, smallDisk waits for that one and returns "".
func smallDisk(t *testing.T) string {
	t.Helper()
	const inNamespace = "CLECK_TEST_NAMESPACE"
	if os.Getenv(inNamespace) != "" {
		dir := t.TempDir()
		mustSucceed(t, syscall.Mount("none", dir, "tmpfs", 0, "size=300m"))
		t.Cleanup(func() { mustSucceed(t, syscall.Unmount(dir, syscall.MNT_DETACH)) })
		return dir
	}
	unshare := testenv.Need(t, "unshare")
	flags := []string{"--map-root-user", "--mount"}
	trial := exec.Command(unshare, append(flags, "mount", "-t", "tmpfs", "none", t.TempDir())...)
	testenv.Require(t, trial.Run() == nil, "this user may not mount in a namespace")
	self, err := os.Executable()
	mustSucceed(t, err)
	again := exec.CommandContext(t.Context(), unshare, append(flags, self, "-test.run=^"+t.Name()+"$")...)
	again.Env = append(os.Environ(), inNamespace+"=1")
	if output, err := again.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return ""
}

// fillDisk takes every free block of a smallDisk, and returns the file that has them.
func fillDisk(t *testing.T, disk string) string {
	t.Helper()
	filler, err := os.Create(filepath.Join(disk, "filler"))
	mustSucceed(t, err)
	defer filler.Close()
	var size int64
	for step := int64(16 << 20); step >= int64(os.Getpagesize()); {
		err := syscall.Fallocate(int(filler.Fd()), 0, size, step)
		switch {
		case err == nil:
			size += step
		case errors.Is(err, syscall.ENOSPC):
			step /= 2
		case !errors.Is(err, syscall.EINTR):
			t.Fatal(err)
		}
	}
	return filler.Name()
}

func TestStoreResumesAfterItsDiskWasFilled(t *testing.T) {
	disk := smallDisk(t)
	if disk == "" {
		return
	}
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "m.ring"), phasedModel)
	want := phasedResults(t, dir, phasedCheck)
	store := filepath.Join(disk, "s")
	args := phasedCheckInStore(store)

	// Stopped meanwhile, the run gets no warning from a disk that fills gradually.
	p := start(t, dir, args...)
	waitForStates(t, store)
	mustSucceed(t, p.cmd.Process.Signal(syscall.SIGSTOP))
	filler := fillDisk(t, disk)
	mustSucceed(t, p.cmd.Process.Signal(syscall.SIGCONT))
	p.expectStoreFault(t, "make room and run the command again")
	start(t, dir, args...).expectStoreFault(t, "make room and run the command again")

	mustSucceed(t, os.Remove(filler))
	if got := phasedResults(t, dir, args); got != want {
		t.Errorf("resuming changes the results:\n%s\nwant\n%s", got, want)
	}
}

func TestStoreOnAReadOnlyDisk(t *testing.T) {
	disk := smallDisk(t)
	if disk == "" {
		return
	}
	start(t, disk, "check", "kstate", "--store", "s").expect(t, statusOK)
	mustSucceed(t, syscall.Mount("none", disk, "", syscall.MS_REMOUNT|syscall.MS_RDONLY, ""))
	start(t, disk, "check", "kstate", "--store", "s").expectStoreFault(t, "read-only file system")
}
