package clestudy

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryFailingModelIsTestedAndDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../docs/cle.md")
	if err != nil {
		t.Fatal(err)
	}
	modelsByFolder := map[string][]failingModel{"faults": faults, "undo": repairs}
	for folder, models := range modelsByFolder {
		tested := map[string]bool{}
		for _, model := range models {
			tested[model.name] = true
		}
		paths, err := filepath.Glob(filepath.Join(folder, "*.ring"))
		if err != nil {
			t.Fatal(err)
		}
		if len(paths) != len(models) {
			t.Errorf("%s has %d models, and the tests run %d", folder, len(paths), len(models))
		}
		for _, path := range paths {
			name := strings.TrimSuffix(filepath.Base(path), ".ring")
			if !tested[name] {
				t.Errorf("no test runs %s", path)
			}
			if !strings.Contains(string(manual), "`"+name+"`") {
				t.Errorf("docs/cle.md does not mention %s", path)
			}
		}
	}
}
