package main

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// The widths of a labelled list.
const (
	listLabelWidth = 14
	listLineWidth  = 110
)

// pad adds spaces after a text, up to a width.
func pad(text string, width int) string {
	return fmt.Sprintf("%-*s", width, text)
}

// printCells prints one row of a table, whose cells are padded already.
func printCells(ui *console, cells []string) {
	line := strings.Join(cells, "  ")
	fmt.Fprintln(ui, strings.TrimRight(line, " "))
}

// printColumns aligns rows of cells, and colours the verdicts and effects among them. Rows may differ in length.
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
			padding := widths[i] - utf8.RuneCountInString(cell) // a colour takes no room
			cells[i] = ui.paint(cell) + strings.Repeat(" ", padding)
		}
		printCells(ui, cells)
	}
}

// printList wraps a labelled list of names, and prints nothing for an empty one.
func printList(ui *console, label string, names []string) {
	if len(names) == 0 {
		return
	}
	line := pad(label, listLabelWidth) + " " + names[0]
	for _, name := range names[1:] {
		line += ","
		if utf8.RuneCountInString(line+name) > listLineWidth {
			fmt.Fprintln(ui, line)
			line = pad("", listLabelWidth)
		}
		line += " " + name
	}
	fmt.Fprintln(ui, line)
}
