package statespace

import (
	"sync"
	"sync/atomic"

	"cleck/explore/internal/step"
)

// Worker is the stepper and the buffers of one goroutine. What is returned in a buffer lasts until its next use.
type Worker struct {
	Index   int // in Engine.Workers
	Stepper *step.Stepper

	batch               *step.Batch
	cachedBatch         *step.CachedBatch // nil unless Engine.reusesMoves
	expansion           expansion
	blockKeys, blockIDs []uint64 // of the block being read
	successorIDs        []uint64
	batchKeys, batchIDs []uint64 // of the states being labelled or looked up
	stepsSinceCheck     int
	_                   [64]byte // keeps workers on separate cache lines
}

// Parallel hands the tasks 0..count-1 to some workers, in order, until one fails or the check is interrupted. It
// returns the first error. The first worker runs on the caller's goroutine.
func (e *Engine) Parallel(workers []*Worker, count int, task func(worker *Worker, i int) error) error {
	var started atomic.Int64
	var firstError atomic.Pointer[error]
	work := func(worker *Worker) {
		for firstError.Load() == nil {
			i := int(started.Add(1)) - 1
			if i >= count {
				return
			}
			err := e.CheckLimit()
			if err == nil {
				err = task(worker, i)
			}
			if err != nil {
				firstError.CompareAndSwap(nil, new(err))
			}
		}
	}
	var others sync.WaitGroup
	for i := 1; i < min(len(workers), count); i++ {
		others.Go(func() { work(workers[i]) })
	}
	work(workers[0])
	others.Wait()
	if err := firstError.Load(); err != nil {
		return *err
	}
	return nil
}

// Resize returns a buffer with the given length and any contents.
func Resize(buffer *[]uint64, length int) []uint64 {
	if cap(*buffer) < length {
		*buffer = make([]uint64, length, max(2*length, 64))
	}
	return (*buffer)[:length]
}
