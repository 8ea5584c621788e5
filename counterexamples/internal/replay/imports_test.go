package replay

import (
	"go/build"
	"strings"
	"testing"
)

// A fault in the IR or in an engine must not be able to confirm its own counterexample.
func TestReplayImportsOnlyTheLanguage(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range pkg.Imports {
		if strings.HasPrefix(path, "cleck/") && path != "cleck/protocol" {
			t.Errorf("replay imports %s", path)
		}
	}
}
