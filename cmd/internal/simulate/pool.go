package simulate

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"
)

// orderedPool runs tasks on some workers, and keeps the error of the earliest task that fails, which does not depend
// on timing. So a failure cancels only the tasks that were started after it: an earlier one may yet fail.
type orderedPool struct {
	workers errgroup.Group
	started int // tasks are numbered in this order

	mutex   sync.Mutex                 // guards the fields below
	running map[int]context.CancelFunc // by number
	err     error
	errTask int // the number of the task that returned err
}

func newOrderedPool(workers int) *orderedPool {
	p := &orderedPool{running: map[int]context.CancelFunc{}}
	p.workers.SetLimit(workers)
	return p
}

// start waits for a free worker, and gives it a task. Only one goroutine may call it.
func (p *orderedPool) start(ctx context.Context, task func(context.Context) error) {
	number := p.started
	p.started++
	p.workers.Go(func() error {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		p.begin(number, cancel)
		err := task(ctx)
		p.end(number, err)
		return nil
	})
}

func (p *orderedPool) begin(number int, cancel context.CancelFunc) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.running[number] = cancel
	if p.failedBefore(number) {
		cancel()
	}
}

func (p *orderedPool) end(number int, err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	delete(p.running, number)
	if err == nil || p.failedBefore(number) {
		return
	}
	p.err = err
	p.errTask = number
	for other, cancel := range p.running {
		if other > number {
			cancel()
		}
	}
}

// failedBefore reports whether a task with a lower number has failed. The caller holds the mutex.
func (p *orderedPool) failedBefore(number int) bool {
	return p.err != nil && p.errTask < number
}

// wait returns once all tasks have ended.
func (p *orderedPool) wait() error {
	_ = p.workers.Wait() // the workers leave their errors with end
	return p.err
}
