package sat

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
)

// dieWithParent has the kernel end the program with this process, even after a kill -9.
func dieWithParent(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}

func whileSuspended(process *os.Process, work func() error) error {
	// A signal fails only if the process has ended, which its supervisor is about to see.
	_ = process.Signal(syscall.SIGSTOP)
	defer func() { _ = process.Signal(syscall.SIGCONT) }()
	return work()
}

// residentBytes is 0 for a process that has ended.
func residentBytes(process *os.Process) int64 {
	statm, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", process.Pid))
	if err != nil {
		return 0
	}
	var mappedPages, residentPages int64
	if _, err := fmt.Sscan(string(statm), &mappedPages, &residentPages); err != nil {
		return 0
	}
	return residentPages * int64(os.Getpagesize())
}
