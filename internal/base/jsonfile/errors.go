package jsonfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"
)

func (d *document) errorAt(offset int, message string) error {
	return fmt.Errorf("%s: %s", d.position(offset), message)
}

// syntaxError describes the fault in the value that starts at an offset.
func (d *document) syntaxError(start int) error {
	// A Decoder's own offsets leave out some white space, so the value is scanned again.
	err := json.Unmarshal([]byte(d.text[start:]), new(json.RawMessage))
	syntax, ok := errors.AsType[*json.SyntaxError](err)
	if !ok {
		return d.errorAt(start, "not JSON")
	}
	at := start + max(int(syntax.Offset)-1, 0) // Offset counts the wrong byte too
	if strings.HasSuffix(syntax.Error(), "exceeded max depth") {
		return d.errorAt(at, "the JSON is nested too deeply")
	}

	// The library says "invalid character 'x' CONTEXT", but its x is a byte. Keep the context, and name the character.
	_, context, _ := strings.Cut(syntax.Error(), "' ")
	context = strings.TrimPrefix(context, "' ") // left over where the character is a space
	before, rest := d.text[:at], d.text[at:]
	found, _ := utf8.DecodeRuneInString(rest)
	return d.errorAt(at, fmt.Sprintf("not JSON: unexpected %q %s%s", found, context, syntaxHint(before, rest)))
}

// syntaxHint names the habits of other languages, given the text before a syntax error and the text from there on.
func syntaxHint(before, rest string) string {
	switch {
	case hasAnyPrefix(rest, "]", "}") && strings.HasSuffix(strings.TrimSpace(before), ","):
		return "; remove the comma before it"
	case hasAnyPrefix(rest, "'", "‘", "’"):
		return "; strings take double quotes"
	case hasAnyPrefix(rest, "True", "False", "None"):
		return "; write true, false and null"
	case hasAnyPrefix(rest, "#", "//", "/*"):
		return "; JSON has no comments"
	}
	return ""
}

func hasAnyPrefix(text string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(text, prefix) {
			return true
		}
	}
	return false
}

// typeError describes a part of a value that has the wrong type.
func (d *document) typeError(value span, mismatch *json.UnmarshalTypeError) error {
	subject := "this"
	if mismatch.Field != "" {
		subject = fmt.Sprintf("in %q, this", mismatch.Field)
	}
	expected := describeExpected(mismatch.Type)
	found := describeFound(mismatch.Value)
	at := d.tokenStart(value, value.start+int(mismatch.Offset))
	return d.errorAt(at, fmt.Sprintf("%s should be %s, not %.40s", subject, expected, found))
}

// tokenStart finds the start of the first token of a value that ends at or after an offset.
func (d *document) tokenStart(value span, offset int) int {
	decoder := d.decoderOf(value)
	decoder.UseNumber()
	for {
		previousEnd := value.start + int(decoder.InputOffset())
		_, err := decoder.Token()
		end := value.start + int(decoder.InputOffset())
		if err != nil || end >= offset {
			fromToken := strings.TrimLeft(d.text[previousEnd:], " \t\r\n,:")
			return len(d.text) - len(fromToken)
		}
	}
}

var foundKinds = map[string]string{
	"bool":   "a boolean",
	"array":  "an array",
	"object": "an object",
	"string": "a string",
	"number": "a number",
}

// describeFound words the Value of an UnmarshalTypeError, which is a kind of JSON value, or such as "number 2.5".
func describeFound(value string) string {
	if literal, isLiteral := strings.CutPrefix(value, "number "); isLiteral {
		return literal
	}
	return foundKinds[value]
}

func describeExpected(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "a string"
	case reflect.Slice, reflect.Array:
		return "an array"
	case reflect.Struct, reflect.Map:
		return "an object"
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64,
		reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return fmt.Sprintf("an integer of up to %d bits", t.Bits())
	}
	return "a number"
}
