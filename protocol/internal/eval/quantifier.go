package eval

import "cleck/protocol/internal/typed"

// quantify evaluates the body of a quantifier for every member, even once the result is certain. Whether there is a
// model error then does not depend on the order of the nodes.
func (e *Evaluator) quantify(x *typed.Expr, frame []value) value {
	result := resultOfNoMembers(x.Op)
	members := e.members(x, frame)
	for i := int64(0); i < members.count && e.err == nil; i++ {
		member := members.at(i)
		frame[x.Local] = integer(member)
		result = e.accumulate(x, result, member, e.eval(x.Args[1], frame))
	}
	return result
}

func resultOfNoMembers(op typed.Op) value {
	switch op {
	case typed.OpForall:
		return boolean(true)
	case typed.OpExists:
		return boolean(false)
	case typed.OpCount, typed.OpSum:
		return integer(0)
	case typed.OpFilter:
		return setOf(nil)
	}
	return missingValue // min and max
}

// accumulate gives the result of a quantifier with one more member, for which its body has a value.
func (e *Evaluator) accumulate(x *typed.Expr, result value, member int64, body value) value {
	switch x.Op {
	case typed.OpForall:
		return boolean(result.isTrue() && body.isTrue())
	case typed.OpExists:
		return boolean(result.isTrue() || body.isTrue())
	case typed.OpCount:
		if body.isTrue() {
			result.number++
		}
		return result
	case typed.OpFilter:
		if body.isTrue() {
			result.list = append(result.list, member) // the members come in ascending order
		}
		return result
	}
	switch {
	case !body.isPresent():
		return result
	case !result.isPresent():
		return body
	case x.Op == typed.OpSum:
		return e.checkedInteger(x, result.number+body.number)
	case x.Op == typed.OpMinOver:
		return integer(min(result.number, body.number))
	}
	return integer(max(result.number, body.number))
}

// memberList is what a quantifier runs over, in ascending order: the nodes of a set, or the integers of a range.
type memberList struct {
	count int64
	nodes []int64 // nil for a range
	first int64   // of a range
}

func (m memberList) at(i int64) int64 {
	if m.nodes != nil {
		return m.nodes[i]
	}
	return m.first + i
}

// members evaluates the set or range of a quantifier. A range with an end that is ⊥ or missing is empty.
func (e *Evaluator) members(x *typed.Expr, frame []value) memberList {
	over := x.Args[0]
	if over.Op != typed.OpRange {
		nodes := e.eval(over, frame).list
		return memberList{count: int64(len(nodes)), nodes: nodes}
	}
	lo := e.eval(over.Args[0], frame)
	hi := e.eval(over.Args[1], frame)
	if !lo.isPresent() || !hi.isPresent() {
		return memberList{}
	}
	count := max(0, hi.number-lo.number+1)
	if count > int64(e.maxSteps) {
		e.failTooLong(x.Pos) // the range alone passes the limit, so refuse it without going through it
	}
	return memberList{count: count, first: lo.number}
}
