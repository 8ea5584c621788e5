package engine

import (
	"errors"

	"cleck/internal/base/limit"
	"cleck/symbolic/internal/schedule"
)

// memoryPools divides the memory, so that a hopeless fixpoint cannot take what a verdict needs.
type memoryPools struct {
	sat             *memoryPool
	bdds            *memoryPool
	speculativeBDDs *memoryPool
}

func newMemoryPools(bytes int64) memoryPools {
	sixteenth := bytes / 16
	return memoryPools{
		sat:             newMemoryPool(3 * sixteenth),
		bdds:            newMemoryPool(12 * sixteenth),
		speculativeBDDs: newMemoryPool(sixteenth),
	}
}

// memoryPool is a budget that the attempts of several tasks draw on at once.
type memoryPool struct {
	size   int64
	budget *limit.Budget

	attempts int // under way
	ended    int // attempts that ended for good, and gave their memory back
}

func newMemoryPool(bytes int64) *memoryPool {
	return &memoryPool{size: bytes, budget: limit.NewBudget(bytes)}
}

// use runs an attempt, which must hold no memory once it returns. One that runs out of memory beside others waits for
// one of them to end, and starts again. So limit.ErrMemory means that the whole pool was not enough.
func (p *memoryPool) use(t *schedule.Task, attempt func() error) error {
	for {
		t.Do(func() { p.attempts++ })
		err := attempt()

		var retry bool
		var endedBefore int
		t.Do(func() {
			p.attempts--
			retry = errors.Is(err, limit.ErrMemory) && p.attempts > 0
			if !retry {
				p.ended++
			}
			endedBefore = p.ended
		})
		if !retry {
			return err
		}
		if err := t.Await(func() bool { return p.ended > endedBefore }); err != nil {
			return err
		}
	}
}

// isFatal reports whether an error must end a task. Where one method only ran out of memory, the next may be tried.
func isFatal(t *schedule.Task, err error) bool {
	return err != nil && (!limit.Reached(err) || t.Context().Err() != nil)
}
