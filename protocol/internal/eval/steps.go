package eval

import (
	"cleck/internal/base/limit"
	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

// Nested quantifiers could make an evaluation endless, so its steps are counted. Package typed says what a step is.

// pollInterval is the steps between two looks at the context.
const pollInterval = 1 << 16

// maxConstantSteps bounds the parameters, domains and bounds together, and each start. They have no context to stop
// them, so they get about a second, and on a large ring what it takes for each node to look at every other.
func maxConstantSteps(ring typed.Ring) int {
	const (
		baseSteps    = 20_000_000
		stepsPerPair = 12
	)
	return baseSteps + stepsPerPair*ring.Size()*ring.Size()
}

// maxConfigSteps is enough to replay whatever an engine finds. An engine runs only what was lowered, and the lowering
// visits all that the evaluator does, with the same cache of calls. The exception is enabled(v), for which the
// evaluator visits each guard a third time where the lowering visits it twice.
func maxConfigSteps(ring typed.Ring) int {
	const leastSteps = 100_000_000 // for a model that can be evaluated, though it is too large to lower
	return max(leastSteps, typed.MaxLoweringSteps(ring)/2*3)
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
