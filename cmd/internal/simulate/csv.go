package simulate

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

// csvCell is a value with the name of its column.
type csvCell struct {
	column string
	value  string
}

// csvCells defines the columns: it is the row of one run.
func (r *Report) csvCells(run Result) []csvCell {
	return []csvCell{
		{"format", strconv.Itoa(r.Format)},
		{"model", escapeFormula(r.Model)},
		{"target", escapeFormula(r.Target)},
		{"ids", r.IDs},
		{"ports", r.Ports},
		{"set", strings.Join(r.parameters(), " ")},
		{"scheduler", string(r.Scheduler)},
		{"fairness", string(r.Fairness)},
		{"from", run.From},
		{"strategy", string(run.Strategy)},
		{"ending", string(run.Ending)},
		{"seed", strconv.FormatUint(run.Seed, 10)},
		{"n", strconv.Itoa(run.N)},
		{"bits", strconv.Itoa(run.Bits)},
		{"window", strconv.FormatInt(run.Window, 10)},
		{"max_rounds", strconv.FormatInt(run.MaxRounds, 10)},
		{"faults", strconv.Itoa(run.Faults)},
		{"rounds", strconv.FormatInt(run.Rounds, 10)},
		{"steps", strconv.FormatInt(run.Steps, 10)},
		{"moves", strconv.FormatInt(run.Moves, 10)},
		{"lapses", strconv.FormatInt(run.Lapses, 10)},
		{"longest_spell", strconv.FormatInt(run.LongestSpell, 10)},
	}
}

// WriteCSV writes a header, and a row for each run.
func (r *Report) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	var row []string
	for _, cell := range r.csvCells(Result{}) {
		row = append(row, cell.column)
	}
	if err := out.Write(row); err != nil {
		return err
	}
	for _, run := range r.Runs {
		for i, cell := range r.csvCells(run) {
			row[i] = cell.value
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// formulaStarts are the first characters by which a spreadsheet knows a formula.
const formulaStarts = "=+-@\t\r"

// escapeFormula keeps a spreadsheet from taking a user's text for a formula.
func escapeFormula(text string) string {
	if strings.IndexAny(text, formulaStarts) == 0 {
		return "'" + text
	}
	return text
}
