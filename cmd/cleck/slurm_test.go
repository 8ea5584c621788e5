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
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

func output(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.Command(args[0], args[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// startCluster runs a one-node Slurm until the test ends. Its daemons bind to the address of the host's name,
// so that must be loopback.
func startCluster(t *testing.T) {
	for _, program := range []string{"mungekey", "munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Need(t, program)
	}
	host, _ := os.Hostname()
	addresses, _ := net.LookupIP(host)
	testenv.Require(t, os.Geteuid() == 0, "Slurm's daemons need root")
	testenv.Require(t, len(addresses) > 0 && !slices.ContainsFunc(addresses, func(ip net.IP) bool { return ip.To4() != nil && !ip.IsLoopback() }),
		"the host's name must resolve to a loopback address")
	dir, err := os.MkdirTemp("", "slurm")
	if err != nil || os.Chmod(dir, 0o755) != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	write(t, dir+"/slurm.conf", fmt.Sprintf(strings.ReplaceAll(read(t, "testdata/slurm.conf"), "DIR", dir), freePort(t), freePort(t)))
	t.Setenv("SLURM_CONF", dir+"/slurm.conf")
	daemon := func(args ...string) {
		cmd := exec.Command(args[0], args[1:]...)
		cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _, _ = cmd.Process.Signal(syscall.SIGTERM), cmd.Wait() })
	}
	output(t, "mungekey", "--create", "--keyfile="+dir+"/key")
	daemon("munged", "--foreground", "--key-file="+dir+"/key", "--socket="+dir+"/munge", "--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/seed")
	eventually(t, "munged", func() bool { _, err := os.Stat(dir + "/munge"); return err == nil })
	daemon("slurmctld", "-D", "-c")
	daemon("slurmd", "-D", "-N", "node")
	eventually(t, "an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output()
		return strings.TrimSpace(string(state)) == "idle"
	})
}

func TestSlurmRedoesOnlyTheKilledShard(t *testing.T) {
	testenv.Slow(t)
	startCluster(t)
	home := t.TempDir()
	const name = "it's $(touch pwned) %j `x`"
	write(t, filepath.Join(home, name+".ring"), `extends "cle" protocol mine`)
	question := []string{name + ".ring", "-n", "6", "--from", "start", "--ids", "all", "--workers", "1"}
	submit := func(want string) {
		t.Helper()
		if out := start(t, home, nil, slices.Concat([]string{"slurm", "--shards", "3", "--dir", name}, question)...).expect(t, statusOK); !strings.Contains(out, want) {
			t.Fatalf("got\n%s", out)
		}
	}
	drained := func() bool { return output(t, "squeue", "--noheader") == "" }
	dir := filepath.Join(home, name)

	submit("3 of 3 shards to do")
	eventually(t, "task 1 to open its store", func() bool { _, err := os.Stat(filepath.Join(dir, "store-1", "badger")); return err == nil })
	output(t, "scancel", "--full", "--signal=KILL", "1_1")
	eventually(t, "the jobs to end", drained)
	if got := read(t, dir, "result.txt"); !strings.Contains(got, "missing shards: 1/3") {
		t.Fatalf("the merge says\n%s", got)
	}

	finishedLog := read(t, dir, "shard-0.log")
	submit("1 of 3 shards to do")
	eventually(t, "the jobs to end", drained)
	if read(t, dir, "shard-0.log") != finishedLog {
		t.Error("a finished shard ran again")
	}
	if got, want := read(t, dir, "result.json"), start(t, home, nil, slices.Concat([]string{"check", "--json"}, question)...).expect(t, statusOK); got != want {
		t.Errorf("the cluster gives\n%s\nand one machine\n%s", got, want)
	}
	for _, place := range []string{home, dir} {
		if _, err := os.Stat(filepath.Join(place, "pwned")); err == nil {
			t.Error("a path was run as a command")
		}
	}
}
