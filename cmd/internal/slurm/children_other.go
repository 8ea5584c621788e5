//go:build !unix

package slurm

import "os/exec"

// cancelWithChildren does nothing on a system without groups of processes, where Slurm does not run either.
func cancelWithChildren(*exec.Cmd) {}
