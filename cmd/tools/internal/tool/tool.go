//go:build unix

// Package tool is what the benchmark and the maker of tables share: they build cleck, run it as a user would, and
// write Markdown into RESULTS.md. They run from the root of the repository.
package tool

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"cleck/cmd/internal/summary"
	"cleck/internal/base/textfile"
)

// Run is one finished process.
type Run struct {
	Stdout    string
	Status    int
	Wall, CPU time.Duration
	PeakBytes int64 // resident
}

// Workshop is a temporary folder with a fresh cleck in it.
type Workshop struct{ Dir string }

// Exec runs a program in the folder. Words such as NAME=VALUE before it set its environment.
func (w Workshop) Exec(args ...string) (Run, error) {
	program := slices.IndexFunc(args, func(word string) bool { return !strings.Contains(word, "=") })
	cmd := exec.Command(args[program], args[program+1:]...)
	var stdout, stderr bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = w.Dir, append(os.Environ(), args[:program]...), &stdout, &stderr
	began := time.Now()
	if err := cmd.Run(); cmd.ProcessState == nil {
		return Run{}, err
	}
	state := cmd.ProcessState
	r := Run{stdout.String(), state.ExitCode(), time.Since(began), state.UserTime() + state.SystemTime(), int64(state.SysUsage().(*syscall.Rusage).Maxrss)}
	if runtime.GOOS != "darwin" {
		r.PeakBytes *= 1024
	}
	if verdict := args[program] == "./cleck" && (r.Status == 1 || r.Status == 3); r.Status != 0 && !verdict {
		return r, fmt.Errorf("%v: exit status %d\n%s", args, r.Status, &stderr)
	}
	return r, nil
}

// Check runs "cleck check" with some arguments, which are split at spaces.
func (w Workshop) Check(args string, env ...string) (*summary.Summary, Run, error) {
	r, err := w.Exec(slices.Concat(env, []string{"./cleck", "check", "--json"}, strings.Fields(args))...)
	if err != nil {
		return nil, r, err
	}
	s, err := summary.Parse("the output of check "+args, r.Stdout)
	return s, r, err
}

// Write makes a file in the folder.
func (w Workshop) Write(name, text string) error {
	return os.WriteFile(filepath.Join(w.Dir, name), []byte(text), 0o666)
}

// Table is rows of cells, the first of which is the heading.
type Table [][]string

// Add appends a row.
func (t *Table) Add(cells ...string) { *t = append(*t, cells) }

func (t Table) String() string {
	var out strings.Builder
	for i, row := range t {
		if fmt.Fprintf(&out, "| %s |\n", strings.Join(row, " | ")); i == 0 {
			fmt.Fprintf(&out, "|%s\n", strings.Repeat(" --- |", len(row)))
		}
	}
	return out.String()
}

// Seconds writes a time with about three digits.
func Seconds(d time.Duration) string {
	if d >= 100*time.Second {
		return fmt.Sprintf("%.0f s", d.Seconds())
	}
	return fmt.Sprintf("%.3g s", d.Seconds())
}

// Job makes one table of RESULTS.md.
type Job struct {
	Name string
	Make func(Workshop) (Table, error)
}

// Main makes the tables that the arguments name, or all. It prints them, and under --write puts them into RESULTS.md.
func Main(jobs []Job) {
	if err := run(jobs, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(jobs []Job, args []string) error {
	write := slices.Contains(args, "--write")
	names := slices.DeleteFunc(args, func(arg string) bool { return arg == "--write" })
	var known []string
	for _, job := range jobs {
		known = append(known, job.Name)
	}
	if slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(known, name) }) {
		return fmt.Errorf("the arguments are --write, and any of %s", strings.Join(known, " "))
	}
	dir, err := os.MkdirTemp("", "cleck-tables-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if _, err := (Workshop{"."}).Exec("go", "build", "-o", dir, "./cmd/cleck"); err != nil {
		return err
	}
	for _, job := range jobs {
		if len(names) > 0 && !slices.Contains(names, job.Name) {
			continue
		}
		table, err := job.Make(Workshop{dir})
		if err == nil {
			fmt.Printf("%s\n\n%s\n", job.Name, table)
		}
		if err == nil && write {
			err = replace(job.Name, table)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", job.Name, err)
		}
	}
	return nil
}

func replace(name string, table Table) error {
	const page, end = "RESULTS.md", "<!-- end -->"
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	begin := "<!-- table: " + name + " -->\n"
	before, rest, begun := strings.Cut(string(text), begin)
	_, after, ended := strings.Cut(rest, end)
	if !begun || !ended {
		return fmt.Errorf("%s has no place for the table", page)
	}
	return textfile.Write(page, []byte(before+begin+table.String()+"\n"+end+after))
}
