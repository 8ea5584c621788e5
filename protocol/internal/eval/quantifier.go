package eval

import (
	"iter"
	"slices"

	"cleck/protocol/internal/typed"
)

// quantify evaluates the body of a quantifier for every member, even once the result is certain. Whether there is a
// model error then does not depend on the order of the nodes.
func (e *Evaluator) quantify(x *typed.Expr, frame []value) value {
	members := 0
	var satisfying []int64 // the members for which the body is true
	var results []int64    // the values of the body, where it has one
	for member := range e.bindEach(x, frame) {
		members++
		result := e.eval(x.Args[1], frame)
		if result.isTrue() {
			satisfying = append(satisfying, member)
		}
		if result.isPresent() {
			results = append(results, result.number)
		}
	}
	switch x.Op {
	case typed.OpForall:
		return boolean(len(satisfying) == members)
	case typed.OpExists:
		return boolean(len(satisfying) > 0)
	case typed.OpCount:
		return integer(int64(len(satisfying)))
	case typed.OpFilter:
		return setOf(satisfying)
	case typed.OpSum:
		return e.sum(x, results)
	}
	switch {
	case len(results) == 0:
		return missingValue
	case x.Op == typed.OpMinOver:
		return integer(slices.Min(results))
	}
	return integer(slices.Max(results))
}

func (e *Evaluator) sum(x *typed.Expr, terms []int64) value {
	total := integer(0)
	for _, term := range terms {
		total = e.checkedInteger(x, total.number+term)
	}
	return total
}

// bindEach yields each member of a quantifier's set or range, after putting it in the quantifier's local.
// A range with an end that is ⊥ or missing is empty.
func (e *Evaluator) bindEach(x *typed.Expr, frame []value) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		visit := func(member int64) bool {
			frame[x.Local] = value{number: member}
			return e.proceed(x) && yield(member)
		}
		over := x.Args[0]
		if over.Op != typed.OpRange {
			for _, node := range e.eval(over, frame).list {
				if !visit(node) {
					return
				}
			}
			return
		}
		lo := e.eval(over.Args[0], frame)
		hi := e.eval(over.Args[1], frame)
		if !lo.isPresent() || !hi.isPresent() {
			return
		}
		for i := lo.number; i <= hi.number; i++ {
			if !visit(i) {
				return
			}
		}
	}
}
