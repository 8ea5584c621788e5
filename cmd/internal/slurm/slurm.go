// Package slurm turns a sweep into a job array, and a job that merges its shards. Slurm does all the scheduling.
//
// A sweep's folder has, for each shard, a store, a log and at last a result file. A task writes that file only
// when its shard is done, so the files say which tasks to submit again.
package slurm

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"cleck/cmd/internal/summary"
)

// Sweep is what to submit. Its paths are absolute, since tasks start elsewhere.
type Sweep struct {
	Executable string   // cleck, on a file system that the nodes share
	Check      []string // the arguments of check, without those for shards
	Dir        string
	Shards     int
	Sbatch     []string // more arguments for both jobs, such as --time=60
}

func shardFile(index string) string { return "shard-" + index + ".json" }

// Missing lists the shards that are not done. It fails where the folder has results of a sweep other than want.
func (s Sweep) Missing(want *summary.Summary) (indexes []int, err error) {
	for index := range s.Shards {
		path := filepath.Join(s.Dir, shardFile(fmt.Sprint(index)))
		done, err := summary.Read(path)
		if errors.Is(err, fs.ErrNotExist) {
			indexes = append(indexes, index)
			continue
		} else if err != nil {
			return nil, err
		}
		want.Shard = &summary.Shard{Index: index, Count: s.Shards}
		if mismatch := done.Mismatch(want); mismatch != "" {
			return nil, fmt.Errorf("%s is of another sweep: %s; name another folder", path, mismatch)
		}
		if !done.Finished() {
			indexes = append(indexes, index)
		}
	}
	return indexes, nil
}

// Script is a POSIX shell script that submits some shards and the merge.
func (s Sweep) Script(indexes []int) string {
	var out strings.Builder
	// Slurm expands % in the name of an output file, even where it comes from a folder, so the jobs open their own logs.
	sbatch := "sbatch --parsable --output=/dev/null"
	enter := "cd " + quote(s.Dir) + " || exit 2\n"
	fmt.Fprintf(&out, "#!/bin/sh\n# Submits %d of the %d shards of a cleck sweep, and then their merge.\nset -eu\nmkdir -p %s\n", len(indexes), s.Shards, quote(s.Dir))
	dependency := ""
	if len(indexes) > 0 {
		task := enter + `i=$SLURM_ARRAY_TASK_ID
exec >>"shard-$i.log" 2>&1
` + quote(s.Executable, "check") + fmt.Sprintf(` --shard "$i/%d" --store "store-$i" --traces "traces-$i" --save "%s" `, s.Shards, shardFile("$i")) + quote(s.Check...) + `
status=$?
# A verdict of any kind is a task done.
[ $status -eq 1 ] || [ $status -eq 3 ] && [ -f "` + shardFile("$i") + `" ] && exit 0
exit $status
`
		out.WriteString(submit("array", fmt.Sprintf("%s --job-name=cleck --array=%s %s", sbatch, ranges(indexes), quote(s.Sbatch...)), task))
		out.WriteString("echo \"submitted the shards as job $array\"\n")
		dependency = ` --dependency="afterany:${array%%;*}"`
	}
	merge := enter + "rm -f result.json\n" + quote(s.Executable, "merge", "--save", "result.json") + " " + shardFile("*") + ` >result.txt 2>&1
[ -f result.json ]
`
	out.WriteString(submit("merge", fmt.Sprintf("%s --job-name=cleck-merge%s %s", sbatch, dependency, quote(s.Sbatch...)), merge))
	fmt.Fprintf(&out, "printf 'submitted the merge as job %%s; it writes result.txt and result.json in %%s\\n' \"$merge\" %s\n", quote(s.Dir))
	return out.String()
}

// submit passes a job's script to sbatch as one quoted word, and keeps the job's number in a variable.
func submit(variable, command, script string) string {
	return fmt.Sprintf("\n%s=$(printf %%s %s | %s)\n", variable, quote("#!/bin/sh\n"+script), strings.TrimSpace(command))
}

// quote makes each word stand for itself in a shell.
func quote(words ...string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=_"
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; word == "" || strings.Trim(word, plain) != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// ranges writes ascending numbers as sbatch takes them: 0-3,7.
func ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		run := 1
		for run < len(numbers) && numbers[run] == numbers[0]+run {
			run++
		}
		if parts = append(parts, fmt.Sprint(numbers[0])); run > 1 {
			parts[len(parts)-1] += fmt.Sprint("-", numbers[run-1])
		}
		numbers = numbers[run:]
	}
	return strings.Join(parts, ",")
}
