package why

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cleck/counterexamples/internal/values"
	"cleck/protocol"
)

// maxReads is how many variables a line may name before it stops opening the definitions that read them.
const maxReads = 6

// Immediate lists what a reason itself calls and reads, and opens no definition.
func Immediate(in *protocol.Instance, config protocol.Config, r *protocol.Reason) string {
	w := writer{in: in, config: config}
	return join(", ", w.reads(r.Node, slices.Clone(r.Reads)), w.terms(r.Node, r.Because))
}

// grounds lists the values that a reason rests on. A small definition gives way to the variables that it reads.
func (w writer) grounds(r *protocol.Reason) string {
	reads := slices.Clone(r.Reads)
	var closed []*protocol.Reason
	for _, cause := range r.Because {
		opened := collectReads(cause, slices.Clone(reads), map[*protocol.Reason]bool{})
		if r.Node >= 0 && !isCondition(cause) && w.readsState(cause) && len(opened) <= maxReads {
			reads = opened
		} else {
			closed = append(closed, cause)
		}
	}
	return join(", ", w.reads(r.Node, reads), w.terms(r.Node, closed))
}

func collectReads(r *protocol.Reason, reads []protocol.Read, seen map[*protocol.Reason]bool) []protocol.Read {
	if seen[r] || len(reads) > maxReads {
		return reads
	}
	seen[r] = true
	for _, read := range r.Reads {
		if !slices.Contains(reads, read) {
			reads = append(reads, read)
		}
	}
	for _, cause := range r.Because {
		reads = collectReads(cause, reads, seen)
	}
	return reads
}

// terms lists definitions as one node sees them, or for -1 as the whole ring does.
func (w writer) terms(node int, reasons []*protocol.Reason) string {
	var here []string
	var elsewhere values.Groups
	for _, r := range reasons {
		if r.Node < 0 || r.Node == node {
			here = append(here, term(r))
		} else {
			elsewhere.Add(term(r), r.Node)
		}
	}
	return join(", ", append(here, w.phrases(elsewhere)...)...)
}

func (w writer) phrases(g values.Groups) []string {
	for _, nodes := range g.Nodes {
		slices.Sort(nodes)
	}
	phrases := g.Phrases()
	for i, text := range g.Texts {
		if len(g.Nodes[text]) != w.in.Ring.Size() {
			continue
		}
		if name, negated := strings.CutPrefix(text, "not "); negated {
			phrases[i] = name + " at no node"
		} else {
			phrases[i] = text + " at every node"
		}
	}
	return phrases
}

// reads lists variables as one node sees them, or for -1 as the whole ring does. It sorts them.
func (w writer) reads(node int, reads []protocol.Read) string {
	slices.SortFunc(reads, func(a, b protocol.Read) int { return cmp.Or(a.Variable-b.Variable, a.Node-b.Node) })
	var own, both []string
	var elsewhere values.Groups
	for _, at := range reads {
		name, value := w.in.Model.Variables[at.Variable], values.Format(w.in, w.config, at)
		var left, right protocol.Read
		if node >= 0 {
			left, right = protocol.Read{Node: w.in.Ring.Left(node), Variable: at.Variable}, protocol.Read{Node: w.in.Ring.Right(node), Variable: at.Variable}
		}
		switch pair := node >= 0 && slices.Contains(reads, left) && slices.Contains(reads, right); {
		case at.Node == node:
			own = append(own, name+"="+value)
		case pair && at == left:
			both = append(both, fmt.Sprintf("neighbours' %s %s and %s", name, value, values.Format(w.in, w.config, right)))
		case !pair || at != right:
			elsewhere.Add(name+"="+value, at.Node)
		}
	}
	return join(", ", slices.Concat(own, both, w.phrases(elsewhere))...)
}
