package step

import (
	"slices"

	"cleck/protocol"
	"cleck/protocol/ir"
)

// localTerms cuts the conditions into the largest terms that one view decides, and lists them by node.
func localTerms(p *ir.Program, ring protocol.Ring) [][]ir.Ref {
	var roots []ir.Ref
	for _, c := range p.Conditions {
		roots = append(roots, c.Value, c.Fault)
	}
	// owners are the nodes whose view holds all that a term reads. A constant has none, and needs none.
	owners := make([][]int, p.Len())
	used := p.Reachable(roots...)
	for _, r := range used {
		t := p.Term(r)
		if node := int(t.Aux) / len(p.Sizes); t.Op == ir.Var {
			owners[r] = []int{node, ring.Left(node), ring.Right(node)}
		}
		first := true
		for _, a := range t.Operands() {
			switch {
			case p.Term(a).Op == ir.Const:
			case first:
				owners[r], first = owners[a], false
			default:
				owners[r] = slices.DeleteFunc(slices.Clone(owners[r]), func(node int) bool { return !slices.Contains(owners[a], node) })
			}
		}
	}
	locals, needed := make([][]ir.Ref, ring.Size()), make([]bool, p.Len())
	for _, r := range roots {
		needed[r] = true
	}
	for _, r := range slices.Backward(used) {
		switch {
		case !needed[r]:
		case len(owners[r]) > 0:
			locals[owners[r][0]] = append(locals[owners[r][0]], r)
		default:
			for _, a := range p.Term(r).Operands() {
				needed[a] = true
			}
		}
	}
	return locals
}

// Labels is the value of the program's conditions in one configuration.
type Labels struct {
	True   []int // the conditions that hold, by position
	Faulty bool  // one of them is a model error
}

// labelMemo remembers the Labels of recent tuples of classes. Many configurations differ only in what no condition reads.
type labelMemo struct {
	classes []*class // a row of one class a node, for each entry
	labels  []Labels
}

const memoEntries = 1 << 12

// Labels evaluates the conditions in the loaded configuration. The result is valid until the next call.
func (s *Stepper) Labels() *Labels {
	n := len(s.views)
	if s.memo.labels == nil {
		s.memo = labelMemo{make([]*class, memoEntries*n), make([]Labels, memoEntries)}
	}
	var hash uint64
	for _, v := range s.views {
		hash += v.class.hash
	}
	at := int(hash % memoEntries)
	row, labels, known := s.memo.classes[at*n:(at+1)*n], &s.memo.labels[at], true
	for node, v := range s.views {
		if row[node] != v.class {
			row[node], known = v.class, false
		}
	}
	if known {
		return labels
	}
	s.machine.Reset()
	for node, v := range s.views {
		for i, local := range s.nodes[node].locals {
			s.machine.Assume(local, v.class.values[i])
		}
	}
	*labels = Labels{True: labels.True[:0]}
	for i, c := range s.program.Conditions {
		if labels.Faulty = labels.Faulty || s.machine.Holds(c.Fault); s.machine.Holds(c.Value) {
			labels.True = append(labels.True, i)
		}
	}
	return labels
}
