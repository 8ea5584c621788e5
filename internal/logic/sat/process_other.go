//go:build !linux

package sat

import (
	"os"
	"os/exec"
)

// On these systems an outside solver is not capped or paused, and finishes its query if cleck is killed outright.

func dieWithParent(*exec.Cmd) {}

func whileSuspended(_ *os.Process, work func() error) error { return work() }

func residentBytes(*os.Process) int64 { return 0 }
