// Package jsonfile is the one place that decodes users' JSON into typed values. Every error names the file, the line
// and the column, and no field or type of Go. Keys that the type lacks are ignored. The text comes from package
// textfile.
//
// Decoded JSON can take fifty times the memory of its text. So a large file is parsed into a Value, which is only a
// stretch of the text, and its parts are decoded one at a time.
package jsonfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"strings"
)

// Decode reads text that holds exactly one value. Errors call the text name.
func Decode[T any](name, text string) (T, error) {
	value, err := Parse(name, text)
	if err != nil {
		var zero T
		return zero, err
	}
	return As[T](value)
}

// Value is well-formed JSON that is yet to be decoded. The values of one text are for one goroutine.
type Value struct {
	doc *document
	span
	path string // the keys that lead to it, with dots between them
}

// Parse checks the syntax of text that holds exactly one value. Errors call the text name.
func Parse(name, text string) (Value, error) {
	doc := newDocument(name, text)
	spans, err := doc.topLevelValues()
	if err != nil {
		return Value{}, err
	}
	if len(spans) > 1 {
		return Value{}, doc.errorAt(spans[1].start, "more follows the first JSON value, which should be the only one")
	}
	return Value{doc: doc, span: spans[0]}, nil
}

// ParseAll is Parse for one or more values: one after another, as in JSON Lines, or in arrays.
// The sequence may be used more than once.
func ParseAll(name, text string) (iter.Seq[Value], error) {
	doc := newDocument(name, text)
	outerSpans, err := doc.topLevelValues()
	if err != nil {
		return nil, err
	}
	var spans []span
	for _, outer := range outerSpans {
		if doc.text[outer.start] == '[' {
			spans = append(spans, doc.children(outer)...)
		} else {
			spans = append(spans, outer)
		}
	}
	if len(spans) == 0 {
		return nil, doc.errorAt(outerSpans[0].start, "the array is empty")
	}
	return func(yield func(Value) bool) {
		for _, s := range spans {
			if !yield(Value{doc: doc, span: s}) {
				return
			}
		}
	}, nil
}

// As decodes a value.
func As[T any](v Value) (T, error) {
	var decoded T
	err := json.Unmarshal(v.text(), &decoded)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return decoded, v.typeError(mismatch, reflect.TypeFor[T]())
	}
	if err != nil {
		return decoded, fmt.Errorf("%s: %w", v.Position(), err)
	}
	return decoded, nil
}

// Position gives file:line:column of the value's first character.
func (v Value) Position() string {
	return v.doc.position(v.start)
}

func (v Value) text() []byte {
	return v.doc.text[v.start:v.end]
}

// Member returns the value of a key, if v is an object that has it and it is not null. As in decoding, the case of a
// key does not matter, and the last of several counts.
func (v Value) Member(key string) (member Value, found bool) {
	if v.text()[0] != '{' {
		return Value{}, false
	}
	keysAndValues := v.doc.children(v.span)
	for i := len(keysAndValues) - 2; i >= 0; i -= 2 {
		written, _ := As[string](Value{doc: v.doc, span: keysAndValues[i]}) // a key is a string
		if strings.EqualFold(written, key) {
			member = Value{doc: v.doc, span: keysAndValues[i+1], path: joinKeys(v.path, key)}
			return member, string(member.text()) != "null"
		}
	}
	return Value{}, false
}

// AsArray is As[[]T], for an array that would be too large once decoded. It checks every element, and returns how many
// there are, and a function that decodes one of them.
func AsArray[T any](v Value) (length int, at func(index int) T, err error) {
	if v.text()[0] != '[' {
		_, err := As[[]T](v) // only null is no error, and has no elements
		return 0, nil, err
	}
	spans := v.doc.children(v.span)
	decode := func(index int) (T, error) {
		return As[T](Value{doc: v.doc, span: spans[index], path: v.path})
	}
	for index := range spans {
		if _, err := decode(index); err != nil {
			return 0, nil, err
		}
	}
	at = func(index int) T {
		element, _ := decode(index) // it has been decoded before
		return element
	}
	return len(spans), at, nil
}
