// Package explore decides claims by listing every configuration in scope.
//
// A parallel breadth-first search numbers the states, in RAM or through a store. Edges are never kept, since making
// them again is cheaper. Numbers depend on the workers and the memory; nothing that is reported does, because every
// choice between states goes by level and then by key.
package explore

import (
	"context"
	"errors"
	"fmt"

	"github.com/dustin/go-humanize"

	"cleck/explore/internal/keyset"
	"cleck/explore/internal/step"
	"cleck/internal/base/store"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// DefaultMemory is the budget where Options gives none.
const DefaultMemory = 4 << 30

// Store is an open folder of states and results. One run at a time may hold it.
type Store store.Store

// OpenStore opens the store in a folder, or makes one where the folder is missing or empty.
func OpenStore(dir string) (*Store, error) {
	s, err := store.Open(dir)
	return (*Store)(s), err
}

// Close ends all use of the store.
func (s *Store) Close() error { return (*store.Store)(s).Close() }

// Options are the resources of a search. The zero value is every core, DefaultMemory and no store.
type Options struct {
	Workers  int
	Memory   int64               // in bytes; a search that outgrows it moves to a temporary store
	Store    *Store              // keeps every state, so that the same question resumes
	Rounds   bool                // also find worst cases in rounds
	Progress func(status string) // called a few times a second, from another goroutine

	tuning tuning
}

// tuning holds thresholds that no result may depend on. Tests shrink them, to reach every path with a small model.
type tuning struct {
	cacheKeys  int // in the RAM table; 0 leaves it to the memory budget
	bloomBits  int // likewise
	blockKeys  int // in one unit of work
	deepFrames int // the depth from which a depth-first search stops keeping successors
	helperLive int // the open states at which a worker leaves a component to the first
}

// Counts is the size of a scope.
type Counts struct{ States, Transitions int64 }

// limit is an error that makes a verdict unknown, where any other ends the check.
type limit struct{ error }

// Check calls report once for each claim, in order. The Counts are nil where a limit kept it from listing the scope.
// A *protocol.ModelError comes before any report.
func Check(ctx context.Context, system protocol.System, claims []*protocol.Claim, opts Options,
	report func(*protocol.Claim, protocol.Outcome)) (counts *Counts, err error) {
	if err := system.Validate(); err != nil {
		return nil, err
	}
	e := newEngine(ctx, system, claims, opts)
	defer func() { err = errors.Join(err, e.close()) }()
	s, err := e.list()
	if reason, limited := e.reason(err); limited {
		for _, claim := range claims {
			report(claim, protocol.Outcome{Verdict: protocol.Unknown, Reason: reason})
		}
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	for _, claim := range claims {
		outcome, err := s.decide(claim)
		if reason, limited := e.reason(err); limited {
			outcome = protocol.Outcome{Verdict: protocol.Unknown, Reason: reason}
		} else if err != nil {
			return nil, err
		}
		report(claim, outcome)
	}
	return &Counts{int64(s.size), s.transitions}, nil
}

// Occurring tells, for each condition of a program lowered from the system, whether it holds somewhere in scope.
// Their faults must be ir.False. Where a limit is hit, the first result is nil and the second says which.
func Occurring(ctx context.Context, system protocol.System, program *ir.Program, opts Options) (occurs []bool, reason string, err error) {
	e := newEngine(ctx, system, nil, opts)
	defer func() { err = errors.Join(err, e.close()) }()
	e.program = program
	s, err := e.list()
	if reason, limited := e.reason(err); limited {
		return nil, reason, nil
	} else if err != nil {
		return nil, "", err
	}
	for _, states := range s.conditions {
		occurs = append(occurs, states.Count() > 0)
	}
	return occurs, "", nil
}

// reason puts a limit into words.
func (e *engine) reason(err error) (text string, limited bool) {
	switch {
	case errors.As(err, &limit{}), errors.Is(err, step.ErrTooManySteps), errors.Is(err, keyset.ErrTooMany):
		return err.Error(), true
	case err != nil && err == context.Cause(e.ctx):
		phase := e.phase.Load()
		return fmt.Sprintf("%v while %s, after %s states", err, phase.name, humanize.Comma(phase.states.Load())), true
	}
	return "", false
}

func (s *scope) decide(claim *protocol.Claim) (protocol.Outcome, error) {
	if err := s.interrupted(); err != nil {
		return protocol.Outcome{}, err
	}
	p := s.holding(claim.P)
	switch {
	case claim.Form == protocol.Always:
		return s.always(p)
	case claim.Form == protocol.EventuallyAlways:
		return s.eventuallyAlways(claim)
	case p.Count() == 0:
		return protocol.Outcome{Verdict: protocol.Vacuous}, nil
	case claim.Form == protocol.Closed:
		return s.closed(claim.P)
	}
	return s.leadsTo(claim)
}

var holds = protocol.Outcome{Verdict: protocol.Holds}

func fails(c *protocol.Counterexample) protocol.Outcome {
	return protocol.Outcome{Verdict: protocol.Fails, Counterexample: c}
}
