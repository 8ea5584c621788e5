package cycle

import (
	"context"
	"slices"

	"cleck/internal/base/limit"
	"cleck/internal/logic/cdcl"
)

// Nothing in this file bears on whether a proof is right. It only chooses which case to look at next.

// eventSet has a bit for each event, by number.
type eventSet []uint64

func newEventSet(size int) eventSet { return make(eventSet, (size+63)/64) }

func (s eventSet) has(number int) bool { return s[number/64]>>(number%64)&1 == 1 }

func (s eventSet) add(number int) { s[number/64] |= 1 << (number % 64) }

func (s eventSet) remove(number int) { s[number/64] &^= 1 << (number % 64) }

func (s eventSet) union(other eventSet) eventSet {
	both := slices.Clone(s)
	for i, word := range other {
		both[i] |= word
	}
	return both
}

func (s eventSet) meets(other eventSet) bool {
	for i, word := range s {
		if word&other[i] != 0 {
			return true
		}
	}
	return false
}

// caseFinder has the clauses over the flags, without the step. Flag number i is its variable i+1.
type caseFinder struct {
	eventCount int
	clauses    []clause
	demanding  map[*event][]clause // the clauses that have a value among those that may follow
	solver     *cdcl.Solver
}

func (f *caseFinder) add(c clause) {
	if f.solver == nil {
		f.solver = cdcl.New(cdcl.Options{})
		f.demanding = map[*event][]clause{}
	}
	var literals []int32
	for _, e := range c.given {
		literals = append(literals, -int32(e.number+1))
	}
	for _, e := range c.then {
		literals = append(literals, int32(e.number+1))
		if e.opposite != nil {
			f.demanding[e] = append(f.demanding[e], c)
		}
	}
	f.solver.AddClause(literals...)
	f.clauses = append(f.clauses, c)
}

// widestWith finds a case that has some events and satisfies the clauses. It has as many other events as it easily can,
// since a lemma that refutes such a case covers the most.
func (f *caseFinder) widestWith(ctx context.Context, required eventSet) (widest eventSet, found bool) {
	var assumptions []int32
	widest = newEventSet(f.eventCount)
	for number := range f.eventCount {
		widest.add(number)
		if required.has(number) {
			assumptions = append(assumptions, int32(number+1))
		}
	}
	result, err := f.solver.Solve(ctx, assumptions...)
	if err != nil {
		limit.Stop(err)
	}
	if result != cdcl.Satisfiable {
		return nil, false
	}

	// The case stays a superset of the solver's model. So a clause that it breaks has a given event that the model lacks.
	modelLacks := func(e *event) bool { return !f.solver.Value(int32(e.number + 1)) }
	for changed := true; changed; {
		changed = false
		for _, c := range f.clauses {
			if c.brokenBy(widest) {
				widest.remove(c.given[slices.IndexFunc(c.given, modelLacks)].number)
				changed = true
			}
		}
	}
	return widest, true
}

func (c clause) brokenBy(current eventSet) bool {
	for _, e := range c.given {
		if !current.has(e.number) {
			return false
		}
	}
	for _, e := range c.then {
		if current.has(e.number) {
			return false
		}
	}
	return true
}

// forces reports whether a case must lack a value, since some clause needs the opposite one.
func (f *caseFinder) forces(current eventSet, absent *event) bool {
	current.remove(absent.opposite.number)
	defer current.add(absent.opposite.number) // the case has one of the two
	return slices.ContainsFunc(f.demanding[absent.opposite], func(c clause) bool { return c.brokenBy(current) })
}
