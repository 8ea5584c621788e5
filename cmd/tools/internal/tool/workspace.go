//go:build unix

package tool

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"cleck/cmd/internal/summary"
)

// Cleck is the program that a new Workspace holds, built from the working tree.
const Cleck = "./cleck"

// Workspace is a temporary folder, in which programs run.
type Workspace struct {
	Dir string
}

// NewWorkspace makes a folder, and builds Cleck into it.
func NewWorkspace() (*Workspace, error) {
	dir, err := os.MkdirTemp("", "cleck-tables-")
	if err != nil {
		return nil, err
	}
	w := &Workspace{Dir: dir}
	if err := w.build(".", Cleck); err != nil {
		w.Remove()
		return nil, err
	}
	return w, nil
}

// Remove deletes the folder.
func (w *Workspace) Remove() {
	_ = os.RemoveAll(w.Dir) // what is left is in the system's temporary folder, and does no harm
}

// Path is the full path of a file in the folder.
func (w *Workspace) Path(name string) string {
	return filepath.Join(w.Dir, name)
}

// Write makes a file in the folder, and any folders that lead to it.
func (w *Workspace) Write(name, text string) error {
	path := w.Path(name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(text), 0o666)
}

// BuildCommit builds the cleck of a git commit into the folder, under the given name.
func (w *Workspace) BuildCommit(commit, program string) error {
	source, err := os.MkdirTemp(w.Dir, "source-")
	if err != nil {
		return err
	}
	archive := filepath.Join(source, "source.tar")
	if err := runQuietly("git", "archive", "--output", archive, commit); err != nil {
		return err
	}
	if err := runQuietly("tar", "-xf", archive, "-C", source); err != nil {
		return err
	}
	return w.build(source, program)
}

func (w *Workspace) build(source, program string) error {
	return runQuietly("go", "-C", source, "build", "-trimpath", "-o", w.Path(program), "./cmd/cleck")
}

// runQuietly runs a program in the current folder, and shows its output only if it fails.
func runQuietly(program string, args ...string) error {
	cmd := exec.Command(program, args...)
	output, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%v: %w\n%s", cmd, err, output)
	}
	return nil
}

// Process is a process that has ended.
type Process struct {
	Args   []string // the program and its arguments
	Status int      // -1 if a signal ended it
	Stdout string
	Stderr string
	Wall   time.Duration
	// PeakBytes is the largest resident size of the process or of any one of its children, and not their sum.
	PeakBytes int64
}

// Failure describes the process, for a caller that cannot use its exit status.
func (p Process) Failure() error {
	return fmt.Errorf("%v: exit status %d\n%s", p.Args, p.Status, p.Stderr)
}

// Run runs a program in the folder, with some more environment variables, each NAME=VALUE. No exit status is an error.
func (w *Workspace) Run(env []string, program string, args ...string) (Process, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir = w.Dir
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr

	began := time.Now()
	err := cmd.Run()
	wall := time.Since(began)
	if cmd.ProcessState == nil { // it never started
		return Process{}, err
	}
	return Process{
		Args:      cmd.Args,
		Status:    cmd.ProcessState.ExitCode(),
		Stdout:    stdout.String(),
		Stderr:    stderr.String(),
		Wall:      wall,
		PeakBytes: peakBytes(cmd.ProcessState),
	}, nil
}

func peakBytes(state *os.ProcessState) int64 {
	peak := int64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak * 1024 // the other systems count in KiB
}

// GaveVerdicts reports whether a process of cleck ended with verdicts, good or bad, and not with an error.
func (p Process) GaveVerdicts() bool {
	const allHold, someFail, undecided = 0, 1, 3
	return p.Status == allHold || p.Status == someFail || p.Status == undecided
}

// Summary reads the output of "cleck check --json".
func (p Process) Summary() (*summary.Summary, error) {
	if !p.GaveVerdicts() {
		return nil, p.Failure()
	}
	return summary.Parse("the output of "+strings.Join(p.Args, " "), p.Stdout)
}
