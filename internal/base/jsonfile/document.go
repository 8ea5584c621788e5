package jsonfile

import (
	"encoding/json"
	"fmt"
)

// document is the text of a file. It finds where values begin and end, which a json.Decoder can only do on a copy.
type document struct {
	name string
	text []byte
	// cursor is the last position asked for, so that the positions of all values, in order, take one pass.
	cursor cursor
}

// cursor is a place in a text. All three count from 0.
type cursor struct{ offset, line, column int }

// span is the bytes of one well-formed value.
type span struct{ start, end int }

func newDocument(name, text string) *document {
	return &document{name: name, text: undoPasting(text)}
}

// position gives file:line:column. Columns count characters, from 1.
func (d *document) position(offset int) string {
	if offset < d.cursor.offset {
		d.cursor = cursor{}
	}
	for _, r := range string(d.text[d.cursor.offset:offset]) {
		if r == '\n' {
			d.cursor.line++
			d.cursor.column = 0
		} else {
			d.cursor.column++
		}
	}
	d.cursor.offset = offset
	return fmt.Sprintf("%s:%d:%d", d.name, d.cursor.line+1, d.cursor.column+1)
}

// topLevelValues checks the syntax of the file, and finds its values. There is at least one.
func (d *document) topLevelValues() ([]span, error) {
	var spans []span
	start := d.skip(0, isSpace)
	for start < len(d.text) {
		end := d.valueEnd(start)
		if !json.Valid(d.text[start:end]) {
			return nil, d.syntaxError(start)
		}
		spans = append(spans, span{start: start, end: end})
		start = d.skip(end, isSpace)
	}
	if len(spans) == 0 {
		return nil, d.errorAt(0, "expected JSON, but the file is empty")
	}
	return spans, nil
}

// children lists the elements of an array, or the keys and values of an object in turn.
func (d *document) children(parent span) []span {
	var spans []span
	closingBracket := parent.end - 1
	start := d.skip(parent.start+1, isSeparator)
	for start < closingBracket {
		end := d.valueEnd(start)
		spans = append(spans, span{start: start, end: end})
		start = d.skip(end, isSeparator)
	}
	return spans
}

// valueEnd is the offset just past the value that starts at another. Where that is not well formed, it is some offset
// within the text or at its end.
func (d *document) valueEnd(start int) int {
	switch d.text[start] {
	case '"':
		return d.stringEnd(start)
	case '[', '{':
		return d.bracketsEnd(start)
	}
	return d.skip(start, isInLiteral)
}

func (d *document) stringEnd(start int) int {
	for at := start + 1; at < len(d.text); at++ {
		switch d.text[at] {
		case '\\':
			at++
		case '"':
			return at + 1
		}
	}
	return len(d.text)
}

func (d *document) bracketsEnd(start int) int {
	depth := 0
	for at := start; at < len(d.text); at++ {
		switch d.text[at] {
		case '"':
			at = d.stringEnd(at) - 1
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		}
		if depth == 0 {
			return at + 1
		}
	}
	return len(d.text)
}

// skip returns the first offset, from another on, whose byte is not of some class.
func (d *document) skip(offset int, class func(byte) bool) int {
	for offset < len(d.text) && class(d.text[offset]) {
		offset++
	}
	return offset
}

func isSpace(b byte) bool {
	return b == ' ' || b == '\t' || b == '\r' || b == '\n'
}

func isSeparator(b byte) bool {
	return isSpace(b) || b == ',' || b == ':'
}

// isInLiteral reports whether a byte can be part of a number, true, false or null.
func isInLiteral(b byte) bool {
	return ('0' <= b && b <= '9') || ('a' <= b && b <= 'z') || b == 'E' || b == '+' || b == '-' || b == '.'
}
