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
	f := newFile(name, text)
	spans, err := f.values()
	if err != nil {
		return zero, err
	}
	if len(spans) > 1 {
		return zero, f.errorAt(spans[1].start, "more follows the first JSON value, which should be the only one")
	}
	return decode[T](f, spans[0])
}

// DecodeAll reads one or more values: one after another, as in JSON Lines, or in arrays. T is itself no slice.
func DecodeAll[T any](name, text string) ([]Item[T], error) {
	f := newFile(name, text)
	spans, err := f.values()
	if err != nil {
		return nil, err
	}
	var items []Item[T]
	for _, outer := range spans {
		for _, s := range f.elements(outer) {
			value, err := decode[T](f, s)
			if err != nil {
				return nil, err
			}
			items = append(items, Item[T]{value, f.position(s.start)})
		}
	}
	if len(items) == 0 {
		return nil, f.errorAt(spans[0].start, "the array is empty")
	}
	return items, nil
}

// span is the bytes of one well-formed value.
type span struct{ start, end int }

// next reads the span of a value from a decoder whose input starts at base.
func next(decoder *json.Decoder, base int) (span, error) {
	var raw json.RawMessage
	err := decoder.Decode(&raw)
	end := base + int(decoder.InputOffset())
	return span{end - len(raw), end}, err
}

// values checks the syntax of the file, and finds its values. There is at least one.
func (f *file) values() ([]span, error) {
	var spans []span
	for decoder := json.NewDecoder(strings.NewReader(f.text)); ; {
		start := int(decoder.InputOffset())
		s, err := next(decoder, 0)
		switch {
		case err == nil:
			spans = append(spans, s)
		case errors.Is(err, io.ErrUnexpectedEOF):
			return nil, f.errorAt(len(strings.TrimRight(f.text, " \t\n")), "the JSON ends too early; is the file cut short?")
		case !errors.Is(err, io.EOF):
			return nil, f.syntaxError(start)
		case spans == nil:
			return nil, f.errorAt(0, "expected JSON, but the file is empty")
		default:
			return spans, nil
		}
	}
}

// elements opens an array. Any other value stands for itself.
func (f *file) elements(s span) []span {
	decoder := json.NewDecoder(strings.NewReader(f.text[s.start:s.end]))
	if token, _ := decoder.Token(); token != json.Delim('[') {
		return []span{s}
	}
	var spans []span
	for decoder.More() {
		element, _ := next(decoder, s.start) // values has checked the syntax
		spans = append(spans, element)
	}
	return spans
}

func decode[T any](f *file, s span) (T, error) {
	var value T
	err := json.Unmarshal([]byte(f.text[s.start:s.end]), &value)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return value, f.typeError(s, mismatch)
	}
	if err != nil {
		return value, fmt.Errorf("%s: %w", f.position(s.start), err)
	}
	return value, nil
}
