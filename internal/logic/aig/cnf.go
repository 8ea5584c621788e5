package aig

import (
	"slices"

	"cleck/internal/logic/sat"
)

// growth is how many literals an encoding may gain to save one variable. Most gates then need none, which matters
// because the embedded solver does no preprocessing and pays for every variable at every conflict.
const growth = 12

// size measures the clauses that say that a literal holds.
type size struct{ clauses, lits int32 }

type encoder struct {
	*Graph
	named     []bool  // by node: it has a variable, and is not written out where it is used
	variables []int32 // by node; 0 until the first use
	needed    []bool  // by literal: some clause may depend on its truth
	cnf       sat.CNF
}

// CNF encodes the claim that all the goals hold. Input number i is variable i+1.
func (g *Graph) CNF(goals ...Lit) sat.CNF {
	goals = g.Conjuncts(goals...)
	if slices.Contains(goals, False) {
		return sat.CNF{Variables: g.inputs, Literals: []int32{0}}
	}
	e := &encoder{Graph: g, variables: make([]int32, g.Len()), needed: make([]bool, 2*g.Len()), cnf: sat.CNF{Variables: g.inputs}}
	e.chooseNames(goals)
	for _, goal := range goals {
		e.emit(0, e.clauses(goal))
	}
	for l := Lit(2*g.Len() - 1); l > True; l-- {
		if _, _, isGate := g.Operands(l); isGate && e.needed[l] {
			e.emit(-e.literal(l), e.expand(l))
		}
	}
	return e.cnf
}

// chooseNames gives a variable to each input, each shared gate, and each gate that is too costly to multiply out.
func (e *encoder) chooseNames(goals []Lit) {
	uses, wanted := e.Uses(goals...), make([]bool, 2*e.Len())
	for _, goal := range goals {
		wanted[goal] = true
	}
	for l := Lit(2*e.Len() - 1); l > True; l-- {
		if a, b, isGate := e.Operands(l); isGate && wanted[l] {
			wanted[a^l&1], wanted[b^l&1] = true, true
		}
	}
	e.named = make([]bool, e.Len())
	sizes := make([]size, 2*e.Len())
	name := func(l Lit) { e.named[l.Node()], sizes[l], sizes[l.Not()] = true, size{1, 1}, size{1, 1} }
	for l := Lit(2); l.Node() < e.Len(); l += 2 {
		a, b, isGate := e.Operands(l)
		for isGate && wanted[l.Not()] {
			x, y := sizes[a.Not()], sizes[b.Not()]
			if int64(x.lits)*int64(y.clauses-1)+int64(y.lits)*int64(x.clauses-1) <= growth {
				sizes[l.Not()] = size{x.clauses * y.clauses, x.lits*y.clauses + y.lits*x.clauses}
				break
			}
			if x.clauses > y.clauses {
				name(a)
			} else {
				name(b)
			}
		}
		if isGate && wanted[l] {
			sizes[l] = size{sizes[a].clauses + sizes[b].clauses, sizes[a].lits + sizes[b].lits}
		}
		if !isGate || uses[l.Node()] > 1 {
			name(l)
		}
	}
}

func (e *encoder) literal(l Lit) int32 {
	variable := &e.variables[l.Node()]
	if _, _, isGate := e.Operands(l); !isGate {
		*variable = int32(e.InputNumber(l) + 1)
	} else if *variable == 0 {
		e.cnf.Variables++
		*variable = int32(e.cnf.Variables)
	}
	if l.Negated() {
		return -*variable
	}
	return *variable
}

// clauses says that l holds.
func (e *encoder) clauses(l Lit) [][]int32 {
	if e.named[l.Node()] {
		e.needed[l] = true
		return [][]int32{{e.literal(l)}}
	}
	return e.expand(l)
}

// expand says that a gate, or its negation, holds, in terms of its operands.
func (e *encoder) expand(l Lit) [][]int32 {
	a, b, _ := e.Operands(l)
	left, right := e.clauses(a^l&1), e.clauses(b^l&1)
	if !l.Negated() {
		if len(left) < len(right) {
			left, right = right, left
		}
		return append(left, right...)
	}
	var product [][]int32
	for _, x := range left {
		for _, y := range right {
			if clause, useful := join(x, y); useful {
				product = append(product, clause)
			}
		}
	}
	return product
}

// join is the disjunction of two clauses, and reports whether it can be false.
func join(x, y []int32) (clause []int32, useful bool) {
	if len(x) < len(y) {
		x, y = y, x
	}
	clause = append(make([]int32, 0, len(x)+len(y)), x...)
	for _, literal := range y {
		if slices.Contains(x, -literal) {
			return nil, false
		}
		if !slices.Contains(x, literal) {
			clause = append(clause, literal)
		}
	}
	return clause, true
}

// emit adds clauses, each with one more literal unless that is 0.
func (e *encoder) emit(unless int32, clauses [][]int32) {
	for _, clause := range clauses {
		if unless != 0 {
			e.cnf.Literals = append(e.cnf.Literals, unless)
		}
		e.cnf.Literals = append(append(e.cnf.Literals, clause...), 0)
	}
}
