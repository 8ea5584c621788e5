// Package cdcl is an incremental SAT solver that works by conflict-driven clause learning.
//
// The search (search.go) decides a literal, propagates it, and learns a clause from each conflict. Between stretches
// of search, inprocessing simplifies the clauses. Each technique has a file, which opens with its idea.
//
// Three invariants carry the answers:
//
//   - Every clause that the solver holds follows from the caller's clauses, by steps that unit propagation can check.
//     So Unsatisfiable is right, and package drup can confirm it.
//   - Every model of the irredundant clauses and the root-level units extends to a model of the caller's clauses
//     (reconstruct.go). So Satisfiable is right. Redundant clauses are those that were learned and may be forgotten.
//   - Work is measured in conflicts and ticks, never in time. So the same calls give the same answers and models,
//     unless memory runs short.
package cdcl

import (
	"context"

	"cleck/internal/base/limit"
)

// Result is the answer to a query.
type Result uint8

// The zero Result claims nothing.
const (
	Unknown Result = iota
	Satisfiable
	Unsatisfiable
)

func (r Result) String() string {
	switch r {
	case Satisfiable:
		return "satisfiable"
	case Unsatisfiable:
		return "unsatisfiable"
	default:
		return "unknown"
	}
}

// Options configure a Solver.
type Options struct {
	Memory *limit.Account // nil for no cap; the caller releases it
	Proof  Proof          // nil for no proof
}

// Stats counts a solver's work over all its calls.
type Stats struct {
	Solves       int64
	Conflicts    int64
	Decisions    int64
	Propagations int64
	Restarts     int64
	Reductions   int64
	Eliminated   int64 // variables removed by elimination
	Restored     int64 // eliminated variables that the caller used again
	Subsumed     int64 // clauses removed by subsumption
	Strengthened int64 // clauses shortened by self-subsuming resolution
	Vivified     int64 // clauses shortened by vivification
}

// Solver holds a growing set of clauses. Literals are as in DIMACS: v or -v for a variable v > 0. A Solver is for one
// goroutine at a time, and shares nothing with any other.
type Solver struct {
	// The variables.
	internal []literal      // by the caller's variable: its positive literal, or noLiteral
	vars     []variableInfo // by variable

	// The clauses.
	arena   arena
	watches [][]watch // by literal: the clauses to visit when it becomes false
	refuted bool      // the empty clause was given or derived

	// The assignment.
	values     []truth      // by literal
	assigned   []assignment // by variable
	trail      []literal    // the true literals, oldest first
	levels     []levelInfo  // by decision level; level 0 is the root
	propagated int          // how much of the trail has been propagated

	// The current query and its answer.
	assumptions []literal
	failed      []int32
	model       model

	// The techniques.
	analysis     analysis
	queue        vmtfQueue
	heap         vsidsHeap
	phases       phases
	mode         mode
	restarts     restarts
	reduction    reduction
	vivification vivification
	elimination  elimination
	eliminated   eliminationStack

	intervals intervals
	proof     proofLog
	limits    limits
	ticks     int64 // the work done, in units of about one cache miss
	stats     Stats

	marked []bool    // by literal; all false between uses
	buffer []literal // for the clause that is being added
}

// New returns a Solver without clauses.
func New(options Options) *Solver {
	return &Solver{
		levels:    []levelInfo{{}},
		queue:     newVMTFQueue(),
		heap:      vsidsHeap{increment: 1},
		intervals: defaultIntervals(),
		proof:     proofLog{sink: options.Proof},
		limits:    limits{account: options.Memory},
	}
}

// AddClause adds a clause, which may be empty, repeat a literal or be a tautology. If there is no memory for it, every
// later Solve returns limit.ErrMemory.
func (s *Solver) AddClause(lits ...int32) {
	if !s.admit(lits) {
		return
	}
	if s.proof.sink != nil {
		s.proof.sink.Assume(lits)
	}
	s.backtrack(0)
	s.buffer = s.buffer[:0]
	for _, external := range lits {
		s.buffer = append(s.buffer, s.importLiteral(external))
	}
	s.addIrredundant(s.buffer)
}

// Freeze hints that a variable will occur in later clauses or assumptions, so that eliminating it would be a waste.
func (s *Solver) Freeze(variable int32) {
	if s.admit([]int32{variable}) {
		s.freeze(s.importLiteral(variable))
	}
}

// Solve decides whether the clauses have a model in which the assumptions are true. The error, a limit, is not nil
// exactly when the result is Unknown. After a cancellation the solver is still usable, and keeps what it learned.
func (s *Solver) Solve(ctx context.Context, assumptions ...int32) (Result, error) {
	s.stats.Solves++
	s.failed = nil
	s.model.discard()
	if !s.admit(assumptions) {
		return Unknown, limit.ErrMemory
	}
	if err := limit.Check(ctx); err != nil {
		return Unknown, err
	}
	s.limits.ctx = ctx
	s.limits.reached = nil
	s.limits.shortOfMemory = false
	defer func() { s.limits.ctx = nil }()

	s.setAssumptions(assumptions)
	s.restoreNeeded()
	return s.search()
}

// Value reports whether a literal is true in the model, if the last Solve returned Satisfiable. The model satisfies
// every clause added before that call. A variable that the solver had not seen is false.
func (s *Solver) Value(lit int32) bool {
	l := s.lookUp(lit)
	if l == noLiteral || int(l.variable()) >= len(s.model.values) {
		return lit < 0
	}
	if s.vars[l.variable()].eliminated {
		s.extendModel()
	}
	return s.model.satisfies(l)
}

// Failed returns assumptions that suffice for the conflict, if the last Solve returned Unsatisfiable. The clause of
// their negations has been derived in the proof, unless it is a tautology.
func (s *Solver) Failed() []int32 {
	return s.failed
}

// Stats returns the counts so far.
func (s *Solver) Stats() Stats {
	return s.stats
}
