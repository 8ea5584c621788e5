// Package explore decides claims by listing every configuration in scope.
//
// A check has two stages. A parallel breadth-first search lists the states, in RAM or through a store, and labels each
// with the conditions that hold in it (internal/statespace). Then each claim is decided on that graph
// (internal/verify, which gives the argument for every "holds").
//
// Nothing that is reported depends on the workers, the memory or the store.
package explore

import (
	"context"
	"errors"
	"runtime"

	"cleck/explore/internal/statespace"
	"cleck/explore/internal/verify"
	"cleck/internal/base/limit"
	"cleck/internal/base/store"
	"cleck/protocol"
)

// DefaultMemory is the budget where Options gives none.
const DefaultMemory = 4 << 30

// Options are the resources of a search. The zero value is every core, DefaultMemory and no store.
type Options struct {
	Workers  int
	Memory   int64               // in bytes; a search that outgrows it moves to a temporary store
	Store    *Store              // keeps every state, so that the same question resumes
	Rounds   bool                // also find worst cases in rounds
	Progress func(status string) // called a few times a second, from another goroutine

	tuning statespace.Tuning
}

// resources fills in the defaults.
func (o Options) resources() statespace.Resources {
	resources := statespace.Resources{
		Workers:  o.Workers,
		Memory:   o.Memory,
		Store:    (*store.Store)(o.Store),
		Progress: o.Progress,
	}
	if resources.Workers <= 0 {
		resources.Workers = runtime.GOMAXPROCS(0)
	}
	if resources.Memory <= 0 {
		resources.Memory = DefaultMemory
	}
	return resources
}

// Counts is the size of a scope.
type Counts struct{ States, Transitions int64 }

// Check calls report once for each claim, in order. The Counts are nil where a limit kept it from listing the scope.
// A *protocol.ModelError comes before any report.
func Check(ctx context.Context, system protocol.System, claims []*protocol.Claim, opts Options,
	report func(*protocol.Claim, protocol.Outcome)) (counts *Counts, err error) {
	if err := system.Validate(); err != nil {
		return nil, err
	}
	engine := statespace.NewEngine(ctx, system, opts.resources(), opts.tuning)
	defer func() {
		err = errors.Join(err, engine.Close())
	}()

	graph, err := engine.Explore(protocol.Conditions(claims))
	if limit.Reached(err) {
		for _, claim := range claims {
			report(claim, unknown(err))
		}
		return nil, nil
	}
	if err != nil {
		return nil, err
	}

	verifier := verify.New(graph, claims, opts.Rounds)
	for _, claim := range claims {
		outcome, err := verifier.Decide(claim)
		if limit.Reached(err) {
			outcome = unknown(err)
		} else if err != nil {
			return nil, err
		}
		report(claim, outcome)
	}
	return &Counts{States: int64(graph.Size()), Transitions: graph.Transitions}, nil
}

// unknown is the outcome of a claim that a limit left open.
func unknown(reached error) protocol.Outcome {
	return protocol.Outcome{Verdict: protocol.Unknown, Reason: reached.Error()}
}
