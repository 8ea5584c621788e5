package counterexamples

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"cleck/protocol"
)

// The file was written by the first release of format 1. It must never be regenerated.
func TestFormat1StillReplays(t *testing.T) {
	trace := must(Read("testdata/format1-theorem.json"))
	if err := trace.Replay(); err != nil || trace.Kind != protocol.LassoKind || len(trace.Steps) != 3 || !trace.Minimal {
		t.Errorf("got %v for %+v", err, trace.Counterexample)
	}
	var old, written map[string]json.RawMessage
	err := errors.Join(json.Unmarshal(must(os.ReadFile("testdata/format1-theorem.json")), &old), json.Unmarshal(must(trace.MarshalJSON()), &written))
	for key, value := range old {
		if err != nil || !slices.Equal(must(json.Marshal(value)), must(json.Marshal(written[key]))) {
			t.Errorf("%q is no longer written as it was (%v)", key, err)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	traces := fixtures()
	for name, trace := range randomTraces(25) {
		traces[name] = trace
	}
	edit := must(must(protocol.Parse("edit.ring", `extends "kstate" claim big: always false`)).On(protocol.NewRing(3), map[string]string{"K": "9"}))
	traces["settings"] = traceOf(edit.System(), "big", protocol.StateKind, walk(edit, protocol.Config{{8}, {0}, {0}}))
	for name, trace := range traces {
		text := must(trace.MarshalJSON())
		back, err := parse(name, string(text))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if err := back.Replay(); err != nil || !reflect.DeepEqual(back.Configs, trace.Configs) || !slices.Equal(must(back.MarshalJSON()), text) {
			t.Errorf("%s comes back changed (%v)", name, err)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := strings.ReplaceAll(string(must(fixtures()["stem"].MarshalJSON())), "⊥", "nil")
	clean = strings.ReplaceAll(clean, "spare", "réserve")
	want := render(t, must(parse("clean", clean)), "text")
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + clean,
		"CRLF and tabs":   strings.NewReplacer("\n", "\r\n", "  ", "\t").Replace(strings.TrimSpace(clean)),
		"UTF-16LE":        must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"UTF-16BE":        must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"Windows-1252":    must(charmap.Windows1252.NewEncoder().String(clean)),
		"pasted":          strings.NewReplacer(`"kind": "lasso"`, "“kind”:\u00a0“lasso”", `:null`, ":⊥").Replace(clean),
	} {
		trace, err := Read(writeFile(t, "ma trace é.json", text))
		if err != nil || render(t, trace, "text") != want {
			t.Errorf("%s reads differently (%v)", name, err)
		}
	}
}

func TestAlteredFiles(t *testing.T) {
	clean := string(must(fixtures()["stem"].MarshalJSON()))
	for _, c := range []struct {
		old, new string
		rejected bool // exit status 1, as opposed to 2
		want     string
	}{
		{`"x":2`, `"x":7`, true, "step 2: configuration 2: node 1: x: 7 is outside the domain 0..3"},
		{`"x":2`, `"x":"2"`, true, "outside the domain"},
		{`"x":2`, `"X":2`, true, `no value for x`},
		{`"Wrap"`, `"Warp"`, true, `step 5: unknown rule "Warp"; did you mean "Wrap"?`},
		{`"node":0,`, ``, true, `step 3: rule Up fires at no node`},
		{`"length": 5`, `"length": 4`, true, `"length" is 4, but "steps" has 5`},
		{`"loop": 2`, `"loop": 1`, true, "the loop does not close"},
		{`"loop": 2`, `"loop": 99`, true, "not before the last one"},
		{`"loop": 2,`, ``, true, `a lasso has a "loop"`},
		{`"claim": "fills"`, `"claim": "fill"`, true, `did you mean "fills"?`},
		{`[{"node":0,"rule":"Up"}],`, ``, true, `"steps" has 4, so "configurations" needs 5, but it has 6`},
		{`"format": 1`, `"format": 2, "steps": "packed"`, false, "format 2, and this cleck reads format 1"},
		{`"format": 1,`, ``, false, `not a trace file: it lacks "format"`},
		{`"sources"`, `"src"`, false, `it lacks "sources"`},
		{`"length": 5`, `"length": "five"`, false, `trace.json:7:13: in "length", this should be an integer`},
		{`"lasso",`, `"lasso"`, false, "trace.json:7:3: not JSON"},
		{`[1,2,3]`, `[1,2,2]`, false, "id 2 appears twice"},
		{`"distributed"`, `"distribted"`, false, `did you mean "distributed"?`},
		{`rule Up when`, `rule Up wen`, false, "in the model that it carries: counter.ring:7:"},
	} {
		trace, err := Read(writeFile(t, "trace.json", strings.Replace(clean, c.old, c.new, 1)))
		if err == nil {
			err = trace.Replay()
		}
		if _, rejected := errors.AsType[*Rejection](err); err == nil || rejected != c.rejected || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s as %s: got %v (%[3]T), want %q", c.old, c.new, err, c.want)
		}
	}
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
		back, err := parse("back.json", string(must(trace.Shrink(t.Context()).MarshalJSON())))
		for _, format := range Formats {
			if err == nil {
				err = back.Render(io.Discard, format)
			}
		}
		if err != nil {
			t.Error(err)
		}
	})
}
