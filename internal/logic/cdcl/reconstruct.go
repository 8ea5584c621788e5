package cdcl

// The clauses of each eliminated variable wait on a stack, for two purposes.
//
// Model reconstruction (Järvisalo, Heule and Biere) gives the variables values, latest first. A model of all the
// resolvents on a variable cannot need it both true and false, so one value satisfies all its clauses.
//
// Restoring (Fazekas, Biere and Scholl) undoes an elimination when the caller uses the variable again. Its clauses may
// name variables that were eliminated later, so those are restored too. The resolvents are implied, and stay.
//
// The invariant, during search: an eliminated variable occurs in no clause of the arena, in no assumption, and in no
// later entry of the stack.

import "slices"

type eliminationStack struct {
	entries []eliminatedVariable // oldest first
	needed  bool                 // some entry's variable has been used again
	bytes   int64
}

type eliminatedVariable struct {
	variable variable
	clauses  clauseList
}

func (e eliminatedVariable) bytes() int64 {
	return 2*bytesPerSlice + int64(cap(e.clauses))*bytesPerWord
}

// setAside moves all the clauses of a variable from the arena to the stack. The proof keeps them.
func (s *Solver) setAside(v variable, refs []clauseRef) {
	s.buffer = s.buffer[:0]
	for _, ref := range refs {
		s.buffer = append(s.buffer, s.arena.literals(ref)...)
		s.buffer = append(s.buffer, noLiteral)
		s.touch(s.arena.literals(ref))
		s.arena.set(ref, garbage)
	}
	entry := eliminatedVariable{variable: v, clauses: slices.Clone(s.buffer)}
	s.eliminated.entries = append(s.eliminated.entries, entry)
	s.eliminated.bytes += entry.bytes()
	s.vars[v].eliminated = true
	s.queue.dequeue(v)
	s.stats.Eliminated++
}

// need notes a use of a variable. If it is eliminated, freezing it marks it for restoreNeeded, and keeps it from
// being eliminated and restored over and over.
func (s *Solver) need(v variable) {
	if s.vars[v].eliminated {
		s.vars[v].frozen = true
		s.eliminated.needed = true
	}
}

// restoreNeeded restores the eliminated variables that are frozen.
func (s *Solver) restoreNeeded() {
	stack := &s.eliminated
	if !stack.needed {
		return
	}
	s.backtrack(0)
	kept := 0
	for _, entry := range stack.entries {
		if s.vars[entry.variable].frozen {
			s.restore(entry)
		} else {
			stack.entries[kept] = entry
			kept++
		}
	}
	stack.entries = slices.Delete(stack.entries, kept, len(stack.entries))
	stack.needed = false
}

func (s *Solver) restore(entry eliminatedVariable) {
	s.stats.Restored++
	s.vars[entry.variable].eliminated = false
	s.queue.enqueue(entry.variable)
	s.queue.resetCursor()
	s.heap.insert(entry.variable)
	for clause := range entry.clauses.all() {
		for _, l := range clause {
			s.need(l.variable())
		}
		s.addIrredundant(clause)
	}
	s.eliminated.bytes -= entry.bytes()
	s.spend(len(entry.clauses))
}

// model is the answer to a satisfiable query.
type model struct {
	values   []bool // by variable
	extended bool   // the eliminated variables have their values too
}

func (m *model) discard() {
	m.values = m.values[:0]
}

func (m *model) satisfies(l literal) bool {
	return m.values[l.variable()] != l.negated()
}

// saveModel keeps the assignment, which is complete but for the eliminated variables.
func (s *Solver) saveModel() {
	m := &s.model
	m.values = slices.Grow(m.values[:0], len(s.vars))[:len(s.vars)]
	for v := range m.values {
		m.values[v] = s.values[variable(v).positive()] == isTrue
	}
	m.extended = false
}

// extendModel gives values to the eliminated variables. Each starts false, and becomes true if a clause needs that.
func (s *Solver) extendModel() {
	m := &s.model
	if m.extended {
		return
	}
	m.extended = true
	for _, entry := range slices.Backward(s.eliminated.entries) {
		for clause := range entry.clauses.all() {
			if !slices.ContainsFunc(clause, m.satisfies) {
				m.values[entry.variable] = true
				break
			}
		}
	}
}
