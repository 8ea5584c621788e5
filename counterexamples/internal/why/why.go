// Package why condenses the evaluator's tree of reasons to a line: the chain of definitions that leads to the main
// cause, and the values that the last of them rests on. It leaves things out, and never adds to them.
package why

import (
	"fmt"
	"slices"
	"strings"

	"cleck/counterexamples/internal/values"
	"cleck/protocol"
)

// Summary is a reason in brief.
type Summary struct {
	Head  string             // "Legit is false"
	Cause string             // "node 2: Token, with x=1, node 1's x=0"; empty where nothing was read
	Cites []*protocol.Reason // what a reader needs spelled out: the chain's definitions on the whole ring, and its last
	Nodes []int              // the nodes that make a condition on the whole ring come out as it does
}

func (s Summary) String() string {
	if s.Cause == "" {
		return s.Head
	}
	return s.Head + ": " + s.Cause
}

// Line explains a reason on one line.
func Line(in *protocol.Instance, config protocol.Config, r *protocol.Reason) string {
	return Summarize(in, config, r).String()
}

// Summarize follows a reason down to its main cause.
func Summarize(in *protocol.Instance, config protocol.Config, root *protocol.Reason) Summary {
	w := writer{in, config, map[*protocol.Reason]bool{}}
	s, last := Summary{Head: root.Name + " is " + root.Value}, root
	if root.Node >= 0 {
		s.Head += fmt.Sprint(" at node ", root.Node)
	}
	var chain []string
	var others values.Groups
	for next := w.mainCause(root, true); next != nil; last, next = next, w.mainCause(next, false) {
		if last.Node < 0 {
			s.Cites = append(s.Cites, last)
		}
		if last.Node >= 0 || next.Node < 0 {
			chain = append(chain, termFrom(last.Node, next))
			continue
		}
		// A count or a sum over the nodes says less than its members do.
		chain = []string{fmt.Sprintf("node %d: %s", next.Node, term(next))}
		for _, witness := range witnesses(last) {
			if s.Nodes = append(s.Nodes, witness.Node); witness != next {
				others.Add(term(witness), witness.Node)
			}
		}
	}
	if last.Node < 0 && len(last.Reads) == 1 {
		s.Nodes = []int{last.Reads[0].Node}
	}
	s.Cites, s.Cause = append(s.Cites, last), join(", with ", strings.Join(chain, " > "), w.grounds(last))
	if others.Texts != nil {
		s.Cause += "; also " + strings.Join(others.Phrases(), ", ")
	}
	return s
}

func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

type writer struct {
	in       *protocol.Instance
	config   protocol.Config
	stateful map[*protocol.Reason]bool
}

// readsState tells a cause from a constant of the ring.
func (w writer) readsState(r *protocol.Reason) bool {
	if _, known := w.stateful[r]; !known {
		w.stateful[r] = len(r.Reads) > 0 || slices.ContainsFunc(r.Because, w.readsState)
	}
	return w.stateful[r]
}

func filter(reasons []*protocol.Reason, keep func(*protocol.Reason) bool) []*protocol.Reason {
	return slices.DeleteFunc(slices.Clone(reasons), func(r *protocol.Reason) bool { return !keep(r) })
}

func isCondition(r *protocol.Reason) bool { return r.Value == "true" || r.Value == "false" }

// witnesses are the nodes' own causes of something that speaks of the whole ring: those that hold or are not 0, or
// else a lone one that does not, as of a false forall.
func witnesses(r *protocol.Reason) []*protocol.Reason {
	local := filter(r.Because, func(c *protocol.Reason) bool { return c.Node >= 0 })
	if len(local) == 1 {
		return local
	}
	return filter(local, func(c *protocol.Reason) bool { return c.Value != "false" && c.Value != "0" })
}

// mainCause picks the one cause worth following, or nil where several weigh the same.
func (w writer) mainCause(r *protocol.Reason, root bool) *protocol.Reason {
	causes := filter(r.Because, w.readsState)
	if r.Node < 0 {
		found := witnesses(r)
		if r.Value == "true" && len(found) == w.in.Ring.Size() {
			return nil // a true forall, to which no node matters more than another
		}
		if len(found) > 0 && !slices.ContainsFunc(causes, func(c *protocol.Reason) bool { return c.Node < 0 }) {
			return found[0]
		}
		if len(causes) == 1 {
			return causes[0]
		}
		return nil
	}
	if len(causes) == 1 && isCondition(causes[0]) && (len(r.Reads) == 0 || causes[0].Value == r.Value) {
		return causes[0]
	}
	// Authors put the general conditions of a conjunction first, and the telling one last.
	holding := filter(causes, func(c *protocol.Reason) bool { return c.Value == "true" && (!root || asserts(c)) })
	if r.Value == "true" && len(holding) > 0 && (root || len(causes) <= 2) {
		return holding[len(holding)-1]
	}
	return nil
}

// asserts reports whether a true condition rests on more than the failure of others. In a guard, one that does
// not is mostly a precondition that all rules share.
func asserts(r *protocol.Reason) bool {
	return len(r.Reads) > 0 || slices.ContainsFunc(r.Because, func(c *protocol.Reason) bool { return c.Value != "false" })
}

// term writes a definition with its value: "Root", "not Root", "MaxB=2" or "VCh(PL, ⊥)".
func term(r *protocol.Reason) string {
	name, arguments := r.Name, r.Arguments
	if r.Node >= 0 {
		_, arguments, _ = strings.Cut(arguments, ", ")
	}
	if arguments != "" {
		name += "(" + arguments + ")"
	}
	switch r.Value {
	case "true":
		return name
	case "false":
		return "not " + name
	}
	return name + "=" + r.Value
}

func termFrom(node int, r *protocol.Reason) string {
	if r.Node >= 0 && r.Node != node {
		return fmt.Sprintf("%s at node %d", term(r), r.Node)
	}
	return term(r)
}
