package slurm

import (
	"fmt"
	"strconv"
	"strings"
)

// script is the text of a shell script in the making.
type script struct {
	text strings.Builder
}

func newScript() *script {
	s := &script{}
	s.line("#!/bin/sh")
	return s
}

func (s *script) line(format string, args ...any) {
	fmt.Fprintf(&s.text, format, args...)
	s.text.WriteByte('\n')
}

// Script is a POSIX shell script that submits some shards, given in ascending order, and the merge.
func (j *Jobs) Script(shards []int) string {
	s := newScript()
	s.line("# Submits %d of the %d shards of a cleck sweep, and then their merge.", len(shards), j.Shards)
	s.line("set -eu")
	s.line("mkdir -p %s", quote(j.Dir))

	arrays := j.arrays(shards)
	var dependencies string
	for i, a := range arrays {
		variable := "array"
		if i > 0 {
			variable += strconv.Itoa(i + 1)
		}
		j.submit(s, variable, "--job-name=cleck"+j.memoryOption()+" --array="+formatRanges(a.indices), j.taskScript(a))
		s.line(`echo "submitted %s as job $%s"`, j.describe(a), variable)
		dependencies += ":${" + variable + "%%;*}" // sbatch --parsable prints NUMBER or NUMBER;CLUSTER
	}
	mergeOptions := "--job-name=cleck-merge"
	if len(arrays) > 0 {
		// The merge runs after failures too, to name what is missing.
		mergeOptions += ` --dependency="afterany` + dependencies + `"`
	}
	j.submit(s, "merge", mergeOptions, j.mergeScript())
	const message = `submitted the merge as job %s; it writes result.txt and result.json in %s\n`
	s.line(`printf '%s' "$merge" %s`, message, quote(j.Dir))
	return s.text.String()
}

// submit adds a command that passes a job's script to sbatch as one quoted word, and keeps the job's number in a
// variable.
func (j *Jobs) submit(s *script, variable, options, job string) {
	// Slurm expands % in the name of an output file, even where it comes from a folder, so jobs open their own logs.
	sbatch := "sbatch --parsable --output=/dev/null " + options
	if len(j.SbatchArgs) > 0 {
		sbatch += " " + quoteAll(j.SbatchArgs)
	}
	s.line("")
	s.line("%s=$(printf %%s %s | %s)", variable, quote(job), sbatch)
}

// describe names the shards that an array is for.
func (j *Jobs) describe(a array) string {
	if j.Shards <= maxArraySize {
		return "the shards"
	}
	first := a.firstTask * j.shardsPerTask()
	end := min(first+maxArraySize*j.shardsPerTask(), j.Shards)
	return fmt.Sprintf("the shards from %d to %d", first, end-1)
}

// taskScript checks the shards of one task in an array.
func (j *Jobs) taskScript(a array) string {
	s := newScript()
	s.line("cd %s || exit 2", quote(j.Dir))
	task := "$SLURM_ARRAY_TASK_ID"
	if a.firstTask > 0 {
		task = fmt.Sprintf("$((%d + SLURM_ARRAY_TASK_ID))", a.firstTask)
	}
	perTask := j.shardsPerTask()
	if perTask == 1 {
		s.line("i=%s", task)
		j.checkShard(s)
		return s.text.String()
	}

	s.line("check_shard() (")
	j.checkShard(s)
	s.line(")")
	s.line("i=$((%s * %d))", task, perTask)
	s.line("end=$((i + %d))", perTask)
	s.line("failed=0")
	s.line("while [ $i -lt $end ] && [ $i -lt %d ]; do", j.Shards)
	s.line("  case $i in")
	if len(a.doneShards) > 0 {
		s.line("  %s) ;; # done before", joinNumbers(a.doneShards, "|"))
	}
	s.line("  *) check_shard || failed=$? ;;")
	s.line("  esac")
	s.line("  i=$((i + 1))")
	s.line("done")
	s.line("exit $failed")
	return s.text.String()
}

// checkShard adds the commands that check shard $i, and exit.
func (j *Jobs) checkShard(s *script) {
	result := shardFile("$i")
	s.line(`exec >>"shard-$i.log" 2>&1`)
	s.line(`%s check --shard "$i/%d" --store "store-$i" --traces "traces-$i" --save "%s" %s`,
		quote(j.Executable), j.Shards, result, quoteAll(j.CheckArgs))
	s.line("status=$?")
	s.line("# A verdict of any kind is a task done.")
	s.line(`[ $status -eq 1 ] || [ $status -eq 3 ] && [ -f "%s" ] && exit 0`, result)
	s.line("exit $status")
}

// mergeScript succeeds if the shards could be merged, whatever the verdicts.
func (j *Jobs) mergeScript() string {
	s := newScript()
	s.line("cd %s || exit 2", quote(j.Dir))
	s.line("rm -f result.json")
	if j.Shards > maxTasks {
		s.line("ulimit -S -s 32768 2>/dev/null # Linux allows a command's arguments a quarter of the stack")
	}
	s.line("%s merge --save result.json %s >result.txt 2>&1", quote(j.Executable), shardFile("*"))
	s.line("[ -f result.json ]")
	return s.text.String()
}

// safeCharacters mean nothing special to a shell, in an argument.
const safeCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=_"

// quote makes a word stand for itself in a shell.
func quote(word string) string {
	allSafe := strings.Trim(word, safeCharacters) == ""
	if allSafe && word != "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func quoteAll(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}

func joinNumbers(numbers []int, separator string) string {
	texts := make([]string, len(numbers))
	for i, number := range numbers {
		texts[i] = strconv.Itoa(number)
	}
	return strings.Join(texts, separator)
}

// formatRanges writes ascending numbers as sbatch takes them: 0-3,7.
func formatRanges(numbers []int) string {
	var ranges []string
	for len(numbers) > 0 {
		first := numbers[0]
		length := 1
		for length < len(numbers) && numbers[length] == first+length {
			length++
		}
		if length == 1 {
			ranges = append(ranges, strconv.Itoa(first))
		} else {
			ranges = append(ranges, fmt.Sprintf("%d-%d", first, first+length-1))
		}
		numbers = numbers[length:]
	}
	return strings.Join(ranges, ",")
}
