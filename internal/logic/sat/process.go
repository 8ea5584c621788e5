package sat

import (
	"context"
	"fmt"
	"os/exec"
	"runtime"
	"time"

	"cleck/internal/base/limit"
)

const (
	// superviseEvery is how often an outside solver meets its limits.
	superviseEvery = 20 * time.Millisecond
	// signalGrace is how long a Ctrl-C that has killed the solver may take to end the context too.
	signalGrace = 200 * time.Millisecond
)

// supervise runs a program to its end, or kills it at a limit. Its exit status is left in cmd.ProcessState.
func supervise(ctx context.Context, cmd *exec.Cmd, memory *limit.Budget) error {
	// The program is tied to the thread that starts it, which must therefore outlive it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	dieWithParent(cmd)
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("cannot start the solver: %w", err)
	}
	ended := make(chan error, 1)
	go func() { ended <- ignoreExitStatus(cmd.Wait()) }()

	account := memory.Open()
	defer account.Release()
	ticker := time.NewTicker(superviseEvery)
	defer ticker.Stop()
	for {
		select {
		case err := <-ended:
			if err == nil && !cmd.ProcessState.Exited() {
				time.Sleep(signalGrace)
				return limit.Check(ctx)
			}
			return err
		case <-ticker.C:
		}
		// Check may wait for this work's turn, and the program must not run on meanwhile.
		err := whileSuspended(cmd.Process, func() error { return limit.Check(ctx) })
		if err == nil {
			err = account.Hold(residentBytes(cmd.Process))
		}
		if err != nil {
			_ = cmd.Process.Kill() // it may have ended by itself
			<-ended
			return err
		}
	}
}
