package main

import (
	"fmt"
	"unicode/utf8"

	"cleck/cmd/internal/summary"
)

// maxStatementWidth keeps one long claim from pushing every verdict off the screen.
const maxStatementWidth = 48

// verdictWidth fits the longest verdict.
const verdictWidth = len("vacuous")

// verdictTable prints a title, a row for each claim, and the totals.
// It knows its widths beforehand, so rows align as they arrive.
type verdictTable struct {
	ui             *console
	header         *summary.Summary
	nameWidth      int
	statementWidth int
	titlePrinted   bool
}

// newVerdictTable takes from the header the title, the scope and the claims' names and statements, but no verdict.
func newVerdictTable(ui *console, header *summary.Summary) *verdictTable {
	t := &verdictTable{ui: ui, header: header}
	for _, claim := range header.Claims {
		t.nameWidth = max(t.nameWidth, utf8.RuneCountInString(claim.Name))
		t.statementWidth = max(t.statementWidth, utf8.RuneCountInString(shortStatement(claim)))
	}
	return t
}

func shortStatement(claim summary.Claim) string {
	runes := []rune(claim.Statement)
	if len(runes) <= maxStatementWidth {
		return claim.Statement
	}
	return string(runes[:maxStatementWidth-1]) + "…"
}

// printTitleOnce is put off until the first verdict, so that a model error leaves standard output empty.
func (t *verdictTable) printTitleOnce() {
	if !t.titlePrinted {
		fmt.Fprintf(t.ui, "%s\n\n", t.header.Title())
		t.titlePrinted = true
	}
}

func (t *verdictTable) printRow(claim summary.Claim) {
	t.printTitleOnce()
	printCells(t.ui, []string{
		pad(claim.Name, t.nameWidth),
		pad(shortStatement(claim), t.statementWidth),
		t.ui.paint(pad(string(claim.Verdict), verdictWidth)),
		"from " + t.header.From,
		claim.Detail(),
	})
}

// printTotals ends the table.
func (t *verdictTable) printTotals(s *summary.Summary) {
	t.printTitleOnce()
	if len(s.Claims) > 0 {
		fmt.Fprintln(t.ui)
	}
	fmt.Fprintln(t.ui, s.Totals())
}
