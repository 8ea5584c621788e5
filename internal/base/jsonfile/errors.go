package jsonfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"
)

// file is a text with a cursor, so that the positions of all its values take one pass.
type file struct {
	name, text           string
	offset, line, column int
}

func newFile(name, text string) *file { return &file{name: name, text: undoPasting(text)} }

// position gives file:line:column. Columns count characters, from 1.
func (f *file) position(offset int) string {
	if offset < f.offset {
		f.offset, f.line, f.column = 0, 0, 0
	}
	for _, r := range f.text[f.offset:offset] {
		if f.column++; r == '\n' {
			f.line, f.column = f.line+1, 0
		}
	}
	f.offset = offset
	return fmt.Sprintf("%s:%d:%d", f.name, f.line+1, f.column+1)
}

func (f *file) errorAt(offset int, message string) error {
	return fmt.Errorf("%s: %s", f.position(offset), message)
}

// syntaxError describes the fault in the value that starts at an offset.
func (f *file) syntaxError(start int) error {
	// A Decoder's own offsets leave out some white space, so the value is scanned again.
	syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(f.text[start:]), new(json.RawMessage)))
	if !ok {
		return f.errorAt(start, "not JSON")
	}
	at := start + max(int(syntax.Offset)-1, 0)
	if strings.HasSuffix(syntax.Error(), "exceeded max depth") {
		return f.errorAt(at, "the JSON is nested too deeply")
	}
	found, _ := utf8.DecodeRuneInString(f.text[at:])
	_, context, _ := strings.Cut(syntax.Error(), "' ")
	context = strings.TrimPrefix(context, "' ") // left over where the character is a space
	return f.errorAt(at, fmt.Sprintf("not JSON: unexpected %q %s%s", found, context, hint(f.text[:at], f.text[at:])))
}

// hint names the habits of other languages.
func hint(before, rest string) string {
	starts := func(prefixes ...string) bool {
		for _, prefix := range prefixes {
			if strings.HasPrefix(rest, prefix) {
				return true
			}
		}
		return false
	}
	switch {
	case starts("]", "}") && strings.HasSuffix(strings.TrimSpace(before), ","):
		return "; remove the comma before it"
	case starts("'", "‘", "’"):
		return "; strings take double quotes"
	case starts("True", "False", "None"):
		return "; write true, false and null"
	case starts("#", "//", "/*"):
		return "; JSON has no comments"
	}
	return ""
}

func (f *file) typeError(s span, mismatch *json.UnmarshalTypeError) error {
	subject := "this"
	if mismatch.Field != "" {
		subject = fmt.Sprintf("in %q, this", mismatch.Field)
	}
	found, number := strings.CutPrefix(mismatch.Value, "number ")
	if !number {
		found = map[string]string{"bool": "a boolean", "array": "an array", "object": "an object", "string": "a string", "number": "a number"}[found]
	}
	message := fmt.Sprintf("%s should be %s, not %.40s", subject, describe(mismatch.Type), found)
	return f.errorAt(f.tokenStart(s, s.start+int(mismatch.Offset)), message)
}

// tokenStart finds the start of the first token that ends at or after an offset.
func (f *file) tokenStart(s span, offset int) int {
	decoder := json.NewDecoder(strings.NewReader(f.text[s.start:s.end]))
	decoder.UseNumber()
	for {
		start := s.start + int(decoder.InputOffset())
		if _, err := decoder.Token(); err != nil || s.start+int(decoder.InputOffset()) >= offset {
			return len(f.text) - len(strings.TrimLeft(f.text[start:], " \t\r\n,:"))
		}
	}
}

func describe(t reflect.Type) string {
	switch kind := t.Kind(); {
	case kind == reflect.Bool:
		return "true or false"
	case kind == reflect.String:
		return "a string"
	case kind == reflect.Slice || kind == reflect.Array:
		return "an array"
	case kind == reflect.Struct || kind == reflect.Map:
		return "an object"
	case kind >= reflect.Int && kind <= reflect.Uint64:
		return fmt.Sprintf("an integer of up to %d bits", t.Bits())
	}
	return "a number"
}
