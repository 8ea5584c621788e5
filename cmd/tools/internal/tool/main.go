//go:build unix

// Package tool is what the commands bench and results share. They build cleck, run it as a user would, and write
// Markdown tables into RESULTS.md. They run from the root of the repository.
package tool

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Job makes one table of RESULTS.md.
type Job struct {
	Name string
	// Make may return a table together with an error. The table is then printed, but not written.
	Make func(*Workspace) (Table, error)
}

// Main makes the tables that the arguments name, or all, in the order of the jobs. It prints them, and under --write
// also puts them into RESULTS.md.
func Main(jobs []Job) {
	if err := run(jobs, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(jobs []Job, args []string) error {
	write := false
	var names []string
	for _, arg := range args {
		if arg == "--write" {
			write = true
		} else {
			names = append(names, arg)
		}
	}
	jobs, err := selectJobs(jobs, names)
	if err != nil {
		return err
	}
	if write {
		// A table can take many minutes, so a missing place for it is found first.
		for _, job := range jobs {
			if _, _, err := textAroundTable(job.Name); err != nil {
				return err
			}
		}
	}

	workspace, err := NewWorkspace()
	if err != nil {
		return err
	}
	defer workspace.Remove()

	var failures []error
	for _, job := range jobs {
		if err := runJob(job, workspace, write); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", job.Name, err))
		}
	}
	return errors.Join(failures...)
}

// selectJobs returns the jobs that are named, or all if none is.
func selectJobs(jobs []Job, names []string) ([]Job, error) {
	var known []string
	var selected []Job
	for _, job := range jobs {
		known = append(known, job.Name)
		if len(names) == 0 || slices.Contains(names, job.Name) {
			selected = append(selected, job)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("the arguments are --write, and any of %s", strings.Join(known, " "))
		}
	}
	return selected, nil
}

func runJob(job Job, workspace *Workspace, write bool) error {
	table, err := job.Make(workspace)
	if table != nil {
		fmt.Printf("%s\n\n%s\n", job.Name, table)
	}
	if err != nil {
		return err
	}
	if write {
		return writeTable(job.Name, table)
	}
	return nil
}
