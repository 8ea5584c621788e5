//go:build unix

package slurm

import (
	"os/exec"
	"syscall"
)

// cancelWithChildren makes a shell's context end the programs that the shell runs, too. An sbatch that waits for its
// controller would otherwise submit its job after cleck has gone.
func cancelWithChildren(shell *exec.Cmd) {
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	shell.Cancel = func() error { return syscall.Kill(-shell.Process.Pid, syscall.SIGKILL) }
}
