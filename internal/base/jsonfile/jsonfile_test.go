package jsonfile

import (
	"encoding/json"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

type Extent struct {
	Size int `json:"size"`
}

type record struct {
	Extent
	Parts []*record                  `json:"parts"`
	Name  string                     `json:"name"`
	IDs   []int                      `json:"ids"`
	Extra map[string]json.RawMessage `json:"extra"`
}

func TestErrorsGiveLineAndColumn(t *testing.T) {
	cases := []struct{ text, want string }{
		{"", "f:1:1: expected JSON, but the file is empty"},
		{
			"{\n \"ids\": [1, 2,]}",
			`f:2:15: not JSON: unexpected ']' looking for beginning of value; remove the comma before it`,
		},
		{
			"\n\n  {'name': 1}",
			`f:3:4: not JSON: unexpected '\'' looking for beginning of object key string; strings take double quotes`,
		},
		{
			`{"name": "é", "ids": None}`,
			`f:1:22: not JSON: unexpected 'N' looking for beginning of value; write true, false and null`,
		},
		{"# kstate\n{}", `f:1:1: not JSON: unexpected '#' looking for beginning of value; JSON has no comments`},
		{`{"name": é}`, `f:1:10: not JSON: unexpected 'é' looking for beginning of value`},
		{`{"name": tru }`, `f:1:13: not JSON: unexpected ' ' in literal true (expecting 'e')`},
		{"{\"ids\": [1,\n", "f:1:12: the JSON ends too early; is the file cut short?"},
		{"{}\n {}", "f:2:2: more follows the first JSON value, which should be the only one"},
		{
			"\n{\"ids\": [1,\n  \"two\", 3]}",
			`f:3:3: in "ids", this should be an integer of up to 64 bits, not a string`,
		},
		{`{"ids": [1, 2.5]}`, `f:1:13: in "ids", this should be an integer of up to 64 bits, not 2.5`},
		{`{"ids": {"a": 1}}`, `f:1:9: in "ids", this should be an array, not an object`},
		{`{"name": [1]}`, `f:1:10: in "name", this should be a string, not an array`},
		{`{"size": ""}`, `f:1:10: in "size", this should be an integer of up to 64 bits, not a string`},
		{`{"parts": [{"size": 0.5}]}`, `f:1:21: in "parts.size", this should be an integer of up to 64 bits, not 0.5`},
		{"{} ]", "f:1:4: not JSON: unexpected ']' looking for beginning of value"},
		{`{"name": "a\`, "f:1:13: the JSON ends too early; is the file cut short?"},
		{` [1]`, `f:1:2: this should be an object, not an array`},
		{strings.Repeat("[", 20000), "f:1:10001: the JSON is nested too deeply"},
	}
	for _, c := range cases {
		if _, err := Decode[record]("f", c.text); err == nil || err.Error() != c.want {
			t.Errorf("%.40q:\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

// item is a decoded value with its position.
type item struct {
	value    record
	position string
}

func decodeAll(text string) ([]item, error) {
	values, err := ParseAll("f", text)
	if err != nil {
		return nil, err
	}
	var items []item
	for value := range values {
		decoded, err := As[record](value)
		if err != nil {
			return nil, err
		}
		items = append(items, item{decoded, value.Position()})
	}
	return items, nil
}

func TestMembersAndArrays(t *testing.T) {
	const text = `{"a": 1, "\u0041" : {"list": [ "]\"}" ,"\\", ""], "bad": ["", 2]}, "none": null}`
	root, err := Parse("f", text)
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range []string{"none", "list"} {
		if _, found := root.Member(key); found {
			t.Errorf("%s is found", key)
		}
	}
	inner, _ := root.Member("a")
	list, _ := inner.Member("list")
	length, at, err := AsArray[string](list)
	if err != nil || length != 3 || at(0) != `]"}` || at(1) != `\` || at(2) != "" {
		t.Errorf("got %d elements, %v", length, err)
	}
	bad, _ := inner.Member("bad")
	const want = `f:1:63: in "a.bad", this should be a string, not a number`
	if _, _, err := AsArray[string](bad); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestParseAll(t *testing.T) {
	want := []item{{record{Name: "a"}, "f:1:2"}, {record{Name: "b"}, "f:2:3"}}
	for _, text := range []string{
		" {\"name\": \"a\"}\n  {\"name\": \"b\", \"other\": 1}\n",
		"[{\"name\": \"a\"},\n  {\"name\": \"b\"}]",
		"[{\"name\": \"a\"}]\n [{\"name\": \"b\"}]",
	} {
		if got, err := decodeAll(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"[]":                       "f:1:1: the array is empty",
		"{}\n{}\n{\"ids\": x}":     "f:3:9: not JSON",
		"[{},\n {\"name\": true}]": `f:2:11: in "name", this should be a string, not a boolean`,
	} {
		if _, err := decodeAll(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestPastedText(t *testing.T) {
	got, err := Decode[record]("f", "{“ids”:\u00a0[−1,\u200b 2], \"name\": \"“−⊥” \\\"−\", “extra”: {“p”: ⊥}}")
	want := record{
		Name:  "“−⊥” \"−",
		IDs:   []int{-1, 2},
		Extra: map[string]json.RawMessage{"p": json.RawMessage("null")},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(`{"name": "a\"", "ids": [1, -2], "extra": {"p": null}}`)
	f.Add("[{“name”: “é”}]\n{}")
	located := regexp.MustCompile(`^f:\d+:\d+: `)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := decodeAll(text); err != nil && !located.MatchString(err.Error()) {
			t.Errorf("no position in %v", err)
		}
		var want record
		if json.Unmarshal([]byte(text), &want) != nil {
			return
		}
		got, err := Decode[record]("f", text)
		if err != nil || got.Name != want.Name || !reflect.DeepEqual(got.IDs, want.IDs) {
			t.Errorf("valid JSON reads as %+v, %v; want %+v", got, err, want)
		}
	})
}
