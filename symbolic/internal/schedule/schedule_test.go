package schedule

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"cleck/internal/base/limit"
)

func ignore(*Task, error) {}

// spin is work without end.
func spin(t *Task) error {
	for {
		if err := limit.Check(t.Context()); err != nil {
			return err
		}
		time.Sleep(time.Millisecond)
	}
}

func TestEndlessTasksDoNotStarveALaterOne(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	s := New(1)
	var order []string
	for range 3 {
		s.Start(ctx, &Share{}, spin, func(_ *Task, err error) {
			if !errors.Is(err, context.Canceled) {
				t.Errorf("an endless task ended with %v", err)
			}
			order = append(order, "endless")
		})
	}
	s.Start(ctx, &Share{}, func(*Task) error { return nil }, func(*Task, error) {
		order = append(order, "cheap")
		cancel()
	})
	s.Run()
	if want := []string{"cheap", "endless", "endless", "endless"}; !slices.Equal(order, want) {
		t.Errorf("the tasks ended in the order %v", order)
	}
}

func TestACoreGoesToTheShareThatHasHadLeast(t *testing.T) {
	s := New(1)
	var order []string
	start := func(name string, share *Share) {
		s.Start(t.Context(), share, func(*Task) error { return nil }, func(*Task, error) { order = append(order, name) })
	}
	start("rich", &Share{charged: 2 * time.Hour})
	start("poor", &Share{})
	start("middling", &Share{charged: time.Hour})
	s.Run()
	if want := []string{"poor", "middling", "rich"}; !slices.Equal(order, want) {
		t.Errorf("the tasks ran in the order %v", order)
	}
}

func TestNoMoreTasksRunThanThereAreCores(t *testing.T) {
	const cores = 2
	s := New(cores)
	var busy atomic.Int32
	for range 6 {
		s.Start(t.Context(), &Share{}, func(task *Task) error {
			for range 30 {
				if busy.Add(1) > cores {
					t.Error("too many tasks run at once")
				}
				time.Sleep(2 * time.Millisecond)
				busy.Add(-1)
				if err := limit.Check(task.Context()); err != nil {
					return err
				}
			}
			return nil
		}, ignore)
	}
	s.Run()
}

func TestABlockedTaskHoldsNoCore(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	s := New(1)
	signalled := false
	s.Start(ctx, &Share{}, func(task *Task) error {
		return task.Await(func() bool { return signalled })
	}, func(_ *Task, err error) {
		if err != nil || !signalled {
			t.Errorf("the wait ended with %v; signalled: %v", err, signalled)
		}
	})
	s.Start(ctx, &Share{}, func(task *Task) error {
		task.Do(func() { signalled = true })
		return nil
	}, ignore)
	s.Run()
}

func TestCancellingEndsAWait(t *testing.T) {
	s := New(1)
	waiter := s.Start(t.Context(), &Share{}, func(task *Task) error {
		return task.Await(func() bool { return false })
	}, func(_ *Task, err error) {
		if !limit.Reached(err) {
			t.Errorf("the wait ended with %v", err)
		}
	})
	s.Start(t.Context(), &Share{}, func(*Task) error { return nil }, func(*Task, error) { waiter.Cancel() })
	s.Run()
}
