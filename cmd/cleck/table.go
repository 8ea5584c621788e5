package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"cleck/cmd/internal/summary"
	"cleck/invariants"
)

// maxStatementWidth keeps one long claim from pushing every verdict off the screen.
const maxStatementWidth = 48

// verdictTable prints a line for each claim. It knows its widths beforehand, so lines align as they arrive.
type verdictTable struct {
	ui                        *console
	header                    *summary.Summary
	nameWidth, statementWidth int
	opened                    bool
}

func newVerdictTable(ui *console, header *summary.Summary) *verdictTable {
	t := &verdictTable{ui: ui, header: header}
	for _, c := range header.Claims {
		t.nameWidth = max(t.nameWidth, utf8.RuneCountInString(c.Name))
		t.statementWidth = max(t.statementWidth, min(utf8.RuneCountInString(c.Statement), maxStatementWidth))
	}
	return t
}

// open waits for the first verdict, so that a model error leaves standard output empty.
func (t *verdictTable) open() {
	if !t.opened {
		fmt.Fprintf(t.ui, "%s\n\n", t.header.Title())
		t.opened = true
	}
}

func (t *verdictTable) print(c summary.Claim) {
	t.open()
	statement := c.Statement
	if utf8.RuneCountInString(statement) > maxStatementWidth {
		statement = string([]rune(statement)[:maxStatementWidth-1]) + "…"
	}
	verdict := t.ui.paint(fmt.Sprintf("%-7s", c.Verdict))
	line := fmt.Sprintf("%-*s  %-*s  %s  from %s  %s", t.nameWidth, c.Name, t.statementWidth, statement, verdict, t.header.From, c.Detail())
	fmt.Fprintln(t.ui, strings.TrimRight(line, " "))
}

func (t *verdictTable) close(s *summary.Summary) {
	if t.open(); len(s.Claims) > 0 {
		fmt.Fprintln(t.ui)
	}
	fmt.Fprintln(t.ui, s.Totals())
}

// printColumns aligns rows of cells.
func printColumns(ui *console, rows [][]string) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = ui.paint(cell) + strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell))
		}
		fmt.Fprintln(ui, strings.TrimRight(strings.Join(cells, "  "), " "))
	}
}

// printList wraps a labelled list of names, and prints nothing for an empty one.
func printList(ui *console, label string, names []string) {
	const labelWidth, lineWidth = 14, 110
	line := fmt.Sprintf("%-*s", labelWidth, label)
	for i, name := range names {
		if i > 0 && utf8.RuneCountInString(line+name) > lineWidth {
			fmt.Fprintln(ui, line)
			line = strings.Repeat(" ", labelWidth)
		}
		if line += " " + name; i < len(names)-1 {
			line += ","
		} else {
			fmt.Fprintln(ui, line)
		}
	}
}

func printCoverage(ui *console, scope string, c *invariants.Coverage) {
	fmt.Fprintf(ui, "\nCoverage from %s:\n", scope)
	printList(ui, "never fires:", c.NeverFires)
	printList(ui, "never true:", c.NeverTrue)
	printList(ui, "never false:", c.NeverFalse)
	printList(ui, "never used:", c.Unused)
	if c.Unknown != "" {
		fmt.Fprintln(ui, "incomplete:", c.Unknown)
	} else if len(slices.Concat(c.NeverFires, c.NeverTrue, c.NeverFalse, c.Unused)) == 0 {
		fmt.Fprintln(ui, "every rule fires, and every condition is both true and false")
	}
}

func printChanges(ui *console, changes []summary.Change) {
	var rows [][]string
	for _, c := range changes {
		effect, detail := string(c.Effect), c.After.Detail()
		if c.Effect == summary.Same {
			effect = ""
		}
		if was := c.Before.Detail(); was != detail && was != "" {
			detail = strings.TrimSpace(detail + " (was " + strings.TrimPrefix(was, "worst case ") + ")")
		}
		rows = append(rows, []string{c.Name, string(c.Old), "->", string(c.New), effect, detail})
	}
	printColumns(ui, rows)
}

func countEffect(changes []summary.Change, effect summary.Effect) (count int64) {
	for _, c := range changes {
		if c.Effect == effect {
			count++
		}
	}
	return count
}

func printRegressionCount(ui *console, changes []summary.Change) {
	text := "no claim that held is lost"
	if count := countEffect(changes, summary.Regression); count > 0 {
		text = summary.Count(count, "regression")
	}
	if count := countEffect(changes, summary.Undecided); count > 0 {
		text += fmt.Sprintf("; %s could not be compared", summary.Count(count, "claim"))
	}
	fmt.Fprintln(ui, text)
}

func statusOfChanges(changes []summary.Change) status {
	switch {
	case countEffect(changes, summary.Regression) > 0:
		return statusFails
	case countEffect(changes, summary.Undecided) > 0:
		return statusUndecided
	}
	return statusOK
}
