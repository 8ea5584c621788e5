package layout

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Width is the number of terminal columns that a text takes.
func Width(text string) int {
	columns := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			columns += 2
		case !unicode.Is(unicode.Mn, r):
			columns++
		}
	}
	return columns
}

// Pad fills a text with spaces up to a width.
func Pad(text string, columns int) string {
	return text + strings.Repeat(" ", max(0, columns-Width(text)))
}

// Table aligns the cells of some rows, two spaces apart.
func Table(rows [][]string) []string {
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], Width(cell))
		}
	}
	lines := make([]string, len(rows))
	for r, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString(Pad(cell, widths[i]+2))
		}
		lines[r] = strings.TrimRight(line.String(), " ")
	}
	return lines
}

// Wrap breaks a text into lines of about a width. It prefers the end of a clause, and then that of a list's item.
func Wrap(text string, columns int) []string {
	var lines []string
	for Width(text) > columns {
		at := breakPoint(text, columns)
		if at < 0 {
			break
		}
		lines, text = append(lines, text[:at]), text[at+1:]
	}
	return append(lines, text)
}

// breakPoint finds the space to break at, or -1.
func breakPoint(text string, columns int) int {
	best, bestStrength, column, depth := -1, 0, 0, 0
	for at, r := range text {
		if column > columns && best >= 0 {
			break
		}
		switch column += Width(string(r)); {
		case r == '(' || r == '{':
			depth++
		case r == ')' || r == '}':
			depth--
		case r == ' ' && at > 0:
			strength := 0
			if depth == 0 && column > columns/2 {
				strength = breakAfter[text[at-1]]
			}
			if strength >= bestStrength {
				best, bestStrength = at, strength
			}
		}
	}
	return best
}

var breakAfter = map[byte]int{',': 1, '>': 1, ';': 2, '.': 2}

// Printable replaces control characters, which a file's name may hold, so that they cannot act on a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
