package aig

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
)

// Latch makes an input of a Graph a bit of memory: it starts at 0, and then has the value that Next had a step before.
type Latch struct{ Current, Next Lit }

// WriteAIGER writes a sequential circuit with one output in binary AIGER, followed by a comment.
func (g *Graph) WriteAIGER(w io.Writer, latches []Latch, output Lit, comment string) error {
	roots, isLatch := []Lit{output}, make([]bool, g.Len())
	for _, latch := range latches {
		roots, isLatch[latch.Current.Node()] = append(roots, latch.Next), true
	}
	// The format wants inputs, then latches, then gates.
	uses, numbers, count := g.Uses(roots...), make([]Lit, g.Len()), 0
	number := func(node int) { count++; numbers[node] = Lit(2 * count) }
	renamed := func(l Lit) Lit { return numbers[l.Node()] | l&1 }
	for node := 1; node < g.Len(); node++ {
		if g.gates[node].a == False && !isLatch[node] {
			number(node)
		}
	}
	inputs := count
	for _, latch := range latches {
		number(latch.Current.Node())
	}
	var gates []byte
	for node, gate := range g.gates {
		if gate.a != False && uses[node] > 0 {
			number(node)
			low, high := min(renamed(gate.a), renamed(gate.b)), max(renamed(gate.a), renamed(gate.b))
			gates = binary.AppendUvarint(binary.AppendUvarint(gates, uint64(numbers[node]-high)), uint64(high-low))
		}
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "aig %d %d %d 1 %d\n", count, inputs, len(latches), count-inputs-len(latches))
	for _, latch := range latches {
		fmt.Fprintln(out, renamed(latch.Next))
	}
	fmt.Fprintf(out, "%d\n%so0 counterexample\nc\n%s\n", renamed(output), gates, comment)
	return out.Flush()
}
