// Package explore decides claims by listing every configuration in scope.
//
// A parallel breadth-first search lists the states, in RAM or through a store, and labels each with the conditions that
// hold in it (internal/statespace). Meanwhile counterexamples are looked for on the fly (onthefly.go): in the levels so
// far, and along deep runs (internal/probe). Once the whole scope is listed, each claim is decided on its graph
// (internal/verify, which gives the argument for every "holds"), on only the steps that do not split into smaller ones
// wherever that is exact.
//
// No verdict, count or minimal counterexample depends on the workers, the memory or the store.
package explore

import (
	"context"
	"errors"
	"runtime"
	"slices"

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
	Moves    bool                // also find worst cases in moves
	Progress func(status string) // called a few times a second, from another goroutine

	// OnVerdict may be nil. Check calls it when it knows a verdict that it cannot report yet: at most once for a claim,
	// and never concurrently with report. A model error may still follow.
	OnVerdict func(*protocol.Claim, protocol.Outcome)
	// OnListed may be nil. Check calls it if it has listed the whole scope, before it decides the claims that are open.
	OnListed func()

	tuning statespace.Tuning
	pace   *pace // nil for usualPace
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

// Check calls report once for each claim, in order. A *protocol.ModelError comes before any report.
//
// The Counts are nil where it did not list the whole scope: after a limit, or where every claim fails and the scope is
// large. A counterexample that it has found survives any limit, but may then not be Minimal.
func Check(ctx context.Context, system protocol.System, claims []*protocol.Claim, opts Options,
	report func(*protocol.Claim, protocol.Outcome)) (counts *Counts, err error) {
	if err := system.Validate(); err != nil {
		return nil, err
	}
	engine := statespace.NewEngine(ctx, system, opts.resources(), opts.tuning)
	defer func() {
		err = errors.Join(err, engine.Close())
	}()

	engine.KeepEdges = countPasses(claims, opts.Rounds) > 1
	found := newFindings(claims, opts, report)
	early := newOnTheFly(engine, found, opts.pace)
	engine.OnLevel = early.levelEnded
	graph, err := engine.Explore(protocol.Conditions(claims))
	if limit.Reached(err) {
		if err := early.giveUp(); err != nil {
			return nil, err
		}
		found.finishAll(err)
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if opts.OnListed != nil {
		opts.OnListed()
	}
	if err := decideAll(early.verifierOf(graph), found, opts); err != nil {
		return nil, err
	}
	return &Counts{States: int64(graph.Size()), Transitions: graph.Transitions}, nil
}

// countPasses estimates how often the steps of a state are needed once it is listed.
func countPasses(claims []*protocol.Claim, rounds bool) int {
	passes := 0
	hasClosure := false // one pass does for all
	for _, claim := range claims {
		isLeadsTo := claim.Q != nil
		switch {
		case claim.Form == protocol.Closed:
			hasClosure = true
		case claim.Form == protocol.WithinRounds || isLeadsTo && rounds:
			passes += 2
		case claim.Form != protocol.Always:
			passes++
		}
	}
	if hasClosure {
		passes++
	}
	return passes
}

// decideAll finishes every claim on a complete graph. So that a limit takes the least, the open verdicts come first,
// then the shorter counterexamples, and last the further worst cases.
func decideAll(verifier *verify.Verifier, found *findings, opts Options) error {
	model := verifier.Graph().Engine.System.Model
	var unmeasured []*protocol.Claim
	for _, claim := range slices.Concat(found.open(), found.refuted()) {
		outcome, err := verifier.Decide(claim)
		if limit.Reached(err) {
			found.finishAtLimit(claim, err)
			continue
		}
		if err != nil {
			return err
		}
		if !opts.Rounds {
			outcome.WorstRounds = nil
		}
		if err := found.decide(claim, outcome); err != nil {
			return err
		}
		if len(missingMeasures(model, claim, outcome, opts)) > 0 {
			unmeasured = append(unmeasured, claim)
			found.announce(claim)
		} else {
			found.finish(claim)
		}
	}
	for _, claim := range unmeasured {
		outcome := &found.of(claim).outcome
		for _, measure := range missingMeasures(model, claim, *outcome, opts) {
			if err := measure(verifier, claim, outcome); err != nil && !limit.Reached(err) {
				return err
			}
		}
		found.finish(claim)
	}
	return nil
}
