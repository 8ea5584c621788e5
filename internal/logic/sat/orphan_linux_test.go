package sat

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// doomedVariable names the solver of a copy of this test that is there to be killed.
const doomedVariable = "CLECK_TEST_DOOMED"

// descendants lists the processes beneath one.
func descendants(pid string) (pids []string) {
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			pids = append(append(pids, child), descendants(child)...)
		}
	}
	return pids
}

func running(pid string) bool {
	status, err := os.ReadFile("/proc/" + pid + "/status")
	return err == nil && !strings.Contains(string(status), "zombie")
}

func waitUntil(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func TestSolversDieWithAKilledParent(t *testing.T) {
	if name := os.Getenv(doomedVariable); name != "" {
		_, err := open(t, name, 1<<30).Solve(t.Context(), pigeons(15, 14))
		t.Fatalf("the query ended: %v", err)
	}
	if _, err := os.Stat("/proc/thread-self/children"); err != nil {
		t.Skip("this kernel does not list children")
	}
	eachSolver(t, func(t *testing.T, name string) {
		parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestSolversDieWithAKilledParent$")
		parent.Env = append(os.Environ(), doomedVariable+"="+name)
		if err := parent.Start(); err != nil {
			t.Fatal(err)
		}
		var solvers []string
		waitUntil(t, "the solver starts", func() bool {
			time.Sleep(100 * time.Millisecond) // so that it is at work
			solvers = descendants(fmt.Sprint(parent.Process.Pid))
			return len(solvers) == map[string]int{"gophersat": 1, "cadical": 2}[name]
		})
		if err := parent.Process.Kill(); err != nil {
			t.Fatal(err)
		}
		_ = parent.Wait() // it reports the kill
		for _, pid := range solvers {
			waitUntil(t, "process "+pid+" ends", func() bool { return !running(pid) })
		}
	})
}
