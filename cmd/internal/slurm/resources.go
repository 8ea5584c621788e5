package slurm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A cluster with Slurm's default settings must accept the jobs.
const (
	maxArraySize = 1000 // MaxArraySize is 1001, and bounds an array's indices
	maxTasks     = 9000 // MaxJobCount is 10,000, and counts each task, the merge and other people's jobs
)

// array is one job array. Task t of a sweep checks the shardsPerTask shards from t*shardsPerTask on.
type array struct {
	firstTask  int   // the one with index 0
	indices    []int // of the tasks to submit
	doneShards []int // those that these tasks pass over
}

func (j *Jobs) shardsPerTask() int {
	return (j.Shards + maxTasks - 1) / maxTasks
}

// arrays lists the arrays for some shards, given in ascending order.
func (j *Jobs) arrays(shards []int) []array {
	perTask := j.shardsPerTask()
	var tasks []int
	for _, shard := range shards {
		tasks = append(tasks, shard/perTask)
	}
	var arrays []array
	for _, task := range slices.Compact(tasks) {
		index := task % maxArraySize
		firstTask := task - index
		if len(arrays) == 0 || arrays[len(arrays)-1].firstTask != firstTask {
			arrays = append(arrays, array{firstTask: firstTask})
		}
		a := &arrays[len(arrays)-1]
		a.indices = append(a.indices, index)
		for shard := task * perTask; shard < min((task+1)*perTask, j.Shards); shard++ {
			if _, missing := slices.BinarySearch(shards, shard); !missing {
				a.doneShards = append(a.doneShards, shard)
			}
		}
	}
	return arrays
}

// What a check needs on top of its budget, in Slurm's unit of memory.
const (
	mebibyte       = 1 << 20
	fixedOverhead  = 200
	workerOverhead = 4
	assumedWorkers = 64 // where a task takes one for each core of a node that is not known here
)

// memoryOption asks for a task's memory, after a space. It is empty where there is no budget, or the user asks for
// memory: sbatch refuses --mem beside --mem-per-cpu.
func (j *Jobs) memoryOption() string {
	if j.Memory == 0 || slices.ContainsFunc(j.SbatchArgs, asksForMemory) {
		return ""
	}
	budget := (j.Memory-1)/mebibyte + 1
	workers := int64(cmp.Or(j.Workers, assumedWorkers))
	return fmt.Sprintf(" --mem=%dM", budget+fixedOverhead+workers*workerOverhead)
}

func asksForMemory(arg string) bool {
	name, _, _ := strings.Cut(arg, "=")
	return name == "--mem" || strings.HasPrefix(name, "--mem-per-")
}
