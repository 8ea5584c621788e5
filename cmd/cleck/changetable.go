package main

import (
	"fmt"
	"strings"

	"cleck/cmd/internal/summary"
)

// printChanges prints a row for each claim, with its old and its new verdict.
func printChanges(ui *console, changes []summary.Change) {
	var rows [][]string
	for _, change := range changes {
		effect := string(change.Effect)
		if change.Effect == summary.Same {
			effect = ""
		}
		row := []string{change.Name, string(change.Old), "->", string(change.New), effect, changeDetail(change)}
		rows = append(rows, row)
	}
	printColumns(ui, rows)
}

// changeDetail is the new detail, and then the old one if that differs: "worst case 14 steps (was 13 steps)".
func changeDetail(change summary.Change) string {
	before := change.Before.Detail()
	after := change.After.Detail()
	if before == "" || before == after {
		return after
	}
	before = strings.TrimPrefix(before, "worst case ")
	return strings.TrimSpace(after + " (was " + before + ")")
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

func countEffect(changes []summary.Change, effect summary.Effect) int64 {
	var count int64
	for _, change := range changes {
		if change.Effect == effect {
			count++
		}
	}
	return count
}
