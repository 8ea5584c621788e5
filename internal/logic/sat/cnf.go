// Package sat answers satisfiability queries in child processes.
//
// gophersat keeps state in a package variable, and can be neither interrupted nor capped. So the program starts
// copies of itself, which this package's init function turns into solvers. A child exits when its standard input
// closes, which the system also does for a parent that was killed. Every model is checked before it is returned.
package sat

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// CNF is a formula, numbered as in DIMACS.
type CNF struct {
	Variables int
	Literals  []int32 // each clause ends with 0
}

// Model has the value of variable i+1 at index i. It is nil for a formula that has none.
type Model []bool

func (f CNF) clauses() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for rest := f.Literals; len(rest) > 0; {
			end := slices.Index(rest, 0)
			if !yield(rest[:end]) {
				return
			}
			rest = rest[end+1:]
		}
	}
}

func (f CNF) satisfiedBy(model Model) bool {
	for clause := range f.clauses() {
		if !slices.ContainsFunc(clause, func(l int32) bool { return model[max(l, -l)-1] == (l > 0) }) {
			return false
		}
	}
	return true
}

// WriteDIMACS writes the formula after a comment, which may be empty.
func (f CNF) WriteDIMACS(w io.Writer, comment string) error {
	out, count := bufio.NewWriter(w), 0
	for line := range strings.Lines(comment) {
		fmt.Fprintf(out, "c %s\n", strings.TrimRight(line, "\r\n"))
	}
	for range f.clauses() {
		count++
	}
	fmt.Fprintf(out, "p cnf %d %d\n", f.Variables, count)
	for _, l := range f.Literals {
		separator := byte(' ')
		if l == 0 {
			separator = '\n'
		}
		// A bufio.Writer keeps its first error for Flush.
		_, _ = out.Write(append(strconv.AppendInt(out.AvailableBuffer(), int64(l), 10), separator))
	}
	return out.Flush()
}
