// Package schedule shares a few cores fairly between tasks of unknown, and maybe endless, length.
//
// One goroutine, the one that calls Run, owns the scheduler and whatever state the tasks share. A task reaches that
// state only through Task.Do and Task.Await, whose functions run on the owner. So there are no locks.
//
// A task is in one of these states:
//
//	ready    It waits for a core. It begins here, and goes on to running.
//	running  It has a core. It is ready again when its slice is over and it next calls limit.Check; blocked when it
//	         calls Await; and finished when its function returns.
//	blocked  It waits for a condition, without a core. It is ready once that holds, or its context has ended.
//	finished The scheduler has forgotten it.
//
// Time is charged to a Share, such as that of one claim. A free core goes to the Share that has had the least, and
// within it to the task that has had the least. So cheap work ends first, and no Share starves another.
package schedule

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"cleck/internal/base/limit"
)

// slice is how long a task keeps its core while others are ready. It is long beside the time to refill the caches.
const slice = 30 * time.Millisecond

type state uint8

const (
	ready state = iota
	running
	blocked
	finished
)

// Share is one party to the fair division of time. The zero Share has had none.
type Share struct{ charged time.Duration }

// Scheduler runs tasks. Its methods are for the owner alone.
type Scheduler struct {
	cores    int
	tasks    []*Task // those not finished, oldest first
	requests chan func()
}

// New returns a Scheduler that keeps some cores busy.
func New(cores int) *Scheduler {
	return &Scheduler{cores: cores, requests: make(chan func())}
}

// Task is one piece of work, on a goroutine of its own.
type Task struct {
	scheduler *Scheduler
	ctx       context.Context
	cancel    context.CancelFunc
	resume    chan struct{} // gets a value each time the task is given a core
	mustYield atomic.Bool
	cost      atomic.Int64

	// These belong to the owner.
	state     state
	share     *Share
	charged   time.Duration
	since     time.Time   // when a running task was last charged
	condition func() bool // what a blocked task waits for
}

// Start adds a task. When its work returns, done is called on the owner.
func (s *Scheduler) Start(ctx context.Context, share *Share, work func(*Task) error, done func(*Task, error)) *Task {
	t := &Task{scheduler: s, resume: make(chan struct{}, 1), state: ready, share: share}
	t.cost.Store(1)
	t.ctx, t.cancel = context.WithCancel(limit.WithPause(ctx, t.yieldIfDue))
	s.tasks = append(s.tasks, t)
	go func() {
		<-t.resume
		err := limit.Check(t.ctx)
		if err == nil {
			err = work(t)
		}
		s.requests <- func() {
			t.state = finished
			s.tasks = slices.DeleteFunc(s.tasks, func(other *Task) bool { return other == t })
			done(t, err)
			t.cancel()
		}
	}()
	return t
}

// Run makes the caller the owner, until every task has finished.
func (s *Scheduler) Run() {
	ticker := time.NewTicker(slice)
	defer ticker.Stop()
	for len(s.tasks) > 0 {
		s.unblock()
		s.fillCores()
		select {
		case request := <-s.requests:
			s.charge()
			request()
		case <-ticker.C:
			s.charge()
			s.endSlices()
		}
	}
}

func (s *Scheduler) inState(wanted state) []*Task {
	var tasks []*Task
	for _, t := range s.tasks {
		if t.state == wanted {
			tasks = append(tasks, t)
		}
	}
	return tasks
}

func (s *Scheduler) unblock() {
	for _, t := range s.inState(blocked) {
		if t.ctx.Err() != nil || t.condition() {
			t.state = ready
			t.condition = nil
		}
	}
}

func (s *Scheduler) fillCores() {
	waiting := s.inState(ready)
	slices.SortStableFunc(waiting, func(a, b *Task) int {
		return cmp.Or(cmp.Compare(a.share.charged, b.share.charged), cmp.Compare(a.charged, b.charged))
	})
	free := s.cores - len(s.inState(running))
	for _, t := range waiting {
		// A task whose context has ended only has to return, and to give back its memory.
		if free > 0 || t.ctx.Err() != nil {
			free--
			t.state = running
			t.since = time.Now()
			t.mustYield.Store(false)
			t.resume <- struct{}{}
		}
	}
}

func (s *Scheduler) charge() {
	now := time.Now()
	for _, t := range s.inState(running) {
		cost := now.Sub(t.since) * time.Duration(t.cost.Load())
		t.charged += cost
		t.share.charged += cost
		t.since = now
	}
}

func (s *Scheduler) endSlices() {
	if len(s.inState(ready)) == 0 {
		return
	}
	for _, t := range s.inState(running) {
		t.mustYield.Store(true)
	}
}

// Context ends when the task is cancelled. Only the task's own goroutine may give it to limit.Check.
func (t *Task) Context() context.Context { return t.ctx }

// Cancel ends the task's context. Any goroutine may call it.
func (t *Task) Cancel() { t.cancel() }

// SetCost charges the task's time so many times over from now on. That gives speculative work less time while cores
// are scarce. Any goroutine may call it.
func (t *Task) SetCost(factor int) { t.cost.Store(int64(factor)) }

// Do runs a function on the owner, and waits for it. It is for the task's own goroutine.
func (t *Task) Do(function func()) {
	done := make(chan struct{})
	t.scheduler.requests <- func() {
		function()
		close(done)
	}
	<-done
}

// Await gives up the core until a condition holds. The owner evaluates it after each event, and at least once a slice.
// The error is a limit, if the task's context ends. It is for the task's own goroutine.
func (t *Task) Await(condition func() bool) error {
	t.scheduler.requests <- func() {
		t.state = blocked
		t.condition = condition
	}
	<-t.resume
	return limit.Check(t.ctx)
}

func (t *Task) yieldIfDue() {
	if t.mustYield.Load() {
		t.scheduler.requests <- func() { t.state = ready }
		<-t.resume
	}
}
