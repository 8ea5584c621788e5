// Package limit stops deep recursions when time or memory runs out.
//
// Circuits and BDDs are built by operations that return no error. They call Stop instead, and whoever starts the
// work does so through Run. No panic of this package crosses a public API.
package limit

import (
	"context"
	"errors"
)

// ErrMemory is the cause where some work needed more than its share of the memory.
var ErrMemory = errors.New("the memory limit was reached")

type stopped struct{ cause error }

// Stop abandons the work inside the nearest Run.
func Stop(cause error) { panic(stopped{cause}) }

// Poll calls Stop once ctx has ended.
func Poll(ctx context.Context) {
	if ctx.Err() != nil {
		Stop(context.Cause(ctx))
	}
}

// Run does some work, and returns the cause if it was stopped.
func Run(work func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			s, ok := r.(stopped)
			if !ok {
				panic(r)
			}
			err = s.cause
		}
	}()
	work()
	return nil
}
