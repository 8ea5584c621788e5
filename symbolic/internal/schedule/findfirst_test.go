package schedule

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"cleck/internal/base/limit"
)

func findFirst(ctx context.Context, cores, count int, test func(*Task, int) (bool, error)) (first int, err error) {
	scheduler := New(cores)
	work := func(t *Task) error {
		first, err = t.FindFirst(count, test)
		return nil
	}
	scheduler.Start(ctx, &Share{}, work, func(*Task, error) {})
	scheduler.Run()
	return first, err
}

func TestFindFirstGivesWhatTestingInOrderWould(t *testing.T) {
	broken := errors.New("broken")
	for _, c := range []struct {
		passes, breaks, want int
		wantErr              error
	}{
		{passes: 3, breaks: 4, want: 3},
		{passes: 4, breaks: 3, want: 3, wantErr: broken},
		{passes: 99, breaks: 99, want: 8},
	} {
		for cores := 1; cores <= 5; cores++ {
			first, err := findFirst(t.Context(), cores, 8, func(_ *Task, i int) (bool, error) {
				time.Sleep(time.Duration(8-i) * time.Millisecond) // so that later numbers end first
				if i == c.breaks {
					return false, broken
				}
				return i >= c.passes, nil
			})
			if first != c.want || err != c.wantErr {
				t.Errorf("%+v on %d cores gives %d and %v", c, cores, first, err)
			}
		}
	}
}

func TestFindFirstOutlivesItsSubtasksWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var running atomic.Int64
	scheduler := New(3)
	work := func(parent *Task) error {
		_, err := parent.FindFirst(100, func(subtask *Task, _ int) (bool, error) {
			running.Add(1)
			defer running.Add(-1)
			cancel()
			time.Sleep(3 * slice)
			return false, limit.Check(subtask.Context())
		})
		if !limit.Reached(err) || running.Load() != 0 {
			t.Errorf("it returned %v with %d subtasks running", err, running.Load())
		}
		return nil
	}
	scheduler.Start(ctx, &Share{}, work, func(*Task, error) {})
	scheduler.Run()
}
