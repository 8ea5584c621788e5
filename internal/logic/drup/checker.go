// Package drup checks proofs of unsatisfiability, step by step as a solver makes them.
//
// A proof assumes clauses, derives clauses and deletes clauses. A derived clause must have the reverse unit propagation
// (RUP) property: if all its literals are taken to be false, unit propagation over the present clauses reaches a
// conflict. Then it follows from them. So the invariant is that every clause and every unit that the checker holds
// follows from the assumed clauses. Deletion only saves time, and cannot break that.
//
// The package shares no code with any solver, so that one mistake cannot both make a wrong proof and accept it.
package drup

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"cleck/internal/base/limit"
)

// literal is 2v for the variable v, and 2v+1 for its negation.
type literal uint32

func (l literal) not() literal { return l ^ 1 }

// storedClause has two or more literals, and is watched by the first two.
type storedClause struct {
	lits []literal
}

// watch is an entry in a watch list. While the blocker, a literal of the clause, is true, the clause need not be read.
type watch struct {
	clause  *storedClause
	blocker literal
}

// What the checker's data take, with the spare capacity of slices and maps.
const (
	bytesPerTableEntry = 40
	bytesPerClause     = 160
	bytesPerLiteral    = 5
)

// Checker checks one proof. Literals are as in DIMACS, and no slice is kept. It is for one goroutine at a time.
type Checker struct {
	clauses map[uint64][]*storedClause // by hash
	watches [][]watch                  // by literal
	isTrue  []bool                     // by literal
	trail   []literal                  // the true literals; between steps, the units
	refuted bool                       // the empty clause follows

	steps int
	err   error // the first failure; no step is looked at after it

	memory      *limit.Account
	clauseBytes int64
	buffer      []literal
}

// New returns a Checker without clauses. The account may be nil, for no cap on memory; the caller releases it.
func New(memory *limit.Account) *Checker {
	return &Checker{clauses: map[uint64][]*storedClause{}, memory: memory}
}

// Assume adds a clause of the formula.
func (c *Checker) Assume(clause []int32) {
	if lits, ok := c.beginStep(clause); ok {
		c.add(lits)
	}
}

// Derive adds a clause if it has the RUP property, and otherwise fails the proof.
func (c *Checker) Derive(clause []int32) {
	lits, ok := c.beginStep(clause)
	if !ok {
		return
	}
	if !c.follows(lits) {
		c.err = fmt.Errorf("step %d of the proof, the clause %v, does not follow by unit propagation", c.steps, clause)
		return
	}
	c.add(lits)
}

// Delete removes one copy of a clause, if the checker holds any. Units that it has implied stay.
func (c *Checker) Delete(clause []int32) {
	if lits, ok := c.beginStep(clause); ok {
		c.remove(lits)
	}
}

// Refutes returns nil only if every step so far was right, and unit propagation refutes the assumptions. Then the
// assumed clauses have no model in which the assumptions are true. If memory ran out, the error is a limit.
func (c *Checker) Refutes(assumptions ...int32) error {
	lits := c.translate(assumptions)
	if c.err != nil {
		return c.err
	}
	for i, l := range lits {
		lits[i] = l.not()
	}
	if !c.follows(lits) {
		return errors.New("the proof does not end in a conflict")
	}
	return nil
}

// beginStep translates a step's clause, and reports whether the step needs a look.
func (c *Checker) beginStep(clause []int32) ([]literal, bool) {
	c.steps++
	lits := c.translate(clause)
	return lits, c.err == nil && !c.refuted
}

// translate returns the literals in order and without repeats, and makes the tables large enough for them. It sets
// c.err if it cannot.
func (c *Checker) translate(clause []int32) []literal {
	if c.err != nil {
		return nil
	}
	lits := c.buffer[:0]
	entries := int64(len(c.isTrue))
	for _, number := range clause {
		if number == 0 || number == math.MinInt32 {
			c.err = fmt.Errorf("the proof has %d in the place of a literal", number)
			return nil
		}
		variable := max(number, -number)
		l := 2 * literal(variable)
		if number < 0 {
			l = l.not()
		}
		lits = append(lits, l)
		entries = max(entries, 2*int64(variable)+2)
	}
	c.buffer = lits
	if c.memory != nil {
		c.err = c.memory.Hold(entries*bytesPerTableEntry + c.clauseBytes + clauseBytes(lits))
		if c.err != nil {
			return nil
		}
	}
	for int64(len(c.isTrue)) < entries {
		c.isTrue = append(c.isTrue, false)
		c.watches = append(c.watches, nil)
	}
	slices.Sort(lits)
	return slices.Compact(lits)
}

func clauseBytes(lits []literal) int64 {
	return bytesPerClause + bytesPerLiteral*int64(len(lits))
}

// hash is for literals in order.
func hash(lits []literal) uint64 {
	const multiplier = 0x9e3779b97f4a7c15
	var sum uint64
	for _, l := range lits {
		sum = (sum + uint64(l)) * multiplier
	}
	return sum
}

// add stores a clause, unless the units satisfy it or make it a unit or empty.
func (c *Checker) add(lits []literal) {
	key := hash(lits)
	open := 0 // the literals that are not false, which move to the front
	for i, l := range lits {
		if c.isTrue[l] {
			return
		}
		if !c.isFalse(l) {
			lits[open], lits[i] = lits[i], lits[open]
			open++
		}
	}
	switch open {
	case 0:
		c.refuted = true
	case 1:
		start := len(c.trail)
		c.assign(lits[0])
		c.refuted = c.propagatesToConflict(start)
	default:
		added := &storedClause{lits: slices.Clone(lits)}
		c.clauses[key] = append(c.clauses[key], added)
		c.watches[lits[0]] = append(c.watches[lits[0]], watch{clause: added, blocker: lits[1]})
		c.watches[lits[1]] = append(c.watches[lits[1]], watch{clause: added, blocker: lits[0]})
		c.clauseBytes += clauseBytes(lits)
	}
}

func (c *Checker) remove(lits []literal) {
	key := hash(lits)
	bucket := c.clauses[key]
	index := slices.IndexFunc(bucket, func(stored *storedClause) bool {
		sorted := slices.Clone(stored.lits)
		slices.Sort(sorted)
		return slices.Equal(sorted, lits)
	})
	if index < 0 {
		return
	}
	removed := bucket[index]
	for _, l := range removed.lits[:2] {
		c.watches[l] = slices.DeleteFunc(c.watches[l], func(w watch) bool { return w.clause == removed })
	}
	if len(bucket) == 1 {
		delete(c.clauses, key)
	} else {
		c.clauses[key] = slices.Delete(bucket, index, index+1)
	}
	c.clauseBytes -= clauseBytes(lits)
}
