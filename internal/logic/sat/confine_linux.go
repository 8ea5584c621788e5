package sat

import (
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

// programImage is the address space that a solver's code and libraries take.
const programImage = 32 << 20

// startConfined starts an outside solver that dies with this process and has a cap on its memory.
// The signal is tied to the calling thread, which during init is the main one.
func startConfined(cmd *exec.Cmd, memory int64) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		return err
	}
	// This fails only if the solver has finished already or a lower cap is in force.
	bytes := uint64(memory) + programImage
	_ = unix.Prlimit(cmd.Process.Pid, unix.RLIMIT_AS, &unix.Rlimit{Cur: bytes, Max: bytes}, nil)
	return nil
}
