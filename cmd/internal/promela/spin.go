package promela

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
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
	runner := spinRunner{optimization: "-O2", expectedStates: states}
	return runner.decide(ctx, system, claim)
}

// spinRunner has SPIN generate a verifier, which SPIN calls pan, and then compiles and runs that.
type spinRunner struct {
	optimization   string // gcc's flag
	expectedStates int
}

// question is one of those in the export's header.
type question int

const (
	askClaim   question = iota // a violation is a counterexample
	askVacuity                 // a violation is a configuration in P
	askCount                   // there is no violation to find, only a model error
)

// defines are the macros that make an export ask a question.
var defines = map[question][]string{
	askVacuity: {"-DCOUNT", "-DVACUITY"},
	askCount:   {"-DCOUNT"},
}

// decide gives SPIN's verdict.
//
// Premise: pan has searched all states of the export, keeping each in full, and found neither a violated assertion nor
// an accepting cycle. The export's runs are the system's, its assertions and LTL formula state the claim, and so no run
// breaks the claim. Conclusion: the claim holds; or it is vacuous, if a second whole search meets no configuration in P.
func (s spinRunner) decide(ctx context.Context, system protocol.System, claim *protocol.Claim) (Result, error) {
	e, err := newExport(system, claim)
	if err != nil {
		return Result{}, err
	}
	report, err := s.search(ctx, e, askClaim)
	if err != nil {
		return Result{}, err
	}
	if report.outcome != noViolation {
		return Result{Verdict: protocol.Fails, PanTime: report.elapsed}, nil
	}
	if e.CanBeVacuous() && claim.P.Text != "true" {
		vacuity, err := s.search(ctx, e, askVacuity)
		if err != nil {
			return Result{}, err
		}
		if vacuity.outcome == noViolation {
			return Result{Verdict: protocol.Vacuous, PanTime: report.elapsed}, nil
		}
	}
	return Result{Verdict: protocol.Holds, PanTime: report.elapsed}, nil
}

// search builds and runs the pan for one question, in a temporary folder.
func (s spinRunner) search(ctx context.Context, e *export, q question) (panReport, error) {
	dir, err := os.MkdirTemp("", "cleck-spin-")
	if err != nil {
		return panReport{}, err
	}
	defer os.RemoveAll(dir)
	seeksCycles := q == askClaim && e.IsLiveness()
	if err := s.buildPan(ctx, dir, e, defines[q], seeksCycles); err != nil {
		return panReport{}, err
	}
	return s.runPan(ctx, dir, seeksCycles)
}

func (s spinRunner) buildPan(ctx context.Context, dir string, e *export, macros []string, seeksCycles bool) error {
	text, err := e.text()
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "model.pml"), text, 0o644); err != nil {
		return err
	}
	spinArgs := slices.Concat(macros, []string{"-a", "model.pml"})
	if _, err := runProgram(ctx, dir, "spin", spinArgs...); err != nil {
		return err
	}
	gccArgs := append(strings.Fields(e.CompilerFlags()), s.optimization, "-o", "pan", "pan.c")
	if !seeksCycles {
		gccArgs = append(gccArgs, "-DSAFETY")
	}
	_, err = runProgram(ctx, dir, "gcc", gccArgs...)
	return err
}

const (
	firstDepth   = 100_000
	maxDepth     = 100_000_000 // makes a stack of some gigabytes
	minTableBits = 18
)

// runPan runs the search, and again with a deeper stack for as long as that is too shallow.
func (s spinRunner) runPan(ctx context.Context, dir string, seeksCycles bool) (panReport, error) {
	tableBits := max(minTableBits, bits.Len(uint(s.expectedStates))+2)
	// -b makes the depth limit an error, and -n leaves out the list of unreached statements.
	args := []string{"-b", "-n", fmt.Sprint("-w", tableBits)}
	if seeksCycles {
		args = append(args, "-a")
	}
	for depth := firstDepth; ; depth *= 10 {
		began := time.Now()
		output, err := runProgram(ctx, dir, filepath.Join(dir, "pan"), append(args, fmt.Sprint("-m", depth))...)
		if err != nil {
			return panReport{}, err
		}
		tooShallow := strings.Contains(output, "max search depth too small")
		if !tooShallow || depth >= maxDepth {
			return parseReport(output, time.Since(began))
		}
	}
}

func runProgram(ctx context.Context, dir, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	cmd.WaitDelay = time.Second
	output, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%.2000s", filepath.Base(program), errors.Join(ctx.Err(), err), output)
	}
	return string(output), nil
}

// panOutcome is how a search ended.
type panOutcome int

const (
	unfinished  panOutcome = iota // comes with an error
	violation                     // an assertion of the export failed, or there is an accepting cycle
	noViolation                   // the search was complete
)

type panReport struct {
	outcome      panOutcome
	storedStates int
	elapsed      time.Duration
}

// parseReport reads pan's output. Anything but a violation or a complete search is an error.
func parseReport(output string, elapsed time.Duration) (panReport, error) {
	report := panReport{elapsed: elapsed}
	stored := regexp.MustCompile(`(?m)^ *(\d+) states, stored`).FindStringSubmatch(output)
	if stored != nil {
		report.storedStates, _ = strconv.Atoi(stored[1]) // it is all digits
	}
	firstError := regexp.MustCompile(`(?m)^pan:1: .*`).FindString(output)
	// pan words a bad index as a violated assertion, but that would be a fault of the export.
	failedAssertion := strings.Contains(firstError, "assertion violated") &&
		!strings.Contains(firstError, "invalid array index")
	complete := stored != nil &&
		strings.Contains(output, "errors: 0\n") &&
		!strings.Contains(output, "Search not completed")
	switch {
	case strings.Contains(firstError, "model_error"):
		return report, ErrModelError
	case failedAssertion || strings.Contains(firstError, "acceptance cycle"):
		report.outcome = violation
	case complete:
		report.outcome = noViolation
	default:
		return report, fmt.Errorf("pan did not finish its search:\n%.2000s", output)
	}
	return report, nil
}
