package sat

import (
	"context"
	"encoding/gob"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/crillab/gophersat/solver"
)

// childVariable, set in the environment, makes any program that links this package serve queries instead of running.
const childVariable = "CLECK_SOLVER_CHILD"

// exitMemory is the status of a child that outgrew its memory.
const exitMemory = 75

type request struct {
	Formula CNF
	Program string // the path of an outside solver, or empty for the embedded one
	Memory  int64
}

type response struct {
	Satisfiable bool
	Model       Model
	OutOfMemory bool
	Failure     string
}

func init() {
	if os.Getenv(childVariable) == "1" {
		serve()
		os.Exit(0)
	}
}

// serve answers requests until the parent closes the pipe or dies.
func serve() {
	ctx, orphaned := context.WithCancel(context.Background())
	requests := make(chan request)
	go func() {
		defer orphaned()
		for in := gob.NewDecoder(os.Stdin); ; {
			var r request
			if in.Decode(&r) != nil {
				return
			}
			requests <- r
		}
	}()
	for out := gob.NewEncoder(os.Stdout); ; {
		var answer response
		select {
		case <-ctx.Done():
			return
		case r := <-requests:
			if r.Program != "" {
				answer = solveOutside(ctx, r)
			} else {
				answer = solveWatched(ctx, r)
			}
		}
		if out.Encode(answer) != nil {
			return
		}
	}
}

// solveWatched runs the embedded solver, and ends the process where that is the only way to stop it.
func solveWatched(ctx context.Context, r request) response {
	// The solver makes garbage at every conflict, so collecting lazily saves a good part of its time.
	debug.SetGCPercent(400)
	debug.SetMemoryLimit(r.Memory)
	done := make(chan response)
	go func() { done <- solveEmbedded(r.Formula) }()
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}; ; {
		select {
		case answer := <-done:
			return answer
		case <-ctx.Done():
			os.Exit(0)
		case <-ticker.C:
			if metrics.Read(live); live[0].Value.Uint64() > uint64(r.Memory) {
				os.Exit(exitMemory)
			}
		}
	}
}

func solveEmbedded(f CNF) response {
	var clauses [][]int
	for clause := range f.clauses() {
		wide := make([]int, len(clause))
		for i, l := range clause {
			wide[i] = int(l)
		}
		clauses = append(clauses, wide)
	}
	s := solver.New(solver.ParseSliceNb(clauses, max(f.Variables, 1)))
	switch s.Solve() {
	case solver.Sat:
		return response{Satisfiable: true, Model: s.Model()}
	case solver.Unsat:
		return response{}
	}
	return response{Failure: "no answer"}
}
