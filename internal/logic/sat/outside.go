package sat

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
)

// The exit statuses of a solver that follows the rules of the SAT competition.
const (
	exitSatisfiable   = 10
	exitUnsatisfiable = 20
)

// solveOutside runs an installed solver. The child does so, not the parent, since only it can outlive a kill -9 long
// enough to stop the solver.
func solveOutside(ctx context.Context, r request) response {
	var input, output, complaints bytes.Buffer
	if err := r.Formula.WriteDIMACS(&input, ""); err != nil {
		return response{Failure: err.Error()}
	}
	cmd := exec.CommandContext(ctx, r.Program, "-q")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = &input, &output, &complaints
	if err := startConfined(cmd, r.Memory); err != nil {
		return response{Failure: err.Error()}
	}
	err := cmd.Wait()
	switch status := cmd.ProcessState.ExitCode(); {
	case status == exitUnsatisfiable && strings.Contains(output.String(), "s UNSATISFIABLE"):
		return response{}
	case status == exitSatisfiable:
		return response{Satisfiable: true, Model: parseModel(output.String(), r.Formula.Variables)}
	case strings.Contains(complaints.String(), "bad_alloc"):
		return response{OutOfMemory: true}
	}
	return response{Failure: fmt.Sprintf("no answer from %s (%v) %.200s", r.Program, err, complaints.String())}
}

// parseModel passes over what it cannot read: the parent checks the model against the formula.
func parseModel(output string, variables int) Model {
	model := make(Model, variables)
	for line := range strings.Lines(output) {
		if values, ok := strings.CutPrefix(line, "v "); ok {
			for field := range strings.FieldsSeq(values) {
				if l, err := strconv.Atoi(field); err == nil && l > 0 && l <= variables {
					model[l-1] = true
				}
			}
		}
	}
	return model
}
