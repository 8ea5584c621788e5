package eval

import (
	"cmp"
	"context"
	"slices"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

// Instantiate works out the constants of a model on a ring: its parameters, domains and bounds.
// The overrides give the values of some parameters, by number, in place of their declarations.
func Instantiate(model *typed.Model, ring typed.Ring, overrides map[int]int64) (*typed.Instance, error) {
	in := &typed.Instance{
		Model:  model,
		Ring:   ring,
		Params: make([]int64, len(model.Params)),
		Bounds: map[*typed.Function]int{},
	}
	e := newEvaluator(context.Background(), in, nil, baseSteps)
	e.setParams(overrides)
	for _, variable := range model.Variables {
		in.Domains = append(in.Domains, e.domain(variable))
	}
	for _, claim := range model.Claims {
		if claim.Bound != nil {
			in.Bounds[claim.Bound] = e.bound(claim.Bound)
		}
	}
	if e.err != nil {
		return nil, e.err
	}
	return in, nil
}

func (e *Evaluator) setParams(overrides map[int]int64) {
	e.unsetParams = map[int]bool{}
	for number := range e.in.Params {
		if override, given := overrides[number]; given {
			e.in.Params[number] = override
		} else {
			e.unsetParams[number] = true
		}
	}
	for number := range e.in.Params {
		e.param(number)
	}
}

// param gives the value of a parameter. One may read a later one, so each is evaluated when it is first needed.
// Package typecheck has ruled out cycles.
func (e *Evaluator) param(number int) int64 {
	if e.unsetParams[number] {
		e.in.Params[number] = e.constant(e.in.Model.Params[number])
		delete(e.unsetParams, number)
	}
	return e.in.Params[number]
}

func (e *Evaluator) constant(fn *typed.Function) int64 {
	result := e.call(fn)
	if !result.isPresent() {
		e.fail(fn.Decl.Pos, "this has no value")
	}
	return result.number
}

func (e *Evaluator) bound(fn *typed.Function) int {
	bound := int(e.constant(fn))
	if bound < 0 {
		e.fail(fn.Decl.Pos, "a bound cannot be negative, and this one is %d", bound)
	}
	return bound
}

func (e *Evaluator) domain(variable *typed.Variable) *typed.Domain {
	name := variable.Decl.Name
	domain := &typed.Domain{Kind: variable.Type.Kind, Symbols: e.in.Model.Symbols}
	var placed []placedBox
	for _, alternative := range variable.Alternatives {
		box := typed.Box{FirstDigit: domain.Size, Ranges: e.ranges(alternative)}
		size := cappedSize(box)
		if size == 0 {
			continue
		}
		domain.Size += size
		if domain.Size > typed.MaxDomainSize {
			e.fail(alternative.Pos, "the domain of %s has more than %d values", name, typed.MaxDomainSize)
			break
		}
		domain.Boxes = append(domain.Boxes, box)
		placed = append(placed, placedBox{box, alternative.Pos})
	}
	e.checkDisjoint(placed, name)
	if domain.Size == 0 {
		e.fail(variable.Decl.Expr.Pos, "the domain of %s is empty", name)
	}
	return domain
}

// placedBox is a box with the position of its alternative.
type placedBox struct {
	box typed.Box
	pos syntax.Pos
}

// firstRange is that of the first component. ⊥ gets one that lies below every integer.
func (p placedBox) firstRange() typed.Range {
	if p.box.IsNil() {
		return typed.Range{Lo: -typed.MaxInt - 1, Hi: -typed.MaxInt - 1}
	}
	return p.box.Ranges[0]
}

// checkDisjoint fails at the later of two alternatives that share a value. It sorts them, and compares only those
// whose first components meet, since an enumeration may be too long to compare every pair.
func (e *Evaluator) checkDisjoint(boxes []placedBox, name string) {
	slices.SortStableFunc(boxes, func(a, b placedBox) int { return cmp.Compare(a.firstRange().Lo, b.firstRange().Lo) })
	for i, a := range boxes {
		for _, b := range boxes[i+1:] {
			if b.firstRange().Lo > a.firstRange().Hi || !e.proceed(b.pos) {
				break
			}
			if a.box.Overlaps(b.box) {
				later := syntax.Pos{File: a.pos.File, Offset: max(a.pos.Offset, b.pos.Offset)}
				e.fail(later, "the alternatives of the domain of %s overlap", name)
			}
		}
	}
}

// ranges gives the range of each component of an alternative's values. ⊥ has none.
func (e *Evaluator) ranges(alternative typed.Alternative) []typed.Range {
	switch alternative.Kind {
	case typed.BoolKind, typed.NodeKind:
		return []typed.Range{{Lo: 0, Hi: 1}}
	case typed.EnumKind:
		symbol := int64(alternative.Symbol)
		return []typed.Range{{Lo: symbol, Hi: symbol}}
	}
	var ranges []typed.Range
	for _, r := range alternative.Ranges {
		ranges = append(ranges, typed.Range{Lo: e.constant(r.Lo), Hi: e.constant(r.Hi)})
	}
	return ranges
}

// cappedSize is the number of values in a box. It stops just past the limit on a domain, so that it cannot overflow.
func cappedSize(box typed.Box) int {
	const tooMany = typed.MaxDomainSize + 1
	size := int64(1)
	for _, r := range box.Ranges {
		if r.Hi < r.Lo {
			return 0
		}
		length := min(r.Len(), tooMany)
		size = min(size*length, tooMany)
	}
	return int(size)
}
