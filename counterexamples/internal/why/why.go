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
	Head  string           // "TEF is false"
	Cause string           // "node 2: Er_T > Er_Phase > Er_PhMax1, Phase=1, …"; empty where nothing was read
	Last  *protocol.Reason // the definition that the chain ends in
	Nodes []int            // the nodes that make a condition on the whole ring come out as it does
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
	s := Summary{Head: root.Name + " is " + root.Value, Last: root}
	if root.Node >= 0 {
		s.Head += fmt.Sprint(" at node ", root.Node)
	}
	var chain strings.Builder
	var others values.Groups
	for next := w.mainCause(root, true); next != nil; next = w.mainCause(next, false) {
		switch {
		case s.Last.Node < 0 && next.Node >= 0:
			for _, witness := range witnesses(s.Last) {
				if s.Nodes = append(s.Nodes, witness.Node); witness != next {
					others.Add(term(witness), witness.Node)
				}
			}
			chain.Reset() // a count or a sum over the nodes says less than its members do
			fmt.Fprintf(&chain, "node %d: %s", next.Node, term(next))
		case chain.Len() > 0:
			chain.WriteString(" > " + termFrom(s.Last.Node, next))
		default:
			chain.WriteString(termFrom(s.Last.Node, next))
		}
		s.Last = next
	}
	s.Cause = join(", ", chain.String(), w.grounds(s.Last))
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
		if found := witnesses(r); len(found) > 0 && !slices.ContainsFunc(causes, func(c *protocol.Reason) bool { return c.Node < 0 }) {
			return found[0]
		}
		if len(causes) == 1 {
			return causes[0]
		}
		return nil
	}
	conditions := filter(causes, isCondition)
	if len(conditions) == 1 && (len(r.Reads) == 0 || conditions[0].Value == r.Value) {
		return conditions[0]
	}
	// Authors put the general conditions of a conjunction first, and the telling one last.
	if holding := filter(conditions, asserts); r.Value == "true" && len(holding) > 0 && (root || len(holding) <= 2) {
		return holding[len(holding)-1]
	}
	return nil
}

// asserts reports whether a condition holds by more than the failure of others.
func asserts(r *protocol.Reason) bool {
	return r.Value == "true" && (len(r.Reads) > 0 || slices.ContainsFunc(r.Because, func(c *protocol.Reason) bool { return c.Value != "false" }))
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
