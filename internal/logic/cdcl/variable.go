package cdcl

// The solver numbers variables densely, in the order of their first use, whatever numbers the caller chose.

import "math"

// variable is an index into the solver's tables.
type variable uint32

const noVariable variable = math.MaxUint32

// literal is twice a variable, plus one if it is negated.
type literal uint32

const noLiteral literal = math.MaxUint32

func (v variable) positive() literal { return literal(v << 1) }
func (l literal) variable() variable { return variable(l >> 1) }
func (l literal) not() literal       { return l ^ 1 }
func (l literal) negated() bool      { return l&1 != 0 }

// variableInfo is what is known of a variable apart from its value.
type variableInfo struct {
	external   int32 // the caller's number
	frozen     bool  // it is not to be eliminated
	eliminated bool  // its clauses are on the elimination stack
	touched    bool  // its irredundant clauses have changed since elimination last tried it
}

// externalVariable returns the variable of one of the caller's literals.
func externalVariable(external int32) int {
	if external == 0 || external == math.MinInt32 {
		panic("cdcl: a literal names no variable")
	}
	return int(max(external, -external))
}

// lookUp translates one of the caller's literals. It returns noLiteral if the variable is new.
func (s *Solver) lookUp(external int32) literal {
	index := externalVariable(external)
	if index >= len(s.internal) || s.internal[index] == noLiteral {
		return noLiteral
	}
	if external < 0 {
		return s.internal[index].not()
	}
	return s.internal[index]
}

// importLiteral translates one of the caller's literals, and makes its variable ready for use.
func (s *Solver) importLiteral(external int32) literal {
	l := s.lookUp(external)
	if l == noLiteral {
		s.addVariable(externalVariable(external))
		return s.lookUp(external)
	}
	s.need(l.variable())
	return l
}

// export translates a literal for the caller.
func (s *Solver) export(l literal) int32 {
	external := s.vars[l.variable()].external
	if l.negated() {
		return -external
	}
	return external
}

func (s *Solver) addVariable(external int) {
	v := variable(len(s.vars))
	for len(s.internal) <= external {
		s.internal = append(s.internal, noLiteral)
	}
	s.internal[external] = v.positive()
	s.vars = append(s.vars, variableInfo{external: int32(external)})
	s.assigned = append(s.assigned, assignment{})
	s.analysis.marks = append(s.analysis.marks, 0)
	s.values = append(s.values, unassigned, unassigned)
	s.watches = append(s.watches, make([]watch, 0, initialWatches), make([]watch, 0, initialWatches))
	s.limits.watchBytes += 2 * initialWatches * bytesPerWatch
	s.marked = append(s.marked, false, false)
	s.phases.addVariable()
	s.queue.addVariable(v)
	s.heap.addVariable(v)
}

func (s *Solver) freeze(l literal) {
	s.vars[l.variable()].frozen = true
}

// setMarks marks or unmarks some literals.
func (s *Solver) setMarks(lits []literal, marked bool) {
	for _, l := range lits {
		s.marked[l] = marked
	}
}
