package sat

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"cleck/internal/logic/aig"
)

// CNF is a whole formula, numbered as in DIMACS.
type CNF struct {
	variables   int32
	clauseCount int
	literals    []int32 // each clause ends with 0
}

// Encode returns a formula that has a model exactly if some gates can all be true. Input number i is variable i+1.
// The error is a limit.
func Encode(ctx context.Context, graph *aig.Graph, goals ...aig.Lit) (*CNF, error) {
	cnf := &CNF{}
	e := encoder{graph: graph, add: cnf.add}
	e.grow()
	for node := range graph.Len() {
		if l := aig.Lit(2 * node); graph.IsInput(l) {
			e.literal(l)
		}
	}
	if err := e.encode(ctx, goals, nil); err != nil {
		return nil, err
	}
	cnf.variables = e.variableCount
	return cnf, nil
}

func (f *CNF) add(clause ...int32) {
	f.literals = append(f.literals, clause...)
	f.literals = append(f.literals, 0)
	f.clauseCount++
}

func (f *CNF) clauses() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		rest := f.literals
		for len(rest) > 0 {
			end := slices.Index(rest, 0)
			if !yield(rest[:end]) {
				return
			}
			rest = rest[end+1:]
		}
	}
}

// WriteDIMACS writes the formula after a comment, which may be empty.
func (f *CNF) WriteDIMACS(w io.Writer, comment string) error {
	out := bufio.NewWriter(w) // it keeps its first error for Flush
	for line := range strings.Lines(comment) {
		fmt.Fprintf(out, "c %s\n", strings.TrimRight(line, "\r\n"))
	}
	fmt.Fprintf(out, "p cnf %d %d\n", f.variables, f.clauseCount)
	for _, literal := range f.literals {
		separator := byte(' ')
		if literal == 0 {
			separator = '\n'
		}
		text := strconv.AppendInt(out.AvailableBuffer(), int64(literal), 10)
		_, _ = out.Write(append(text, separator))
	}
	return out.Flush()
}
