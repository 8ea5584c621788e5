package eval

import "cleck/protocol/internal/typed"

// newFrame returns the locals of one call of a function, with the arguments in their places.
func newFrame(fn *typed.Function, args ...value) []value {
	frame := make([]value, fn.FrameSize)
	copy(frame, args)
	return frame
}

func (e *Evaluator) call(fn *typed.Function, args ...value) value {
	return e.eval(fn.Body, newFrame(fn, args...))
}

// callKey is a call that has no argument, or only a node. Models repeat such calls often, and there are few of them.
type callKey struct {
	fn   *typed.Function
	node int64 // 0 where fn takes no argument
}

// cachedCall is call, but evaluates each call that has a callKey only once.
func (e *Evaluator) cachedCall(fn *typed.Function, args []value) value {
	key := callKey{fn: fn}
	if len(args) > 0 {
		if len(args) > 1 || fn.Args[0].Kind != typed.NodeKind || !args[0].isPresent() {
			return e.call(fn, args...)
		}
		key.node = args[0].number
	}
	result, cached := e.cachedCalls[key]
	if !cached {
		result = e.call(fn, args...)
		e.cachedCalls[key] = result
	}
	return result
}
