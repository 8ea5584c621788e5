package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Error is a fault in a model's text.
type Error struct {
	Pos     Pos
	Message string
}

// Errorf returns an Error at a position.
func Errorf(pos Pos, format string, args ...any) *Error {
	return &Error{pos, fmt.Sprintf(format, args...)}
}

// excerptRadius keeps the quoted line readable when a generated model is one long line.
const excerptRadius = 80

// Error gives file:line:column, the message, the source line and a caret.
func (e *Error) Error() string {
	text := e.Pos.File.Text
	before := []rune(text[strings.LastIndexByte(text[:e.Pos.Offset], '\n')+1 : e.Pos.Offset])
	rest, _, _ := strings.Cut(text[e.Pos.Offset:], "\n")
	after := []rune(strings.TrimRight(rest, "\r"))
	before, after = before[max(0, len(before)-excerptRadius):], after[:min(len(after), excerptRadius)]
	line := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		}
		if !unicode.IsPrint(r) {
			return unicode.ReplacementChar
		}
		return r
	}, string(before)+string(after))
	return fmt.Sprintf("%s: %s\n  %s\n  %s^", e.Pos, e.Message, line, strings.Repeat(" ", len(before)))
}

// String gives file:line:column. Columns count characters, from 1.
func (p Pos) String() string {
	before := p.File.Text[:p.Offset]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return fmt.Sprintf("%s:%d:%d", p.File.Name, strings.Count(before, "\n")+1, column)
}
