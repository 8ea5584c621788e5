package sat

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"cleck/internal/testkit/testenv"
)

// doomedVariable marks a copy of this test that is there to be killed.
const doomedVariable = "CLECK_TEST_DOOMED"

// solversOf lists the children of a process that have become CaDiCaL.
func solversOf(pid int) []string {
	var solvers []string
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			if running(child) {
				solvers = append(solvers, child)
			}
		}
	}
	return solvers
}

func running(solver string) bool {
	status, err := os.ReadFile("/proc/" + solver + "/status")
	return err == nil && strings.Contains(string(status), "cadical") && !strings.Contains(string(status), "zombie")
}

func waitUntil(t *testing.T, what string, happened func() bool) {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	for !happened() {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func TestAnOutsideSolverDiesWithAKilledParent(t *testing.T) {
	if os.Getenv(doomedVariable) != "" {
		_, err := pigeonhole(t, CaDiCaL, 15, 14, ampleMemory).Solve(t.Context())
		t.Fatalf("the query ended: %v", err)
	}
	testenv.Need(t, "cadical")
	if _, err := os.Stat("/proc/thread-self/children"); err != nil {
		t.Skip("this kernel does not list children")
	}
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), doomedVariable+"=1", "TMPDIR="+t.TempDir())
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	var solvers []string
	waitUntil(t, "the solver starts", func() bool {
		solvers = solversOf(parent.Process.Pid)
		return len(solvers) == 1
	})
	if err := parent.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = parent.Wait() // it reports the kill
	waitUntil(t, "the solver ends", func() bool { return !running(solvers[0]) })
}
