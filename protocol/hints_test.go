package protocol

import (
	"slices"
	"strings"
	"testing"
)

func hintNames(t *testing.T, model *Model) []string {
	t.Helper()
	in, err := model.On(NewRing(3), nil)
	if err != nil {
		t.Fatal(err)
	}
	_, hints, _, err := in.LowerHints(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, hint := range hints {
		names = append(names, hint.Name)
	}
	return slices.Compact(names)
}

func TestHintsAreInheritedReplacedAndDropped(t *testing.T) {
	for edit, want := range map[string][]string{
		"":                                {"matches", "chains", "singles"},
		"drop hint chains":                {"matches", "singles"},
		"hint matches: potential Maximal": {"matches", "chains", "singles"},
		// The keyword is still a name, and so are the names that hints use.
		"def hint = 1\ndef potential = hint\ndef Chaining = potential": {"matches", "chains", "singles"},
	} {
		model, err := Parse("edit.ring", "extends \"matching\"\n"+edit)
		if err != nil {
			t.Fatalf("%q: %v", edit, err)
		}
		if got := hintNames(t, model); !slices.Equal(got, want) {
			t.Errorf("%q has the hints %v, want %v", edit, got, want)
		}
	}
}

func TestABadHintIsAnErrorWithItsPosition(t *testing.T) {
	for _, hint := range []string{
		"hint h: potential Missing",
		"hint h: never 3",
		"hint h: potential Maximal, Maximal",
		"hint h: fixpoint Maximal within true",
		"hint h(v in V): claim true leadsto Maximal",
		"drop hint missing",
	} {
		_, err := Parse("edit.ring", "extends \"matching\"\n"+hint)
		if err == nil || !strings.Contains(err.Error(), "edit.ring:2:") {
			t.Errorf("%q: %v", hint, err)
		}
	}
}

// Sources leave that part out, which is right only if it declares nothing else.
func TestTheLastPartOfABundledModelHasOnlyHints(t *testing.T) {
	for _, source := range Bundled() {
		_, hints, found := strings.Cut(source.Text, bundledHints)
		if !found {
			continue
		}
		file, err := parseSource(Source{source.Name, bundledHints + hints})
		if err != nil || len(file.Decls) > 0 || len(file.Hints) == 0 {
			t.Errorf("%s has more than hints there, or none: %v", source.Name, err)
		}
	}
}

func TestSourcesKeepBundledHintsOnlyForAFileThatMayUseThem(t *testing.T) {
	for edit, want := range map[string]int{"": 0, "hint more(v in V): watch Chaining(v)": 4} {
		model, err := Parse("edit.ring", "extends \"matching\"\n"+edit)
		if err != nil {
			t.Fatal(err)
		}
		rebuilt, err := FromSources(model.Sources)
		if err != nil {
			t.Fatal(err)
		}
		if got := hintNames(t, rebuilt); len(got) != want {
			t.Errorf("%q is rebuilt with the hints %v", edit, got)
		}
	}
}
