package sat

import (
	"context"
	"slices"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
)

// encoder turns gates into clauses, batch after batch, by the method of Plaisted and Greenbaum: a gate that has a
// variable is defined only in the directions in which it is used, "variable implies gate" or "gate implies variable".
// A gate that is read once gets no variable, and is multiplied out where it is used, unless that costs too much.
//
// Invariant: once a literal is defined, every model of the clauses in which its variable is true makes the gate true.
// Conversely, any values of the inputs extend to a model of all definitions, by giving each variable its gate's value.
// So the clauses have a model exactly if the asserted gates can be true, and definitions never exclude anything.
type encoder struct {
	graph *aig.Graph
	add   func(clause ...int32) // takes each clause; the slice is only lent

	variables     []int32 // by node; 0 for one that has none
	variableCount int32
	defined       []bool // by literal

	// The rest is about one batch, and is cleared after it.
	reached []aig.Lit // the literals that it may have to write out
	plans   []plan    // by literal
	readers []int32   // by node: the roots and gates that read it
	named   []bool    // by node: it is to have a variable
}

// plan is what a batch knows about a literal.
type plan struct {
	reached  bool
	used     bool  // a clause of this batch has its variable, so it must be defined
	clauses  int32 // it takes this many clauses to say that the literal holds…
	literals int32 // …with this many literals in all
}

const (
	// maxGrowth is how many literals the clauses may gain in order to save one variable.
	maxGrowth = 12
	// encoderBytesPerNode covers the tables above, and the graph itself.
	encoderBytesPerNode = 96
	pollEvery           = 4096 // gates
)

// encode adds clauses that say that some facts hold, and defines some other literals. After an error, which is a
// limit, the encoder is of no more use.
func (e *encoder) encode(ctx context.Context, facts, others []aig.Lit) error {
	e.grow()
	facts = e.graph.Conjuncts(facts...)
	e.reach(slices.Concat(facts, others))
	for _, l := range others {
		e.named[l.Node()] = true
	}
	e.chooseNames()

	for _, l := range others {
		e.use(l)
	}
	for _, fact := range facts {
		for _, clause := range e.clausesFor(fact) {
			e.add(clause...)
		}
	}
	// From the newest gate back, since a definition uses only older gates.
	for i, l := range slices.Backward(e.reached) {
		if i%pollEvery == 0 {
			if err := limit.Check(ctx); err != nil {
				return err
			}
		}
		if e.plans[l].used && !e.defined[l] {
			e.define(l)
		}
	}
	e.endBatch()
	return nil
}

// grow makes room for the gates that the graph has gained.
func (e *encoder) grow() {
	more := e.graph.Len() - len(e.variables)
	e.variables = append(e.variables, make([]int32, more)...)
	e.readers = append(e.readers, make([]int32, more)...)
	e.named = append(e.named, make([]bool, more)...)
	e.defined = append(e.defined, make([]bool, 2*more)...)
	e.plans = append(e.plans, make([]plan, 2*more)...)
}

func (e *encoder) endBatch() {
	for _, l := range e.reached {
		e.plans[l] = plan{}
		e.plans[l.Not()] = plan{}
		e.readers[l.Node()] = 0
		e.named[l.Node()] = false
	}
	e.reached = e.reached[:0]
}

// reach lists the literals beneath some roots, oldest first, down to those that are defined. It counts their readers.
func (e *encoder) reach(roots []aig.Lit) {
	for _, root := range roots {
		e.readers[root.Node()]++
	}
	pending := slices.Clone(roots)
	for len(pending) > 0 {
		l := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if e.plans[l].reached {
			continue
		}
		e.plans[l].reached = true
		e.reached = append(e.reached, l)
		if !e.needsWriting(l) {
			continue
		}
		a, b := e.operandsOf(l)
		pending = append(pending, a, b)
		if !e.needsWriting(l.Not()) { // or else the gate has been counted
			e.readers[a.Node()]++
			e.readers[b.Node()]++
		}
	}
	slices.Sort(e.reached)
}

// needsWriting reports whether a literal is a gate that the batch has reached, and that has no definition yet.
func (e *encoder) needsWriting(l aig.Lit) bool {
	_, _, isGate := e.graph.Operands(l)
	return isGate && e.plans[l].reached && !e.defined[l]
}

// operandsOf returns the two literals of which a gate is the conjunction, or a negated gate the disjunction.
func (e *encoder) operandsOf(l aig.Lit) (a, b aig.Lit) {
	a, b, _ = e.graph.Operands(l)
	return a.NotIf(l.Negated()), b.NotIf(l.Negated())
}

// chooseNames gives a variable to each input, each shared gate, and each gate that is too costly to multiply out.
func (e *encoder) chooseNames() {
	for _, l := range e.reached {
		if e.needsWriting(l) {
			e.measure(l)
		}
		node := l.Node()
		if !e.needsWriting(l) || e.readers[node] > 1 || e.variables[node] != 0 {
			e.named[node] = true
		}
	}
}

// sizeOf is what it takes to say that a literal holds, where it is used.
func (e *encoder) sizeOf(l aig.Lit) (clauses, literals int64) {
	if e.named[l.Node()] {
		return 1, 1
	}
	return int64(e.plans[l].clauses), int64(e.plans[l].literals)
}

// measure finds the size of a gate when it is written out. It names operands until a disjunction is small enough.
func (e *encoder) measure(l aig.Lit) {
	a, b := e.operandsOf(l)
	for {
		aClauses, aLiterals := e.sizeOf(a)
		bClauses, bLiterals := e.sizeOf(b)
		growth := aLiterals*(bClauses-1) + bLiterals*(aClauses-1)
		switch {
		case !l.Negated():
			e.plans[l].clauses = int32(aClauses + bClauses)
			e.plans[l].literals = int32(aLiterals + bLiterals)
			return
		case growth <= maxGrowth:
			e.plans[l].clauses = int32(aClauses * bClauses)
			e.plans[l].literals = int32(aLiterals + bLiterals + growth)
			return
		case aClauses > bClauses:
			e.named[a.Node()] = true
		default:
			e.named[b.Node()] = true
		}
	}
}

// use returns the DIMACS literal that stands for a literal, and has the batch define it.
func (e *encoder) use(l aig.Lit) int32 {
	e.plans[l].used = true
	return e.literal(l)
}

// literal returns the DIMACS literal that stands for a literal. It gives the node a variable if it has none.
func (e *encoder) literal(l aig.Lit) int32 {
	node := l.Node()
	if e.variables[node] == 0 {
		e.variableCount++
		e.variables[node] = e.variableCount
	}
	if l.Negated() {
		return -e.variables[node]
	}
	return e.variables[node]
}

// define adds the clauses by which the DIMACS literal implies its gate. An input needs none.
func (e *encoder) define(l aig.Lit) {
	unless := -e.literal(l)
	if l == aig.False {
		e.add(unless)
	} else if e.needsWriting(l) {
		for _, clause := range e.writeOut(l) {
			e.add(append(clause, unless)...)
		}
	}
	e.defined[l] = true
}

// clausesFor says that a literal holds.
func (e *encoder) clausesFor(l aig.Lit) [][]int32 {
	if e.named[l.Node()] {
		return [][]int32{{e.use(l)}}
	}
	return e.writeOut(l)
}

// writeOut says that a gate, or its negation, holds, in terms of its operands.
func (e *encoder) writeOut(l aig.Lit) [][]int32 {
	a, b := e.operandsOf(l)
	longer := e.clausesFor(a)
	shorter := e.clausesFor(b)
	if len(longer) < len(shorter) {
		longer, shorter = shorter, longer
	}
	if !l.Negated() {
		return append(longer, shorter...)
	}
	var product [][]int32
	for _, x := range longer {
		for _, y := range shorter {
			if clause, tautology := disjunction(x, y); !tautology {
				product = append(product, clause)
			}
		}
	}
	return product
}

// disjunction joins two clauses, unless that gives a tautology.
func disjunction(x, y []int32) (clause []int32, tautology bool) {
	if len(x) < len(y) {
		x, y = y, x
	}
	clause = make([]int32, 0, len(x)+len(y)+1) // define adds one more
	clause = append(clause, x...)
	for _, literal := range y {
		if slices.Contains(x, -literal) {
			return nil, true
		}
		if !slices.Contains(x, literal) {
			clause = append(clause, literal)
		}
	}
	return clause, false
}
