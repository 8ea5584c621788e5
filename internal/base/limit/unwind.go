package limit

import "context"

// Gates and BDDs are built by deep recursions, written as formulas, where an error result on each call would bury
// the logic. They pass a limit up the stack with Stop, and Run returns it as an ordinary error. The panic that
// carries it never crosses a public API.

type unwinding struct{ limit error }

// Stop abandons the work inside the nearest Run, which returns the limit.
func Stop(limit error) { panic(unwinding{limit}) }

// Poll is Check for work inside Run.
func Poll(ctx context.Context) {
	if err := Check(ctx); err != nil {
		Stop(err)
	}
}

// Run does some work, and returns the limit that stopped it, or nil if it finished.
func Run(work func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case unwinding:
			err = r.limit
		default:
			panic(r)
		}
	}()
	work()
	return nil
}
