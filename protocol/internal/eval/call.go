package eval

import (
	"encoding/binary"

	"cleck/protocol/internal/typed"
)

// The cache of calls would grow with the steps. Once it has fullCache results, it takes only those that cost at least
// costlyCall steps, which is enough to keep a chain of definitions that each call the next one twice linear.
const (
	fullCache  = 1 << 20
	costlyCall = 64
)

// newFrame returns the locals of one call of a function, with the arguments in their places.
func newFrame(fn *typed.Function, args ...value) []value {
	frame := make([]value, fn.FrameSize)
	copy(frame, args)
	return frame
}

func (e *Evaluator) call(fn *typed.Function, args ...value) value {
	if fn.FrameSize == len(args) { // it binds no other local, so nothing writes to its frame
		return e.eval(fn.Body, args)
	}
	return e.eval(fn.Body, newFrame(fn, args...))
}

// callKey identifies a call.
type callKey struct {
	fn   *typed.Function
	args string // from appendKey
}

// cachedCall is call, but evaluates a function only once for each list of arguments.
func (e *Evaluator) cachedCall(fn *typed.Function, args []value) value {
	argsKey := appendKey(make([]byte, 0, 32), args)
	if result, cached := e.cachedCalls[callKey{fn, string(argsKey)}]; cached {
		return result
	}
	stepsBefore := e.steps
	result := e.call(fn, args...)
	worthKeeping := len(e.cachedCalls) < fullCache || e.steps-stepsBefore >= costlyCall
	if worthKeeping && e.err == nil {
		e.cachedCalls[callKey{fn, string(argsKey)}] = result
	}
	return result
}

// appendKey writes values. Each list follows its length, so no two lists of values look alike.
func appendKey(key []byte, values []value) []byte {
	for _, v := range values {
		key = append(key, byte(v.presence))
		key = binary.AppendVarint(key, v.number)
		key = binary.AppendUvarint(key, uint64(len(v.list)))
		for _, item := range v.list {
			key = binary.AppendVarint(key, item)
		}
	}
	return key
}
