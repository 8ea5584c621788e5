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
	return join(", ", w.terms(r.Node, r.Because), w.reads(r.Node, slices.Clone(r.Reads)))
}

// grounds lists what a reason rests on: the definitions that it calls, and the variables that it reads. Where they
// are few, it adds the variables that those definitions read.
func (w writer) grounds(r *protocol.Reason) string {
	reads, causes := collectReads(r, nil, map[*protocol.Reason]bool{}), r.Because
	if r.Node < 0 || len(reads) > maxReads {
		reads = slices.Clone(r.Reads)
	} else {
		// A number that is computed from the variables on show would only repeat them.
		causes = filter(causes, func(c *protocol.Reason) bool { return isCondition(c) || !w.readsState(c) || len(c.Because) > 0 })
	}
	return join(", ", w.terms(r.Node, causes), w.reads(r.Node, reads))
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
	var own, near []string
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
			near = append(near, fmt.Sprintf("neighbours' %s %s and %s", name, value, values.Format(w.in, w.config, right)))
		case pair && at == right:
		case node >= 0:
			near = append(near, fmt.Sprintf("node %d's %s=%s", at.Node, name, value))
		default:
			elsewhere.Add(name+"="+value, at.Node)
		}
	}
	return join(", ", slices.Concat(own, near, w.phrases(elsewhere))...)
}
