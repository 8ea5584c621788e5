package schedule

// FindFirst tests the numbers below count, on as many cores as the task's Share is given. It returns the least that
// passes, or count if none does. An error counts only if it is that of the least number that passes or has one, so
// the result is what testing them in order would give. It is for the task's own goroutine.
func (t *Task) FindFirst(count int, test func(t *Task, i int) (bool, error)) (int, error) {
	f := &finder{parent: t, test: test, first: count, running: map[int]*Task{}}
	t.Do(f.startMore)
	err := t.Await(func() bool { return len(f.running) == 0 })
	if err != nil {
		// The subtasks have lost their context too, and must be gone before the caller frees what they use.
		t.Do(func() {
			f.drained = make(chan struct{})
			f.signalIfDrained()
		})
		<-f.drained
		return count, err
	}
	return f.first, f.err
}

// finder is the state of one FindFirst. It belongs to the owner.
type finder struct {
	parent *Task
	test   func(*Task, int) (bool, error)

	next    int           // the least number that has not been started
	first   int           // the least that has passed or has an error, or count
	err     error         // of first
	running map[int]*Task // by number
	drained chan struct{} // nil unless the parent has been cancelled; closed once nothing is running
}

func (f *finder) startMore() {
	scheduler := f.parent.scheduler
	for len(f.running) < scheduler.cores && f.next < f.first && f.parent.ctx.Err() == nil {
		f.start(f.next)
		f.next++
	}
}

func (f *finder) start(i int) {
	var passed bool
	work := func(t *Task) (err error) {
		passed, err = f.test(t, i)
		return err
	}
	done := func(_ *Task, err error) {
		delete(f.running, i)
		if (passed || err != nil) && i < f.first {
			f.first = i
			f.err = err
			f.cancelAfter(i)
		}
		f.startMore()
		f.signalIfDrained()
	}
	subtask := f.parent.scheduler.Start(f.parent.ctx, f.parent.share, work, done)
	subtask.cost.Store(f.parent.cost.Load())
	f.running[i] = subtask
}

func (f *finder) cancelAfter(first int) {
	for i, subtask := range f.running {
		if i > first {
			subtask.Cancel()
		}
	}
}

func (f *finder) signalIfDrained() {
	if f.drained != nil && len(f.running) == 0 {
		close(f.drained)
	}
}
