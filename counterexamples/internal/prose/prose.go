// Package prose writes a story as plain text: the first configuration in full, and from there only what changes.
package prose

import (
	"fmt"
	"slices"
	"strings"

	"cleck/counterexamples/internal/layout"
	"cleck/counterexamples/internal/story"
	"cleck/counterexamples/internal/values"
	"cleck/counterexamples/internal/why"
	"cleck/protocol"
)

// columns is fixed, so that the text is the same on a terminal and in a file.
const columns = 120

type writer struct {
	*story.Story
	out         strings.Builder
	facts       map[*protocol.Condition]string // the last line written about each
	definitions []*protocol.Reason             // that the explanations end in
}

// Text tells a counterexample, or a bare run.
func Text(s *story.Story) string {
	w := &writer{Story: s, facts: map[*protocol.Condition]string{}}
	if s.Claim != nil {
		w.line("", s.Title)
		w.line("", s.Setting)
		w.line("", s.Summary)
	}
	w.beginning()
	for i, frame := range s.Frames[1:] {
		w.heading(fmt.Sprint("step ", i+1))
		w.moves(frame.Moves)
		w.remarks(i + 1)
	}
	w.end()
	return strings.TrimLeft(w.out.String(), "\n")
}

// line wraps a text, and hangs it from the end of a prefix.
func (w *writer) line(prefix, text string) {
	for _, line := range layout.Wrap(text, max(columns-layout.Width(prefix), columns/3)) {
		w.out.WriteString(prefix + line + "\n")
		prefix = layout.Pad("", layout.Width(prefix))
	}
}

func (w *writer) heading(text string) { w.line("", "\n"+text) }

func (w *writer) beginning() {
	switch {
	case w.Origin != nil:
		w.heading("before the faults: the start")
		w.table(w.Origin[0].Config, nil)
		for i, frame := range w.Origin[1:] {
			w.heading(fmt.Sprint("before the faults: step ", i+1))
			w.moves(frame.Moves)
		}
		if w.heading("configuration 0: after the faults"); w.Faults == nil {
			w.line("  ", "no fault is needed")
		}
		w.moves(w.Faults)
	case w.System.Scope.All():
		w.heading("configuration 0")
		w.table(w.Frames[0].Config, w.Idle())
	default:
		w.heading("configuration 0: the start " + w.System.Scope.Start)
		w.table(w.Frames[0].Config, nil)
	}
	w.remarks(0)
}

func (w *writer) table(config protocol.Config, idle map[protocol.Read]bool) {
	rows := [][]string{{"node", "id"}}
	for node, id := range w.In.Ring.IDs {
		rows = append(rows, []string{fmt.Sprint(node), fmt.Sprint(id)})
	}
	var omitted []string
	dotted := false
	for variable, name := range w.In.Model.Variables {
		column, dots := []string{name}, 0
		for node := range config {
			if column = append(column, w.Value(config, node, variable)); idle[protocol.Read{Node: node, Variable: variable}] {
				column[node+1], dots = "·", dots+1
			}
		}
		if dots == len(config) {
			omitted = append(omitted, name)
			continue
		}
		for i := range rows {
			rows[i] = append(rows[i], column[i])
		}
		dotted = dotted || dots > 0
	}
	for _, line := range layout.Table(rows) {
		w.out.WriteString("  " + line + "\n")
	}
	if dotted {
		omitted = append(omitted, "each value shown as ·")
	}
	if omitted != nil {
		w.line("  ", "(left out as playing no part: "+strings.Join(omitted, ", ")+")")
	}
}

func (w *writer) moves(moves []story.Move) {
	var rows [][]string
	for _, move := range moves {
		rows = append(rows, []string{fmt.Sprint("  node ", move.Node), move.Rule, "|"})
	}
	for i, row := range layout.Table(rows) {
		prefix := strings.TrimSuffix(row, "|")
		w.line(prefix, moves[i].Changes)
		alike := func(j int) bool {
			return j >= 0 && j < len(moves) && moves[j].Rule == moves[i].Rule && moves[j].Why.Cause == moves[i].Why.Cause
		}
		since := "since "
		if alike(i - 1) {
			since = "each since "
		}
		if because := moves[i].Why; because.Cause != "" && !alike(i+1) {
			w.line(layout.Pad("", layout.Width(prefix))+since, because.Cause)
			w.cite(because)
		}
	}
}

// remarks gives the value of P and Q where the failure turns on it and its reason is new.
func (w *writer) remarks(config int) {
	frame := w.Frames[config]
	for _, fact := range frame.Facts {
		if !fact.Matters {
			continue
		}
		if w.facts[fact.Condition] == fact.String() {
			w.line("  ", fact.Head+", for the same reason")
			continue
		}
		w.facts[fact.Condition] = fact.String()
		if head := "  " + fact.Head + ": "; fact.Cause != "" && layout.Width(head) < columns/3 {
			w.line(head, fact.Cause)
		} else {
			w.line("  ", fact.String())
		}
		if fact.Breaks {
			w.cite(fact.Summary)
		}
	}
	if frame.Note != "" {
		w.line("  ", "-- "+frame.Note+" --")
	}
}

func (w *writer) cite(s why.Summary) {
	for _, r := range s.Cites {
		cited := slices.ContainsFunc(w.definitions, func(d *protocol.Reason) bool { return d.Name == r.Name && d.Formula == r.Formula })
		if !cited && r.Name != r.Formula {
			w.definitions = append(w.definitions, r)
		}
	}
}

func (w *writer) end() {
	last := len(w.Frames) - 1
	switch {
	case w.Claim == nil && (last > 0 || w.Origin != nil):
		w.heading(fmt.Sprintf("configuration %d, in full", last))
		w.table(w.Frames[last].Config, nil)
	case w.Claim != nil && w.Counterexample.Kind == protocol.DeadlockKind:
		w.heading("no rule is enabled")
		w.deadlock(w.Frames[last].Config)
	case w.Ending != nil:
		w.heading(w.Ending[0])
		for _, line := range w.Ending[1:] {
			w.line("  ", line)
		}
	}
	if w.definitions != nil {
		w.heading("where")
	}
	for _, d := range w.definitions {
		separator := " = "
		if strings.HasPrefix(d.Formula, "when ") {
			separator = " "
		}
		w.line("  "+d.Name+separator, d.Formula)
	}
}

// deadlock says what stops each rule at each node.
func (w *writer) deadlock(config protocol.Config) {
	evaluator, longest := w.In.At(config), 0
	for _, name := range w.In.Model.Rules {
		longest = max(longest, layout.Width(name))
	}
	for rule, name := range w.In.Model.Rules {
		var groups values.Groups
		for node := range config {
			reason, _ := evaluator.WhyGuard(protocol.Activation{Node: node, Rule: rule}) // the judge has evaluated it
			obstacle := why.Immediate(w.In, config, reason)
			if obstacle == "" {
				obstacle = "never enabled there"
			}
			groups.Add(obstacle, node)
		}
		for _, obstacle := range groups.Texts {
			w.line("  "+layout.Pad(name, longest+2), values.Nodes(groups.Nodes[obstacle])+": "+obstacle)
			name = ""
		}
	}
}
