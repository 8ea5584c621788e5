package slurm

import (
	"context"
	"io"
	"os/exec"
	"strings"
)

// Submit runs a Script. Once ctx ends it submits no more, and returns the cause.
func Submit(ctx context.Context, script string, stdout, stderr io.Writer) error {
	shell := exec.CommandContext(ctx, "sh")
	shell.Stdin = strings.NewReader(script)
	shell.Stdout = stdout
	shell.Stderr = stderr
	cancelWithChildren(shell)
	err := shell.Run()
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}
