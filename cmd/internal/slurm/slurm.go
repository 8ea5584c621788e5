// Package slurm turns a sweep into job arrays, and a job that merges its shards. Slurm does all the scheduling.
//
// A sweep's folder has, for each shard, a store, a log and at last a result file. A task writes that file only
// when its check has ended, so the files say which tasks to submit again.
package slurm

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strconv"

	"cleck/cmd/internal/summary"
)

// Jobs is what to submit for one sweep. Its paths are absolute, since tasks start elsewhere.
type Jobs struct {
	Executable string   // cleck, on a file system that the nodes share
	CheckArgs  []string // the arguments of check, without those for shards
	Dir        string
	Shards     int
	SbatchArgs []string // more arguments for every job, such as --time=60
	Memory     int64    // the bytes of a task's budget, or 0 to leave its memory to the cluster
	Workers    int      // of a task, or 0 for one a core
}

// shardFile names the result file of a shard. In a script the index may be a variable or a pattern.
func shardFile(index string) string {
	return "shard-" + index + ".json"
}

// Missing lists the shards that are not done. The header is that of any shard of the sweep.
// It fails where the folder has results of another sweep.
func (j *Jobs) Missing(header *summary.Summary) ([]int, error) {
	var missing []int
	for index := range j.Shards {
		done, err := j.isDone(index, header)
		if err != nil {
			return nil, err
		}
		if !done {
			missing = append(missing, index)
		}
	}
	return missing, nil
}

func (j *Jobs) isDone(index int, header *summary.Summary) (bool, error) {
	path := filepath.Join(j.Dir, shardFile(strconv.Itoa(index)))
	saved, err := summary.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	if mismatch := saved.ShardMismatch(header); mismatch != "" {
		return false, fmt.Errorf("%s is of another sweep: %s; name another folder", path, mismatch)
	}
	return saved.Finished(), nil
}
