//go:build linux

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"cleck/internal/testkit/testenv"
)

func freePort(t *testing.T) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

// runProgram runs a program that must succeed, and returns its output.
func runProgram(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// startDaemon runs a program until the test ends, however it ends.
func startDaemon(t *testing.T, program string, args ...string) {
	t.Helper()
	cmd := exec.Command(program, args...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM) // it may have ended
		_ = cmd.Wait()
	})
}

// hostIsLoopback reports whether the host's name resolves, and to no IPv4 address but loopback.
func hostIsLoopback() bool {
	host, err := os.Hostname()
	if err != nil {
		return false
	}
	addresses, err := net.LookupIP(host)
	if err != nil {
		return false
	}
	for _, address := range addresses {
		if address.To4() != nil && !address.IsLoopback() {
			return false
		}
	}
	return len(addresses) > 0
}

// clusterDir makes a folder that every user can enter, as munged requires of the way to its socket.
func clusterDir(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "slurm")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	if err := os.Chmod(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	return dir
}

// startCluster runs a one-node Slurm until the test ends. Its daemons bind to the address of the host's name,
// so that must be loopback.
func startCluster(t *testing.T) {
	for _, program := range []string{"mungekey", "munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Need(t, program)
	}
	testenv.Require(t, os.Geteuid() == 0, "Slurm's daemons need root")
	testenv.Require(t, hostIsLoopback(), "the host's name must resolve to a loopback address")

	dir := clusterDir(t)
	template := strings.ReplaceAll(readFile(t, "testdata/slurm.conf"), "DIR", dir)
	writeFile(t, dir+"/slurm.conf", fmt.Sprintf(template, freePort(t), freePort(t)))
	t.Setenv("SLURM_CONF", dir+"/slurm.conf")

	runProgram(t, "mungekey", "--create", "--keyfile="+dir+"/key")
	startDaemon(t, "munged", "--foreground", "--key-file="+dir+"/key", "--socket="+dir+"/munge",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/seed")
	waitFor(t, "munged", func() bool { return exists(dir, "munge") })

	startDaemon(t, "slurmctld", "-D", "-c")
	startDaemon(t, "slurmd", "-D", "-N", "node")
	waitFor(t, "an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output() // it fails until slurmctld is up
		return strings.TrimSpace(string(state)) == "idle"
	})
}

func waitForJobs(t *testing.T) {
	t.Helper()
	waitFor(t, "the jobs to end", func() bool { return runProgram(t, "squeue", "--noheader") == "" })
}

func TestSlurmRedoesOnlyTheKilledShard(t *testing.T) {
	testenv.Slow(t)
	startCluster(t)

	// The model and the folder have a name that means something to a shell and to Slurm.
	const name = "it's $(touch pwned) %j `x`"
	home := t.TempDir()
	dir := filepath.Join(home, name)
	writeFile(t, filepath.Join(home, name+".ring"), `extends "cle" protocol mine`)
	question := []string{name + ".ring", "-n", "6", "--from", "start", "--ids", "all", "--workers", "1"}
	submit := func(want string) {
		t.Helper()
		args := slices.Concat([]string{"slurm", "--shards", "3", "--dir", name}, question)
		out := start(t, home, args...).expect(t, statusOK)
		if !strings.Contains(out, want) {
			t.Fatalf("got\n%s", out)
		}
	}

	submit("3 of 3 shards to do")
	waitFor(t, "task 1 to open its store", func() bool { return exists(dir, "store-1", "badger") })
	runProgram(t, "scancel", "--full", "--signal=KILL", "1_1")
	waitForJobs(t)
	if got := readFile(t, dir, "result.txt"); !strings.Contains(got, "missing shards: 1/3") {
		t.Fatalf("the merge says\n%s", got)
	}

	finishedLog := readFile(t, dir, "shard-0.log")
	submit("1 of 3 shards to do")
	waitForJobs(t)
	if readFile(t, dir, "shard-0.log") != finishedLog {
		t.Error("a finished shard ran again")
	}

	checkArgs := slices.Concat([]string{"check", "--json"}, question)
	want := start(t, home, checkArgs...).expect(t, statusOK)
	if got := readFile(t, dir, "result.json"); got != want {
		t.Errorf("the cluster gives\n%s\nand one machine\n%s", got, want)
	}
	if exists(home, "pwned") || exists(dir, "pwned") {
		t.Error("a path was run as a command")
	}
}
