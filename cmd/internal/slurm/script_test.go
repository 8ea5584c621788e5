//go:build unix

package slurm

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"cleck/internal/testkit/testenv"
)

// fakeSbatch keeps the arguments and the script of job N in the files N.args and N.sh beside it.
const fakeSbatch = `#!/bin/sh
cd "$(dirname "$0")"
job=1
while [ -f $job.sh ]; do job=$((job + 1)); done
echo "$@" >$job.args
cat >$job.sh
echo "$job;cluster"
`

// job is one call of sbatch.
type job struct {
	args    string
	script  string // a path
	indices []int  // of an array
}

// submitted runs the script for some shards, and returns the arrays and the merge.
func submitted(t *testing.T, jobs *Jobs, shards []int) (arrays []job, merge job) {
	t.Helper()
	testenv.Need(t, "sh")
	bin := t.TempDir()
	if err := os.WriteFile(filepath.Join(bin, "sbatch"), []byte(fakeSbatch), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	jobs.Dir = t.TempDir()
	jobs.Executable = "echo"
	if err := Submit(t.Context(), jobs.Script(shards), io.Discard, t.Output()); err != nil {
		t.Fatal(err)
	}
	var all []job
	for number := 1; ; number++ {
		stem := filepath.Join(bin, strconv.Itoa(number))
		args, err := os.ReadFile(stem + ".args")
		if err != nil {
			return all[:len(all)-1], all[len(all)-1]
		}
		all = append(all, job{args: string(args), script: stem + ".sh", indices: arrayIndices(string(args))})
	}
}

func arrayIndices(args string) []int {
	list := regexp.MustCompile(`--array=\S+`).FindString(args)
	var indices []int
	for _, match := range regexp.MustCompile(`(\d+)(?:-(\d+))?`).FindAllStringSubmatch(list, -1) {
		first, _ := strconv.Atoi(match[1])
		last, _ := strconv.Atoi(match[2]) // 0 for a single index
		for index := first; index <= max(first, last); index++ {
			indices = append(indices, index)
		}
	}
	return indices
}

func upTo(end int) []int {
	numbers := make([]int, end)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func TestADefaultClusterAcceptsTheJobs(t *testing.T) {
	for _, shards := range []int{3, 2000, 9000, 9999, 100_000} {
		arrays, merge := submitted(t, &Jobs{Shards: shards}, upTo(shards))
		jobCount := 1
		dependency := "--dependency=afterany"
		for i, array := range arrays {
			if highest := slices.Max(array.indices); highest > 1000 {
				t.Errorf("%d shards: an array has the index %d", shards, highest)
			}
			jobCount += len(array.indices)
			dependency += fmt.Sprint(":", i+1)
		}
		if jobCount > 10_000 || !slices.Contains(strings.Fields(merge.args), dependency) {
			t.Errorf("%d shards: %d jobs, and a merge with %s", shards, jobCount, merge.args)
		}
	}
}

func TestTasksCheckJustTheMissingShards(t *testing.T) {
	for shards, missing := range map[int][]int{
		3:      {0, 2},
		2001:   {0, 999, 1000, 1001, 2000},
		20_000: {0, 1, 2, 4, 2999, 3000, 3002, 19_998, 19_999},
	} {
		jobs := &Jobs{Shards: shards}
		arrays, _ := submitted(t, jobs, missing)
		for _, array := range arrays {
			for _, index := range array.indices {
				task := exec.Command("sh", array.script)
				task.Env = append(os.Environ(), fmt.Sprint("SLURM_ARRAY_TASK_ID=", index))
				if output, err := task.CombinedOutput(); err != nil {
					t.Fatalf("%v: %s", err, output)
				}
			}
		}
		if logs, _ := os.ReadDir(jobs.Dir); len(logs) != len(missing) {
			t.Errorf("%d shards: the logs are %v", shards, logs)
		}
		for _, shard := range missing {
			log, _ := os.ReadFile(filepath.Join(jobs.Dir, fmt.Sprintf("shard-%d.log", shard)))
			if strings.Count(string(log), fmt.Sprintf("check --shard %d/%d ", shard, shards)) != 1 {
				t.Errorf("shard %d of %d has the log %q", shard, shards, log)
			}
		}
	}
}

func TestMemoryOfATask(t *testing.T) {
	for _, c := range []struct {
		jobs Jobs
		want string
	}{
		{Jobs{}, ""},
		{Jobs{Memory: 32 << 30}, "--mem=33224M"},
		{Jobs{Memory: 1 << 10, Workers: 2, SbatchArgs: []string{"--mem-bind=local"}}, "--mem=209M"},
		{Jobs{Memory: 32 << 30, SbatchArgs: []string{"--mem=40G"}}, "--mem=40G"},
		{Jobs{Memory: 32 << 30, SbatchArgs: []string{"--mem-per-cpu=9G"}}, ""},
	} {
		c.jobs.Shards = 1
		arrays, _ := submitted(t, &c.jobs, []int{0})
		requests := regexp.MustCompile(`--mem=\S+`).FindAllString(arrays[0].args, -1)
		if got := strings.Join(requests, " "); got != c.want {
			t.Errorf("%+v asks for %q, want %q", c.jobs, got, c.want)
		}
	}
}
