package eval

import (
	"cleck/internal/base/limit"
	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

// Nested quantifiers could make an evaluation endless, so its steps are counted. A step is a visit to an expression.

const (
	// baseSteps bounds the parameters, domains and bounds together, and the start of each node.
	baseSteps = 100_000_000

	// pollInterval is the work between two looks at the context, in steps.
	pollInterval = 1 << 16
	// itemsPerStep is how many members of a set or a tuple can be gone through in the time of a step.
	itemsPerStep = 8
)

// maxConfigSteps is enough to replay whatever an engine finds. An engine runs only what was lowered, and the lowering
// visits all that the evaluator does, with the same cache of calls. The exception is enabled(v), for which the
// evaluator visits each guard a third time where the lowering visits it twice.
func maxConfigSteps(ring typed.Ring) int {
	return max(baseSteps, typed.MaxLoweringSteps(ring)/2*3)
}

// proceed counts one step, and reports whether evaluation may go on.
func (e *Evaluator) proceed(pos syntax.Pos) bool {
	e.steps++
	if e.steps > e.nextPoll {
		e.poll(pos)
	}
	return e.err == nil
}

// poll stops the evaluation if it has had its steps, or its context has ended.
func (e *Evaluator) poll(pos syntax.Pos) {
	if e.err != nil || pos.File == nil { // without a position, the error waits for the next expression
		return
	}
	if e.steps > e.maxSteps {
		e.failTooLong(pos)
		return
	}
	e.err = limit.Check(e.ctx)
	e.nextPoll = min(e.steps+pollInterval, e.maxSteps)
}

func (e *Evaluator) failTooLong(pos syntax.Pos) {
	e.fail(pos, "evaluating this takes more than %d operations", e.maxSteps)
}
