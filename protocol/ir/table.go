package ir

import (
	"encoding/binary"
	"slices"
)

// maxFoldedDomain is the largest domain for which every function of one variable becomes a single Table.
const maxFoldedDomain = 64

// Map returns f of a, as a Table. It calls f once for each value within the bounds of a.
// Where a is itself a Table, it calls f for each entry, and the two become one.
func (g *Graph) Map(a Ref, f func(int64) int64) Ref {
	var innerEntries []int64
	if t := &g.terms[a]; t.Op == Table {
		innerEntries = g.Entries(t)
		a = t.Args[0]
	}
	lo, hi := g.terms[a].Lo, g.terms[a].Hi
	entries := make([]int64, hi-lo+1)
	isIdentity := true
	for i := range entries {
		operand := lo + int64(i)
		if innerEntries != nil {
			entries[i] = f(innerEntries[i])
		} else {
			entries[i] = f(operand)
		}
		if entries[i] != operand {
			isIdentity = false
		}
	}
	if isIdentity {
		return a
	}
	return g.intern(Term{
		Op:   Table,
		Args: [3]Ref{a},
		Aux:  g.internEntries(entries),
		Lo:   slices.Min(entries),
		Hi:   slices.Max(entries),
	})
}

// internEntries returns the number of a list of entries, and adds the list if it is new.
func (g *Graph) internEntries(entries []int64) int32 {
	key := make([]byte, 0, 2*len(entries))
	for _, entry := range entries {
		key = binary.AppendVarint(key, entry)
	}
	number, known := g.tableNumbers[string(key)]
	if !known {
		number = int32(len(g.tables))
		g.tables = append(g.tables, entries)
		g.tableNumbers[string(key)] = number
	}
	return number
}

// build adds an operation whose result lies in lo..hi. It folds an operation on constants into a constant, and one on
// functions of a single small variable into a Table of that variable.
func (g *Graph) build(op Op, args [3]Ref, lo, hi int64) Ref {
	var variable Ref // the one on which the operands so far depend, if allConstant is false
	allConstant := true
	for _, operand := range args[:op.Arity()] {
		if g.terms[operand].Op == Const {
			continue
		}
		its, foldable := g.smallVariableOf(operand)
		if !foldable || (!allConstant && its != variable) {
			return g.intern(Term{Op: op, Args: args, Lo: lo, Hi: hi})
		}
		variable = its
		allConstant = false
	}
	resultAt := func(digit int64) int64 {
		return Compute(op, g.valueAt(args[0], digit), g.valueAt(args[1], digit), g.valueAt(args[2], digit))
	}
	if allConstant {
		return g.Const(resultAt(0))
	}
	return g.Map(variable, resultAt)
}

// smallVariableOf reports whether a term is a variable with a small domain, or a Table of one, and gives that variable.
func (g *Graph) smallVariableOf(r Ref) (variable Ref, found bool) {
	if g.terms[r].Op == Table {
		r = g.terms[r].Args[0]
	}
	t := &g.terms[r]
	return r, t.Op == Var && t.Hi < maxFoldedDomain
}

// valueAt is the value of a constant, a variable or a Table of a variable, where that variable has the given digit.
func (g *Graph) valueAt(r Ref, digit int64) int64 {
	t := &g.terms[r]
	switch t.Op {
	case Const:
		return t.Lo
	case Table:
		return g.tables[t.Aux][digit]
	}
	return digit
}
