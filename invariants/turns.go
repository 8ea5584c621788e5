package invariants

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"cleck/explore"
	"cleck/internal/base/limit"
	"cleck/internal/logic/sat"
	"cleck/protocol"
)

// Auto starts with the engine that the size of the scope suggests. That is only a guess, so the other gets turns too:
//
//   - A long listing gives up one core or all now and then, for an interlude of the symbolic engine.
//   - Whatever the first engine leaves open, or refuses, goes to the second, for which a share of the time is kept.

const (
	firstInterlude  = 5 * time.Second
	interludeGrowth = 4  // each comes so many times later than the last
	interludeShare  = 20 // and takes one part in so many of the time so far
	interludeMemory = 16 // and one part in so many of the memory

	// lastTurnPercent of the time is kept for the second engine. That is a tenth, with room for a busy machine.
	lastTurnPercent = 15
	// longestProbing is enough for the explicit engine where it cannot list the scope, and only tries some runs.
	longestProbing = 3 * time.Second
)

var (
	errTurnIsOver = errors.New("the time limit ran out")
	errAllSettled = errors.New("the other engine has settled every claim")
)

// takeTurns decides the claims with one engine first, and with the other where that does not do.
func (c *checker) takeTurns(first Engine) error {
	second := Symbolic
	if first == Symbolic {
		second = Explicit
	}
	if _, err := sat.NewBackend(c.opts.Solver, false); err != nil && first == Explicit {
		return c.run(c.ctx, first, c.claims, c.opts) // a solver that is missing is no error where none is needed
	}
	if err := c.firstTurn(first); err != nil {
		return err
	}
	if open := c.open(); len(open) > 0 && c.ctx.Err() == nil {
		ctx, cancel := withDefaultTimeLimit(c.ctx, second)
		defer cancel()
		if err := c.run(ctx, second, open, c.opts); err != nil {
			return err
		}
	}
	c.nameTimeLimit()
	return nil
}

func (c *checker) firstTurn(engine Engine) error {
	ctx, endTurn := context.WithCancelCause(c.ctx)
	defer endTurn(nil)
	if deadline, limited := ctx.Deadline(); limited {
		timer := time.AfterFunc(firstTurnLength(c.system, engine, time.Until(deadline)), func() {
			if len(c.open()) > 0 {
				endTurn(errTurnIsOver)
			}
		})
		defer timer.Stop()
	}
	// With a store, the states are wanted for their own sake.
	if engine == Symbolic || c.opts.Store != nil || len(c.claims) == 0 {
		return c.run(ctx, engine, c.claims, c.opts)
	}

	pauses := newInterludes(ctx, c, endTurn)
	defer pauses.timer.Stop()
	opts := c.opts
	if pauses.fromStart { // scope all is listed at once, and the passes are all the work
		opts.onListed = pauses.postpone
	}
	err := c.run(limit.WithPause(ctx, pauses.runIfDue), engine, c.claims, opts)
	return cmp.Or(pauses.err, err)
}

// firstTurnLength is the time that is left, less what is kept for the second engine.
func firstTurnLength(system protocol.System, first Engine, timeLeft time.Duration) time.Duration {
	kept := timeLeft / 100 * lastTurnPercent
	if first == Symbolic && beyondListing(system) {
		kept = min(kept, longestProbing)
	}
	return timeLeft - kept
}

// nameTimeLimit puts the caller's own words for the time limit into the reasons, once it has run out too.
func (c *checker) nameTimeLimit() {
	cause := context.Cause(c.ctx)
	if cause == nil {
		return
	}
	for _, claim := range c.open() {
		result := &c.entries[claim].result
		result.Reason = strings.Replace(result.Reason, errTurnIsOver.Error(), cause.Error(), 1)
	}
}

// interludes gives the symbolic engine its turns, each on the goroutine of a worker of the listing. The listing reports
// nothing meanwhile, since it does so only when all its workers have come back.
//
// In scope all the other workers wait. From a start they go on, since the symbolic engine then begins with the
// reachable states, on one core.
type interludes struct {
	ctx        context.Context // of the listing
	checker    *checker
	endListing context.CancelCauseFunc
	began      time.Time
	fromStart  bool
	due        atomic.Bool

	mutex   sync.Mutex // held during an interlude, and so what the other workers wait for in scope all
	timer   *time.Timer
	elapsed time.Duration // when the next interlude is due
	err     error
}

func newInterludes(ctx context.Context, c *checker, endListing context.CancelCauseFunc) *interludes {
	i := &interludes{
		ctx:        ctx,
		checker:    c,
		endListing: endListing,
		began:      time.Now(),
		fromStart:  !c.system.Scope.All(),
		elapsed:    cmp.Or(c.opts.firstInterlude, firstInterlude),
	}
	i.timer = time.AfterFunc(i.elapsed, func() { i.due.Store(true) })
	return i
}

// runIfDue is called by every worker of the listing, many times a second.
func (i *interludes) runIfDue() {
	if !i.due.Load() {
		return
	}
	if !i.fromStart {
		i.mutex.Lock()
	} else if !i.mutex.TryLock() {
		return
	}
	defer i.mutex.Unlock()
	if !i.due.Load() {
		return // another worker has run it
	}
	settled, err := i.run(i.elapsed / interludeShare)
	switch {
	case err != nil:
		i.err = err
		i.endListing(err)
	case settled:
		i.endListing(errAllSettled)
	}
	i.due.Store(false)
	i.timer.Reset(i.elapsed * (interludeGrowth - 1))
	i.elapsed *= interludeGrowth
}

// postpone is called once the states are listed. The passes over them seldom take much longer than that did, so until
// they have, an interlude would only add to the time and to the peak of memory.
func (i *interludes) postpone() {
	i.mutex.Lock()
	defer i.mutex.Unlock()
	listing := time.Since(i.began)
	i.elapsed = max(i.elapsed, listing*interludeGrowth)
	i.timer.Reset(i.elapsed - listing)
	i.due.Store(false)
}

// run reports whether it has left nothing for the listing to add, but its counts.
func (i *interludes) run(length time.Duration) (settled bool, err error) {
	c := i.checker
	ctx, cancel := context.WithTimeout(i.ctx, length)
	defer cancel()
	opts := c.opts
	opts.Progress = nil
	if i.fromStart {
		opts.Workers = 1
	}
	opts.Memory = cmp.Or(opts.Memory, explore.DefaultMemory)/interludeMemory + 1

	claims := c.unsettled(Symbolic)
	if len(claims) == 0 {
		return false, nil // the listing has done that itself, and knows best whether to go on
	}
	err = c.runEngine(ctx, Symbolic, claims, opts, c.announce)
	for _, claim := range c.open() {
		c.forget(claim) // it is not the interlude's short time that the user should hear of
	}
	return len(c.unsettled(Explicit)) == 0, err
}

// unsettled lists the claims to whose results an engine could still add.
func (c *checker) unsettled(engine Engine) []*protocol.Claim {
	return slices.DeleteFunc(slices.Clone(c.claims), func(claim *protocol.Claim) bool {
		known := c.entries[claim]
		return known.published || !cutShort(c.system.Model, claim, known.result.Outcome, engine, c.opts)
	})
}
