package jsonfile

import (
	"bytes"
	"unicode"
)

// undoPasting turns what a PDF or a word processor makes of JSON back into JSON: curly quotes, minus signs, ⊥ and
// unusual spaces. None of these may stand outside a string, and strings are left alone, so valid JSON never changes.
func undoPasting(text string) []byte {
	var out bytes.Buffer
	out.Grow(len(text))
	var (
		inString    bool
		openedCurly bool // the string began with a curly quote, so one may also end it
		escaped     bool // the character before was the backslash of an escape
	)
	for _, r := range text {
		if inString {
			switch {
			case escaped:
				escaped = false
			case r == '\\':
				escaped = true
			case r == '"' || (openedCurly && isCurlyQuote(r)):
				inString = false
				r = '"'
			}
			out.WriteRune(r)
			continue
		}
		switch {
		case r == '"' || isCurlyQuote(r):
			inString = true
			openedCurly = r != '"'
			out.WriteByte('"')
		case r == '−' || r == '–' || r == '‐' || r == '‑': // minus sign, en dash, hyphen, no-break hyphen
			out.WriteByte('-')
		case r == '⊥':
			out.WriteString("null")
		case r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)): // Cf is the invisible ones
			out.WriteByte(' ')
		default:
			out.WriteRune(r)
		}
	}
	return out.Bytes()
}

func isCurlyQuote(r rune) bool {
	return r == '“' || r == '”' || r == '„'
}
