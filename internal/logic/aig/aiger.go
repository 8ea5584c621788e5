package aig

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
)

// Latch makes an input of a Graph a bit of memory: it starts at 0, and then has the value that Next had a step before.
type Latch struct{ Current, Next Lit }

// numbering gives nodes the consecutive numbers that AIGER wants: inputs, then latches, then gates.
type numbering struct {
	lits  []Lit // by node
	count int
}

func (n *numbering) add(node int) Lit {
	n.count++
	n.lits[node] = Lit(2 * n.count)
	return n.lits[node]
}

func (n *numbering) of(l Lit) Lit { return n.lits[l.Node()].NotIf(l.Negated()) }

// WriteAIGER writes a sequential circuit with one output in binary AIGER, followed by a comment.
func (g *Graph) WriteAIGER(w io.Writer, latches []Latch, output Lit, comment string) error {
	roots := []Lit{output}
	isLatch := make([]bool, g.Len())
	for _, latch := range latches {
		roots = append(roots, latch.Next)
		isLatch[latch.Current.Node()] = true
	}

	numbers := numbering{lits: make([]Lit, g.Len())}
	for index, n := range g.nodes {
		if n.kind == inputNode && !isLatch[index] {
			numbers.add(index)
		}
	}
	inputCount := numbers.count
	for _, latch := range latches {
		numbers.add(latch.Current.Node())
	}
	uses := g.Uses(roots...)
	var gates []byte // each as two differences between literals
	for index, n := range g.nodes {
		if n.kind == gateNode && uses[index] > 0 {
			gate := numbers.add(index)
			a := numbers.of(n.operands.a)
			b := numbers.of(n.operands.b)
			gates = binary.AppendUvarint(gates, uint64(gate-max(a, b)))
			gates = binary.AppendUvarint(gates, uint64(max(a, b)-min(a, b)))
		}
	}
	gateCount := numbers.count - inputCount - len(latches)

	out := bufio.NewWriter(w) // it keeps its first error for Flush
	fmt.Fprintf(out, "aig %d %d %d 1 %d\n", numbers.count, inputCount, len(latches), gateCount)
	for _, latch := range latches {
		fmt.Fprintln(out, numbers.of(latch.Next))
	}
	fmt.Fprintf(out, "%d\n%so0 counterexample\nc\n%s\n", numbers.of(output), gates, comment)
	return out.Flush()
}
