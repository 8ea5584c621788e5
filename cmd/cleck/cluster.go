package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/slurm"
	"cleck/cmd/internal/summary"
	"cleck/internal/base/textfile"
)

var mergeCommand = command{
	name: "merge", operands: "FILE…", summary: "Join the results of all the shards of a sweep",
	examples: []string{"cleck merge shard-*.json"},
	define: func(flags *pflag.FlagSet) action {
		asJSON := flags.Bool("json", false, "print one JSON object")
		save := flags.String("save", "", "record the results in `FILE`")
		return func(_ context.Context, ui *console, paths []string) (status, error) {
			var files []summary.File
			for _, path := range paths {
				s, err := summary.Read(path)
				if err := cmp.Or(err, keepInput(path, *save)); err != nil {
					return statusError, err
				}
				files = append(files, summary.File{Path: path, Summary: s})
			}
			whole, err := summary.Merge(files)
			if err == nil && *save != "" {
				err = textfile.Write(*save, whole.JSON())
			}
			if err != nil {
				return statusError, err
			}
			if *asJSON {
				printJSON(ui, whole)
				return statusOf(whole), nil
			}
			table := newVerdictTable(ui, whole)
			for _, claim := range whole.Claims {
				table.print(claim)
			}
			table.close(whole)
			return statusOf(whole), nil
		}
	},
}

var slurmCommand = command{
	name: "slurm", operands: "MODEL", summary: "Submit a sweep to Slurm as a job array and a merge; run it again to redo what is missing",
	examples: []string{
		"cleck slurm cle -n 8 --from start --ids all --ports all --shards 200 --dir sweep8 --sbatch=--time=60",
		"cleck slurm cle -n 7 --from start --ids all --shards 8 --dir sweep7 --print > submit.sh",
	},
	define: func(flags *pflag.FlagSet) action {
		s := &slurmFlags{check: pflag.NewFlagSet("check", pflag.ContinueOnError)}
		s.check.SortFlags = false
		s.systemFlags.define(s.check)
		s.runFlags.define(s.check)
		flags.AddFlagSet(s.check)
		flags.IntVar(&s.sweep.Shards, "shards", 0, "the `NUMBER` of tasks in the array")
		flags.StringVar(&s.sweep.Dir, "dir", "", "the `DIR` for stores, logs and results, which all nodes must share")
		flags.StringArrayVar(&s.sweep.Sbatch, "sbatch", nil, "one more `ARGUMENT` for sbatch, as in --sbatch=--time=60; repeatable")
		flags.BoolVar(&s.print, "print", false, "print the shell script that submits the jobs, and submit nothing")
		return s.run
	},
}

type slurmFlags struct {
	systemFlags
	runFlags
	check *pflag.FlagSet // the flags that each task passes on to check
	sweep slurm.Sweep
	print bool
}

const maxShards = 100_000

func (s *slurmFlags) run(ctx context.Context, ui *console, operands []string) (status, error) {
	if s.sweep.Shards < 1 || s.sweep.Shards > maxShards || s.sweep.Dir == "" {
		return statusError, fmt.Errorf("slurm needs --dir, and --shards from 1 to %d", maxShards)
	}
	plan, planErr := s.plan(operands[0])
	opts, err := s.options(ui)
	if err := cmp.Or(planErr, err); err != nil {
		return statusError, err
	}
	if !plan.Sweeps() {
		return statusError, errors.New("slurm spreads a sweep: add --ids all or --ports all")
	}
	plan.Shard = &summary.Shard{Count: s.sweep.Shards}
	header, err := plan.Header(opts)
	if err := cmp.Or(err, s.resolve(operands[0])); err != nil {
		return statusError, err
	}
	missing, err := s.sweep.Missing(header)
	if err != nil {
		return statusError, err
	}
	script := s.sweep.Script(missing)
	if s.print {
		fmt.Fprint(ui, script)
		return statusOK, nil
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return statusError, errors.New("sbatch is not installed here; run this on the cluster, or add --print for the script")
	}
	fmt.Fprintf(ui, "%d of %s to do\n", len(missing), summary.Count(int64(s.sweep.Shards), "shard"))
	shell := exec.CommandContext(ctx, "sh")
	shell.Stdin, shell.Stdout, shell.Stderr = strings.NewReader(script), ui, ui.stderr
	if err := shell.Run(); err != nil {
		return statusError, fmt.Errorf("the jobs were not all submitted: %w", err)
	}
	return statusOK, nil
}

// resolve works out what a task runs, with paths that hold in any folder.
func (s *slurmFlags) resolve(model string) (err error) {
	s.check.VisitAll(func(f *pflag.Flag) {
		values := []string{f.Value.String()}
		if list, repeated := f.Value.(pflag.SliceValue); repeated {
			values = list.GetSlice()
		}
		for _, value := range values {
			if f.Changed {
				s.sweep.Check = append(s.sweep.Check, "--"+f.Name+"="+value)
			}
		}
	})
	if s.workers > 0 {
		s.sweep.Sbatch = slices.Insert(s.sweep.Sbatch, 0, fmt.Sprint("--cpus-per-task=", s.workers))
	}
	if !slices.Contains(modelNames(), model) {
		if model, err = filepath.Abs(model); err != nil {
			return err
		}
	}
	s.sweep.Check = append(s.sweep.Check, model)
	if s.sweep.Executable, err = os.Executable(); err != nil {
		return err
	}
	s.sweep.Dir, err = filepath.Abs(s.sweep.Dir)
	return err
}
