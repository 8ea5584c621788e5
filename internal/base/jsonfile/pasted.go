package jsonfile

import (
	"strings"
	"unicode"
)

// undoPasting turns what a PDF or a word processor makes of JSON back into JSON: curly quotes, minus signs, ⊥ and
// unusual spaces. None of these may stand outside a string, and strings are left alone, so valid JSON never changes.
func undoPasting(text string) string {
	var out strings.Builder
	out.Grow(len(text))
	var inString, curly, escaped bool
	for _, r := range text {
		quote := r == '"' || (curly || !inString) && (r == '“' || r == '”' || r == '„')
		switch {
		case escaped:
			escaped = false
		case quote:
			inString, curly, r = !inString, r != '"', '"'
		case inString:
			escaped = r == '\\'
		case r == '−' || r == '–' || r == '‐' || r == '‑':
			r = '-'
		case r == '⊥':
			out.WriteString("null")
			continue
		case r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)):
			r = ' '
		}
		out.WriteRune(r)
	}
	return out.String()
}
