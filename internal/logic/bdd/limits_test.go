package bdd

import (
	"context"
	"errors"
	"runtime"
	"testing"

	"cleck/internal/base/limit"
)

// hasFree reports whether a budget has some bytes to give.
func hasFree(budget *limit.Budget, bytes int64) bool {
	account := budget.Open()
	defer account.Release()
	return account.Hold(bytes) == nil
}

func TestManagerGoesOnAfterALimit(t *testing.T) {
	m := newManager(t, t.Context(), 60, 1, 1<<20)
	small := twins(m, 5)
	temporaries := m.Temporaries()
	err := limit.Run(func() { twins(m, 30) })
	if !errors.Is(err, limit.ErrMemory) || !limit.Reached(err) {
		t.Errorf("a diagram of 2^30 nodes gives %v", err)
	}
	temporaries.Release()

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	m.ctx = ended
	if err := limit.Run(func() { twins(m, 6) }); !errors.Is(err, context.Canceled) {
		t.Errorf("a context that has ended gives %v", err)
	}
	m.ctx = t.Context()
	if !small.Equal(twins(m, 5)) {
		t.Error("a set has changed")
	}
}

func TestMemoryFollowsTheTables(t *testing.T) {
	m := newManager(t, t.Context(), 32, 1, plenty)
	budget := m.config.Memory
	temporaries := m.Temporaries()
	nodes := twins(m, 16).Size()
	if hasFree(budget, plenty-bytesOf[node](nodes)) {
		t.Errorf("%d nodes are not paid for", nodes)
	}
	temporaries.Release()
	m.Trim()
	if !hasFree(budget, plenty-64<<10) {
		t.Error("Trim does not give the memory back")
	}
	m.Close()
	if !hasFree(budget, plenty) || hasFree(budget, plenty+1) {
		t.Error("Close does not give back just what was taken")
	}
}

func TestReorderWithoutRoomChangesNothing(t *testing.T) {
	m := newManager(t, t.Context(), 20, 1, plenty)
	set := twins(m, 10)
	before := set.Size()
	m.config.Memory = limit.NewBudget(1000)
	m.Reorder()
	if set.Size() != before || !set.Equal(twins(m, 10)) {
		t.Errorf("%d nodes became %d", before, set.Size())
	}
}

// everyPhase grows the tables beyond the Go heap, collects, copies and sifts.
func everyPhase(m *Manager) {
	set := twins(m, 13)
	m.Load(m.Save([]Set{set}))
	m.Reorder()
	m.Trim()
}

func TestALimitInAnyPhaseLeavesNoMemoryHeld(t *testing.T) {
	for stopAt := 1; ; stopAt += 1 + stopAt/8 {
		ctx, cancel := context.WithCancel(t.Context())
		polls := 0
		m := newManager(t, t.Context(), 26, 1, plenty)
		m.ctx = limit.WithPause(ctx, func() {
			polls++
			if polls == stopAt {
				cancel()
			}
		})
		err := limit.Run(func() { everyPhase(m) })
		cancel()
		m.Close()
		const snapshot = 1 << 15 * bytesPerSavedNode // it keeps its memory
		if !hasFree(m.config.Memory, plenty-snapshot) {
			t.Fatalf("after a stop at poll %d, memory is still held", stopAt)
		}
		if polls < stopAt {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("a stop at poll %d gives %v", stopAt, err)
		}
	}
}

func TestNoGarbageCollectionIsForcedOnTheHost(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	everyPhase(newManager(t, t.Context(), 26, 1, plenty))
	runtime.ReadMemStats(&after)
	if forced := after.NumForcedGC - before.NumForcedGC; forced > 0 {
		t.Errorf("%d collections were forced", forced)
	}
}
