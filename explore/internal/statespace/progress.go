package statespace

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"cleck/internal/base/limit"
	"cleck/internal/base/machine"
)

const (
	progressPeriod     = 250 * time.Millisecond
	expansionsPerCheck = 256
	stepsPerCheck      = 1 << 18
	listingPhase       = "listing the states"
)

// phase is the work under way. Progress reports name it, and so does the reason of an interruption.
type phase struct {
	name   string
	began  time.Time
	states atomic.Int64
	depth  atomic.Int64 // the level that a breadth-first search is filling
}

// BeginPhase names the work that follows, in words that fit "interrupted while ...".
func (e *Engine) BeginPhase(name string) {
	e.phase.Store(&phase{name: name, began: time.Now()})
}

// countStates adds to the states that the current phase has dealt with.
func (e *Engine) countStates(states int) {
	e.phase.Load().states.Add(int64(states))
}

// CheckLimit returns nil while the check may go on. After that it returns one and the same limit, which says why and
// where the work was interrupted.
func (e *Engine) CheckLimit() error {
	cause := limit.Check(e.ctx)
	if cause == nil {
		return nil
	}
	current := e.phase.Load()
	interruption := limit.Errorf("%w while %s", cause, current.name)
	if current.name == listingPhase { // the other phases count visits, of which a state may have many
		interruption = limit.Errorf("%w, after %s states", interruption, humanize.Comma(current.states.Load()))
	}
	e.interruption.CompareAndSwap(nil, &interruption)
	return *e.interruption.Load()
}

// preferInterruption is for errors from other packages. It replaces a limit with that of CheckLimit, if there is one,
// since that also says where the work was.
func (e *Engine) preferInterruption(err error) error {
	if !limit.Reached(err) {
		return err
	}
	if interruption := e.CheckLimit(); interruption != nil {
		return interruption
	}
	return err
}

// CountExpansion is for searches that do not go block by block. It adds one to a worker's own counter, and now and then
// reports progress and calls CheckLimit.
func (e *Engine) CountExpansion(expansions *int) error {
	*expansions++
	if *expansions%expansionsPerCheck != 0 {
		return nil
	}
	e.countStates(expansionsPerCheck)
	return e.CheckLimit()
}

// countSteps calls CheckLimit once a worker has listed many steps. One state may have millions.
func (e *Engine) countSteps(worker *Worker, steps int) error {
	worker.stepsSinceCheck += steps
	if worker.stepsSinceCheck < stepsPerCheck {
		return nil
	}
	worker.stepsSinceCheck = 0
	return e.CheckLimit()
}

// startProgress reports progress, if that was asked for, until the function that it returns is called.
func (e *Engine) startProgress() (stop func()) {
	if e.resources.Progress == nil {
		return func() {}
	}
	done := make(chan struct{})
	var reporter sync.WaitGroup
	reporter.Go(func() {
		ticks := time.Tick(progressPeriod)
		for {
			select {
			case <-done:
				return
			case <-ticks:
				e.resources.Progress(e.status())
			}
		}
	})
	return func() {
		close(done)
		reporter.Wait()
	}
}

// status is one line of progress.
func (e *Engine) status() string {
	current := e.phase.Load()
	states := current.states.Load()
	rate := int64(float64(states) / time.Since(current.began).Seconds())
	unit := "visits"
	if current.name == listingPhase {
		unit = "states"
	}
	status := fmt.Sprintf("%s: %s %s, %s/s", current.name, humanize.Comma(states), unit, humanize.Comma(rate))
	if depth := current.depth.Load(); depth > 0 {
		status += fmt.Sprint(", depth ", depth)
	}
	memory := e.arenaBudget() - e.Arena.Room()
	if resident, known := machine.Resident(); known {
		memory = resident.Total
	}
	return status + ", " + humanize.IBytes(uint64(memory))
}
