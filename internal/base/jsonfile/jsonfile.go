// Package jsonfile is the one place that decodes users' JSON into typed values. Every error names the file, the line
// and the column. Keys that the type lacks are ignored. The text comes from package textfile.
package jsonfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Item is one of several values in a file.
type Item[T any] struct {
	Value    T
	Position string // file:line:column of its first character
}

// Decode reads text that holds exactly one value. Errors call the text name.
func Decode[T any](name, text string) (T, error) {
	var zero T
	doc := newDocument(name, text)
	spans, err := doc.topLevelValues()
	if err != nil {
		return zero, err
	}
	if len(spans) > 1 {
		return zero, doc.errorAt(spans[1].start, "more follows the first JSON value, which should be the only one")
	}
	return decodeSpan[T](doc, spans[0])
}

// DecodeAll reads one or more values: one after another, as in JSON Lines, or in arrays. T is itself no slice.
func DecodeAll[T any](name, text string) ([]Item[T], error) {
	doc := newDocument(name, text)
	spans, err := doc.topLevelValues()
	if err != nil {
		return nil, err
	}
	var items []Item[T]
	for _, outer := range spans {
		for _, element := range doc.elements(outer) {
			value, err := decodeSpan[T](doc, element)
			if err != nil {
				return nil, err
			}
			items = append(items, Item[T]{Value: value, Position: doc.position(element.start)})
		}
	}
	if len(items) == 0 {
		return nil, doc.errorAt(spans[0].start, "the array is empty")
	}
	return items, nil
}

// document is the text of a file.
type document struct {
	name, text string
	// cursor is the last position asked for, so that the positions of all values, in order, take one pass.
	cursor cursor
}

// cursor is a place in a text. All three count from 0.
type cursor struct{ offset, line, column int }

func newDocument(name, text string) *document {
	return &document{name: name, text: undoPasting(text)}
}

// position gives file:line:column. Columns count characters, from 1.
func (d *document) position(offset int) string {
	if offset < d.cursor.offset {
		d.cursor = cursor{}
	}
	for _, r := range d.text[d.cursor.offset:offset] {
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

// span is the bytes of one well-formed value.
type span struct{ start, end int }

func (d *document) decoderOf(s span) *json.Decoder {
	return json.NewDecoder(strings.NewReader(d.text[s.start:s.end]))
}

// nextValue reads the span of a value from a decoder whose input starts at offset base.
func nextValue(decoder *json.Decoder, base int) (span, error) {
	var raw json.RawMessage
	if err := decoder.Decode(&raw); err != nil {
		return span{}, err
	}
	end := base + int(decoder.InputOffset())
	return span{start: end - len(raw), end: end}, nil
}

// topLevelValues checks the syntax of the file, and finds its values. There is at least one.
func (d *document) topLevelValues() ([]span, error) {
	decoder := json.NewDecoder(strings.NewReader(d.text))
	var spans []span
	for {
		start := int(decoder.InputOffset())
		value, err := nextValue(decoder, 0)
		if errors.Is(err, io.EOF) {
			break
		}
		if errors.Is(err, io.ErrUnexpectedEOF) {
			end := len(strings.TrimRight(d.text, " \t\n"))
			return nil, d.errorAt(end, "the JSON ends too early; is the file cut short?")
		}
		if err != nil {
			return nil, d.syntaxError(start)
		}
		spans = append(spans, value)
	}
	if len(spans) == 0 {
		return nil, d.errorAt(0, "expected JSON, but the file is empty")
	}
	return spans, nil
}

// elements opens an array. Any other value stands for itself.
func (d *document) elements(value span) []span {
	// topLevelValues has checked the syntax, so the decoder cannot fail.
	decoder := d.decoderOf(value)
	if first, _ := decoder.Token(); first != json.Delim('[') {
		return []span{value}
	}
	var spans []span
	for decoder.More() {
		element, _ := nextValue(decoder, value.start)
		spans = append(spans, element)
	}
	return spans
}

func decodeSpan[T any](d *document, s span) (T, error) {
	var value T
	err := json.Unmarshal([]byte(d.text[s.start:s.end]), &value)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return value, d.typeError(s, mismatch)
	}
	if err != nil {
		return value, fmt.Errorf("%s: %w", d.position(s.start), err)
	}
	return value, nil
}
