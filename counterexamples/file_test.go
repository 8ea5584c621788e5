package counterexamples

import (
	"encoding/json"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"cleck/protocol"
)

// fileText is the trace file of a trace.
func fileText(trace *Trace) string {
	return string(must(trace.MarshalJSON()))
}

// valuesByKey splits a JSON object into its values, without white space.
func valuesByKey(t *testing.T, object []byte) map[string]string {
	t.Helper()
	var raw map[string]json.RawMessage
	if err := json.Unmarshal(object, &raw); err != nil {
		t.Fatal(err)
	}
	values := map[string]string{}
	for key, value := range raw {
		values[key] = string(must(json.Marshal(value)))
	}
	return values
}

// The file was written by the first release of format 1. It must never be regenerated.
func TestFormat1StillReplays(t *testing.T) {
	const path = "testdata/format1-theorem.json"
	trace := must(Read(path))
	err := trace.Replay()
	if err != nil || trace.Kind != protocol.LassoKind || len(trace.Steps) != 3 || !trace.Minimal {
		t.Errorf("got %v for %+v", err, trace.Counterexample)
	}
	written := valuesByKey(t, must(trace.MarshalJSON()))
	for key, want := range valuesByKey(t, must(os.ReadFile(path))) {
		if written[key] != want {
			t.Errorf("%q is not written as the file has it", key)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	traces := fixtures()
	maps.Insert(traces, randomTraces(25))
	edit := must(protocol.Parse("edit.ring", `extends "kstate" claim big: always false`))
	instance := must(edit.On(protocol.NewRing(3), map[string]string{"K": "9"}))
	traces["settings"] = traceOf(instance.System(), "big", protocol.StateKind, emptyRun(protocol.Config{{8}, {0}, {0}}))
	for name, trace := range traces {
		text := fileText(trace)
		back, err := parse(name, text)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		err = back.Replay()
		if err != nil || !reflect.DeepEqual(back.Configs, trace.Configs) || fileText(back) != text {
			t.Errorf("%s comes back changed (%v)", name, err)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	// Windows-1252 lacks ⊥, and has é.
	clean := strings.ReplaceAll(fileText(fixtures()["stem"]), "⊥", "nil")
	clean = strings.ReplaceAll(clean, "spare", "réserve")
	want := rendered(t, must(parse("clean", clean)), "text")
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + clean,
		"CRLF and tabs":   strings.NewReplacer("\n", "\r\n", "  ", "\t").Replace(strings.TrimSpace(clean)),
		"UTF-16LE":        must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"UTF-16BE":        must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"Windows-1252":    must(charmap.Windows1252.NewEncoder().String(clean)),
		"pasted":          strings.NewReplacer(`"kind": "lasso"`, "“kind”:\u00a0“lasso”", `:null`, ":⊥").Replace(clean),
	} {
		trace, err := Read(writeFile(t, "ma trace é.json", text))
		if err != nil || rendered(t, trace, "text") != want {
			t.Errorf("%s reads differently (%v)", name, err)
		}
	}
}

// fileEdit replaces a text in the file of the fixture "stem", and gives a part of the error that follows.
type fileEdit struct{ old, new, want string }

// wantErrors reads and replays each edited file. A rejection is exit status 1, and any other error 2.
func wantErrors(t *testing.T, edits []fileEdit, wantRejected bool) {
	t.Helper()
	clean := fileText(fixtures()["stem"])
	for _, edit := range edits {
		path := writeFile(t, "trace.json", strings.Replace(clean, edit.old, edit.new, 1))
		trace, err := Read(path)
		if err == nil {
			err = trace.Replay()
		}
		_, rejected := errors.AsType[*Rejection](err)
		if err == nil || rejected != wantRejected || !strings.Contains(err.Error(), edit.want) {
			t.Errorf("%s as %s: got %v (%T), want %q", edit.old, edit.new, err, err, edit.want)
		}
	}
}

func TestAlteredTracesAreRejected(t *testing.T) {
	edits := []fileEdit{
		{old: `"x":2`, new: `"x":7`, want: "step 2: configuration 2: node 1: x: 7 is outside the domain 0..3"},
		{old: `"x":2`, new: `"x":"2"`, want: "outside the domain"},
		{old: `"x":2`, new: `"X":2`, want: `no value for x`},
		{old: `"Wrap"`, new: `"Warp"`, want: `step 5: unknown rule "Warp"; did you mean "Wrap"?`},
		{old: `"node":0,`, new: ``, want: `step 3: rule Up fires at no node`},
		{old: `"length": 5`, new: `"length": 4`, want: `"length" is 4, but "steps" has 5`},
		{old: `"loop": 2`, new: `"loop": 1`, want: "the loop does not close"},
		{old: `"loop": 2`, new: `"loop": 99`, want: "not before the last one"},
		{old: `"loop": 2,`, new: ``, want: `a lasso has a "loop"`},
		{old: `"claim": "fills"`, new: `"claim": "fill"`, want: `did you mean "fills"?`},
		{old: `[{"node":0,"rule":"Up"}],`, new: ``, want: `"steps" has 4, so "configurations" needs 5, but it has 6`},
	}
	wantErrors(t, edits, true)
}

func TestFilesThatAreNoTraces(t *testing.T) {
	edits := []fileEdit{
		{old: `"format": 1`, new: `"format": 2, "steps": "packed"`, want: "format 2, and this cleck reads format 1"},
		{old: `"format": 1,`, new: ``, want: `not a trace file: it lacks "format"`},
		{old: `"sources"`, new: `"src"`, want: `it lacks "sources"`},
		{
			old:  `"length": 5`,
			new:  `"length": "five"`,
			want: `trace.json:7:13: in "length", this should be an integer`,
		},
		{old: `"format": 1`, new: `"format": "1"`, want: `2:13: in "format", this should be an integer`},
		{old: `"node":0,`, new: `"node":"0",`, want: `: in "steps.node", this should be an integer`},
		{old: `"configurations": [`, new: `"configurations": [7,`, want: `in "configurations", this should be`},
		{old: `"sources"`, new: `"origin": [], "sources"`, want: `: in "origin", this should be an object`},
		{old: `"sources"`, new: `"origin": {"steps": 1}, "sources"`, want: `: in "origin.steps", this should be`},
		{old: `"lasso",`, new: `"lasso"`, want: "trace.json:7:3: not JSON"},
		{old: `[1,2,3]`, new: `[1,2,2]`, want: "id 2 appears twice"},
		{old: `"distributed"`, new: `"distribted"`, want: `did you mean "distributed"?`},
		{old: `rule Up when`, new: `rule Up wen`, want: "in the model that it carries: counter.ring:7:"},
	}
	wantErrors(t, edits, false)
	if _, err := Read(filepath.Join(t.TempDir(), "absent.json")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

// FuzzRead checks that no file crashes the reader, and that whatever replays can be shrunk, stored and shown.
func FuzzRead(f *testing.F) {
	traces := fixtures()
	for _, name := range []string{"at-once", "deadlock", "faults", "rounds", "stem", "step"} {
		f.Add(string(must(json.Marshal(traces[name]))))
	}
	f.Fuzz(func(t *testing.T, text string) {
		trace, err := parse("fuzz.json", text)
		if err != nil || trace.Replay() != nil {
			return
		}
		back, err := parse("back.json", fileText(trace.Shrink(t.Context())))
		if err != nil {
			t.Fatal(err)
		}
		for _, format := range Formats {
			if err := back.Render(io.Discard, format); err != nil {
				t.Error(err)
			}
		}
	})
}
