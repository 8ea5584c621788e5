package lower

import (
	"encoding/binary"

	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

// newFrame returns the locals of one call of a function, with the arguments in their places.
func newFrame(fn *typed.Function, args ...symbolicValue) []symbolicValue {
	frame := make([]symbolicValue, fn.FrameSize)
	copy(frame, args)
	return frame
}

// callKey identifies a call. Equal terms have equal Refs, so the Refs of the arguments stand for their values.
type callKey struct {
	fn   *typed.Function
	args string // from appendKey
}

// call inlines a function, once for each list of arguments. The arguments must have no faults of their own.
func (l *lowerer) call(fn *typed.Function, args []symbolicValue) symbolicValue {
	var argsKey []byte
	for _, arg := range args {
		argsKey = appendKey(argsKey, arg)
	}
	key := callKey{fn, string(argsKey)}
	result, cached := l.cachedCalls[key]
	if !cached {
		result = l.expr(fn.Body, newFrame(fn, args...))
		l.cachedCalls[key] = result
		l.callResults[fn] = append(l.callResults[fn], result)
	}
	return result
}

// appendKey writes all of a value but its fault. Each list follows its length, so no two lists of values look alike.
func appendKey(key []byte, v symbolicValue) []byte {
	key = appendRef(key, v.missing)
	key = appendRef(key, v.isNil)
	key = binary.AppendUvarint(key, uint64(len(v.components)))
	for _, component := range v.components {
		key = appendRef(key, component)
	}
	key = binary.AppendUvarint(key, uint64(len(v.members)))
	for _, m := range v.members {
		key = binary.AppendUvarint(key, uint64(m.node))
		key = appendRef(key, m.when)
	}
	return key
}

func appendRef(key []byte, r ir.Ref) []byte {
	return binary.AppendUvarint(key, uint64(r))
}
