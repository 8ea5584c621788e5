package jsonfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"
)

func (d *document) errorAt(offset int, message string) error {
	return fmt.Errorf("%s: %s", d.position(offset), message)
}

// syntaxError describes the fault in the value that starts at an offset.
func (d *document) syntaxError(start int) error {
	err := json.NewDecoder(bytes.NewReader(d.text[start:])).Decode(&struct{}{})
	if errors.Is(err, io.ErrUnexpectedEOF) {
		end := len(bytes.TrimRight(d.text, " \t\n"))
		return d.errorAt(end, "the JSON ends too early; is the file cut short?")
	}
	// A Decoder's own offsets leave out some white space, so the value is scanned again.
	err = json.Unmarshal(d.text[start:], &struct{}{})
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
	before, rest := string(d.text[:at]), string(d.text[at:])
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

// typeError describes a part of a value that does not fit the type that the value was decoded as.
func (v Value) typeError(mismatch *json.UnmarshalTypeError, decodedAs reflect.Type) error {
	subject := "this"
	if path := joinKeys(v.path, keysOf(mismatch.Field, decodedAs)); path != "" {
		subject = fmt.Sprintf("in %q, this", path)
	}
	expected := describeExpected(mismatch.Type)
	found := describeFound(mismatch.Value)
	at := v.tokenStart(v.start + int(mismatch.Offset))
	return v.doc.errorAt(at, fmt.Sprintf("%s should be %s, not %.40s", subject, expected, found))
}

// joinKeys joins two paths, either of which may be empty.
func joinKeys(outer, inner string) string {
	return strings.Trim(outer+"."+inner, ".")
}

// keysOf turns the Field of an UnmarshalTypeError into a path of keys. The library also names each embedded struct on
// the way, which the file knows nothing of.
func keysOf(field string, root reflect.Type) string {
	embedded := map[string]bool{}
	findEmbedded(root, embedded, map[reflect.Type]bool{})
	keys := slices.DeleteFunc(strings.Split(field, "."), func(name string) bool { return embedded[name] })
	return strings.Join(keys, ".")
}

// findEmbedded adds the names of the structs that are embedded anywhere in a type.
func findEmbedded(t reflect.Type, names map[string]bool, seen map[reflect.Type]bool) {
	if seen[t] {
		return
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		findEmbedded(t.Elem(), names, seen)
	case reflect.Struct:
		for field := range t.Fields() {
			if field.Anonymous {
				names[field.Name] = true
			}
			findEmbedded(field.Type, names, seen)
		}
	}
}

// tokenStart finds the start of the value's first token that ends at or after an offset.
func (v Value) tokenStart(offset int) int {
	decoder := json.NewDecoder(bytes.NewReader(v.text()))
	decoder.UseNumber()
	for {
		previousEnd := v.start + int(decoder.InputOffset())
		_, err := decoder.Token()
		end := v.start + int(decoder.InputOffset())
		if err != nil || end >= offset {
			return v.doc.skip(previousEnd, isSeparator)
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
