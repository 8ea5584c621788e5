package cdcl

// The solver looks at its context and its memory whenever it has spent some ticks. A look only records what it found.
// Each loop that can stop tests that record where the solver's state is consistent, so the solver stays usable.

import (
	"context"
	"slices"

	"cleck/internal/base/limit"
)

const (
	ticksPerProofStep = 500

	bytesPerWord          = 4
	bytesPerWatch         = 8
	bytesPerWatchedClause = 3 * bytesPerWatch // two watches, and spare capacity
	bytesPerSlice         = 24
	bytesPerVariable      = 160 // all the tables by variable, by literal and by level

	// If memory runs short twice within this many conflicts, too few learned clauses fit for the search to progress.
	minConflictsPerShortage = 1000
)

type limits struct {
	ctx       context.Context // of the running Solve; nil between calls
	nextCheck int64           // in ticks
	reached   error           // the limit that stops the running Solve

	account       *limit.Account
	held          int64
	watchBytes    int64 // as last measured, plus an estimate for the clauses watched since
	scratchBytes  int64 // what the running inprocessing has reserved
	shortOfMemory bool  // the account refused the footprint
	giveUpBefore  int64 // in conflicts; see minConflictsPerShortage
	lostInput     bool  // there was no memory for something that the caller gave
}

// spend counts work, and looks at the limits when that is due.
func (s *Solver) spend(ticks int) {
	s.ticks += int64(ticks)
	if s.ticks >= s.limits.nextCheck {
		s.checkLimits()
	}
}

func (s *Solver) checkLimits() {
	s.limits.nextCheck = s.ticks + s.intervals.checkTicks
	if s.limits.ctx != nil && s.limits.reached == nil {
		s.limits.reached = limit.Check(s.limits.ctx)
	}
	s.limits.shortOfMemory = !s.hold(0)
}

// interrupted reports whether inprocessing should stop.
func (s *Solver) interrupted() bool {
	return s.refuted || s.limits.reached != nil || s.limits.shortOfMemory
}

// footprint returns the bytes that the solver uses. It counts the arena as a quarter larger than it is, which pays in
// advance for its next growth.
func (s *Solver) footprint() int64 {
	words := int64(cap(s.arena))*5/4 + int64(cap(s.internal))
	tables := int64(cap(s.vars)) * bytesPerVariable
	return words*bytesPerWord + tables + s.eliminated.bytes + s.limits.watchBytes + s.limits.scratchBytes
}

// hold reports whether the account grants the footprint and some more bytes.
func (s *Solver) hold(more int64) bool {
	if len(s.arena) > maxArenaWords {
		return false
	}
	if s.limits.account == nil {
		return true
	}
	bytes := s.footprint() + more
	if bytes != s.limits.held && s.limits.account.Hold(bytes) != nil {
		return false
	}
	s.limits.held = bytes
	return true
}

// reserveScratch reports whether there is memory for the working space of inprocessing, and if so holds it.
func (s *Solver) reserveScratch(bytes int64) bool {
	if !s.hold(bytes) {
		return false
	}
	s.limits.scratchBytes = bytes
	return true
}

// admit reports whether there is memory for some of the caller's literals. Once there was not, the solver's formula
// may differ from the caller's, so it admits nothing more.
func (s *Solver) admit(lits []int32) bool {
	if s.limits.lostInput {
		return false
	}
	highest := 0
	for _, external := range lits {
		highest = max(highest, externalVariable(external))
	}
	words := int64(max(0, highest-cap(s.internal))) + int64(len(lits))
	if s.hold(words * bytesPerWord) {
		return true
	}
	s.forgetLearned()
	s.limits.lostInput = !s.hold(words * bytesPerWord)
	return !s.limits.lostInput
}

// freeMemory answers a shortage during the search.
func (s *Solver) freeMemory() {
	s.forgetLearned()
	s.limits.shortOfMemory = false
	if !s.hold(0) || s.stats.Conflicts < s.limits.giveUpBefore {
		s.limits.reached = limit.ErrMemory
	}
	s.limits.giveUpBefore = s.stats.Conflicts + minConflictsPerShortage
}

// forgetLearned removes the learned clauses above tier 1, and gives up all spare capacity.
func (s *Solver) forgetLearned() {
	s.backtrack(0)
	for ref := range s.clauses() {
		if s.arena.has(ref, redundant) && s.arena.glue(ref) > tier1Glue {
			s.remove(ref)
		}
	}
	clear(s.watches)
	s.collectGarbage()
	s.arena = slices.Clone(s.arena)
}

func (s *Solver) measureWatches() {
	s.limits.watchBytes = 0
	for _, list := range s.watches {
		s.limits.watchBytes += int64(cap(list)) * bytesPerWatch
	}
}
