package promela

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"cleck/protocol"
)

// ErrModelError is SPIN's finding of an assignment outside its domain, or a division by zero, in scope.
var ErrModelError = errors.New("SPIN found a model error")

// Result is what SPIN says about an export.
type Result struct {
	Verdict protocol.Verdict
	// PanTime is the wall time of the one search that holds or fails the claim. It leaves out compiling, and the
	// search for vacuity.
	PanTime time.Duration
}

// Run exports a claim and checks it with the commands of the export's header. It needs spin and gcc on the PATH.
// The number of states only sizes SPIN's hash table.
func Run(ctx context.Context, system protocol.System, claim *protocol.Claim, states int) (Result, error) {
	return spin{optimization: "-O2"}.decide(ctx, system, claim, states)
}

type spin struct{ optimization string }

func (s spin) decide(ctx context.Context, system protocol.System, claim *protocol.Claim, states int) (Result, error) {
	found, err := s.search(ctx, system, claim, states)
	result := Result{Verdict: protocol.Holds, PanTime: found.elapsed}
	switch {
	case err != nil:
		return Result{}, err
	case found.violation:
		result.Verdict = protocol.Fails
	case (claim.Form == protocol.Closed || claim.Q != nil) && claim.P.Text != "true":
		if found, err = s.search(ctx, system, claim, states, "-DCOUNT", "-DVACUITY"); err != nil {
			return Result{}, err
		}
		if !found.violation {
			result.Verdict = protocol.Vacuous
		}
	}
	return result, nil
}

// finding is the outcome of one run of pan that either found a violation or was complete.
type finding struct {
	stored    int
	violation bool
	elapsed   time.Duration
}

// search compiles and runs one pan, with a hash table for about so many states. Without defines it checks the claim.
func (s spin) search(ctx context.Context, system protocol.System, claim *protocol.Claim, states int, defines ...string) (finding, error) {
	e, err := newExport(system, claim)
	if err != nil {
		return finding{}, err
	}
	dir, err := os.MkdirTemp("", "cleck-spin-")
	if err != nil {
		return finding{}, err
	}
	defer os.RemoveAll(dir)
	var model bytes.Buffer
	if err := errors.Join(e.write(&model), os.WriteFile(filepath.Join(dir, "model.pml"), model.Bytes(), 0o644)); err != nil {
		return finding{}, err
	}
	gcc := append(strings.Fields(e.CompilerFlags()), s.optimization, "-o", "pan", "pan.c")
	pan := []string{"-b", "-n", fmt.Sprint("-w", max(18, bits.Len(uint(states))+2))}
	if defines == nil && e.Temporal() {
		pan = append(pan, "-a")
	} else {
		gcc = append(gcc, "-DSAFETY")
	}
	if _, err := command(ctx, dir, "spin", append(defines, "-a", "model.pml")...); err != nil {
		return finding{}, err
	}
	if _, err := command(ctx, dir, "gcc", gcc...); err != nil {
		return finding{}, err
	}
	for depth := 100_000; ; depth *= 10 {
		began := time.Now()
		output, err := command(ctx, dir, filepath.Join(dir, "pan"), append(pan, fmt.Sprint("-m", depth))...)
		if err != nil {
			return finding{}, err
		}
		if !strings.Contains(output, "max search depth too small") || depth >= maxDepth {
			return readReport(output, time.Since(began))
		}
	}
}

// maxDepth makes a stack of some gigabytes.
const maxDepth = 100_000_000

func command(ctx context.Context, dir, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	output, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%.2000s", filepath.Base(program), errors.Join(ctx.Err(), err), output)
	}
	return string(output), nil
}

// readReport takes nothing but a complete search, a violated assertion of the export or an accepting cycle for an answer.
func readReport(output string, elapsed time.Duration) (finding, error) {
	found := finding{elapsed: elapsed}
	stored := regexp.MustCompile(`(?m)^ *(\d+) states, stored`).FindStringSubmatch(output)
	if stored != nil {
		found.stored, _ = strconv.Atoi(stored[1])
	}
	complaint := regexp.MustCompile(`(?m)^pan:1: .*`).FindString(output)
	switch {
	case strings.Contains(complaint, "model_error"):
		return found, ErrModelError
	case strings.Contains(complaint, "acceptance cycle"),
		strings.Contains(complaint, "assertion violated") && !strings.Contains(complaint, "invalid array index"):
		found.violation = true
	case stored == nil || !strings.Contains(output, "errors: 0\n") || strings.Contains(output, "Search not completed"):
		return found, fmt.Errorf("pan did not finish its search:\n%.2000s", output)
	}
	return found, nil
}
