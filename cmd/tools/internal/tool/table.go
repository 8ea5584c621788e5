//go:build unix

package tool

import (
	"fmt"
	"os"
	"strings"
	"time"

	"cleck/internal/base/textfile"
)

const resultsPage = "RESULTS.md"

// Table is rows of cells. The first row is the heading.
type Table [][]string

// Add appends a row.
func (t *Table) Add(cells ...string) {
	*t = append(*t, cells)
}

// String is the table in Markdown.
func (t Table) String() string {
	var out strings.Builder
	for i, row := range t {
		fmt.Fprintf(&out, "| %s |\n", strings.Join(row, " | "))
		if i == 0 {
			fmt.Fprintf(&out, "|%s\n", strings.Repeat(" --- |", len(row)))
		}
	}
	return out.String()
}

// Code marks text as code in Markdown.
func Code(text string) string {
	return "`" + text + "`"
}

// Seconds writes a time with about three digits.
func Seconds(d time.Duration) string {
	if d >= 100*time.Second {
		return fmt.Sprintf("%.0f s", d.Seconds())
	}
	return fmt.Sprintf("%.3g s", d.Seconds())
}

// writeTable replaces a table of RESULTS.md.
func writeTable(name string, table Table) error {
	before, after, err := textAroundTable(name)
	if err != nil {
		return err
	}
	return textfile.Write(resultsPage, []byte(before+table.String()+"\n"+after))
}

// textAroundTable returns RESULTS.md up to the start of a table, and from its end. Two comments mark the place.
func textAroundTable(name string) (before, after string, err error) {
	page, err := os.ReadFile(resultsPage)
	if err != nil {
		return "", "", err
	}
	begin := "<!-- table: " + name + " -->"
	const end = "<!-- end -->"
	before, rest, hasBegin := strings.Cut(string(page), begin+"\n")
	_, after, hasEnd := strings.Cut(rest, end)
	if !hasBegin || !hasEnd {
		return "", "", fmt.Errorf("%s has no place for a table; add the lines %s and %s", resultsPage, begin, end)
	}
	return before + begin + "\n", end + after, nil
}
