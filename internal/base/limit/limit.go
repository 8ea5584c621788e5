// Package limit is the one way in which work says that it stopped short of an answer: it returns an error for which
// Reached is true. Such an error becomes the verdict "unknown". Any other error is a fault, and gives no verdict.
package limit

import (
	"context"
	"errors"
	"fmt"
)

// reached marks an error as a limit.
type reached struct{ cause error }

func (r *reached) Error() string { return r.cause.Error() }
func (r *reached) Unwrap() error { return r.cause }

// ErrMemory is the limit of work that needs more than its share of the memory.
var ErrMemory = Errorf("the memory limit was reached")

// Errorf returns a limit. Its text is shown to the user as the reason for "unknown".
func Errorf(format string, args ...any) error {
	return &reached{fmt.Errorf(format, args...)}
}

// Reached reports whether an error is, or wraps, a limit.
func Reached(err error) bool {
	_, found := errors.AsType[*reached](err)
	return found
}

// Check returns nil while ctx lasts, and then a limit that wraps its cause. Every long loop calls it, every few
// milliseconds. It is also where work waits for its turn, if ctx comes from WithPause.
func Check(ctx context.Context) error {
	if pause, found := ctx.Value(pauseKey{}).(func()); found {
		pause()
	}
	if ctx.Err() != nil {
		return &reached{context.Cause(ctx)}
	}
	return nil
}

type pauseKey struct{}

// WithPause returns a context under which each Check first calls pause. A scheduler blocks there to give the core to
// other work. The paused work cannot tell, so its result does not depend on how the time was shared.
func WithPause(ctx context.Context, pause func()) context.Context {
	return context.WithValue(ctx, pauseKey{}, pause)
}
