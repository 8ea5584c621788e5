//go:build !linux

package sat

import "os/exec"

// startConfined starts an outside solver. Only Linux can cap the memory of another process.
func startConfined(cmd *exec.Cmd, _ int64) error { return cmd.Start() }
