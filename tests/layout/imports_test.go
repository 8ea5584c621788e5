package layout

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// layers lists the folders from the bottom up. Each stands for all the packages in and below it, which may import
// each other and those of the layers before. Folders that share a layer import each other only in tests.
var layers = [][]string{
	{"internal/base"},
	{"protocol"},
	{"encode"},
	{"internal/logic"},
	{"explore", "symbolic", "counterexamples"},
	{"invariants"},
	{"cmd/internal"},
	{"cmd/cleck"},
	{"cmd/tools"},
	{"studies", "tests"}, // nothing imports these
}

// testkit stands beside the layers. Only tests and tools import it. It imports nothing above protocol, so the
// reference checker in it shares no code with the engines that it judges.
const testkit = "internal/testkit"

// publicPackages is what other modules can import. Whatever is added here is a promise to users.
var publicPackages = []string{
	"counterexamples", "encode", "explore", "invariants", "protocol", "protocol/ir", "symbolic",
}

func TestFoldersImportOneWay(t *testing.T) {
	expectNoComplaints(t, importsOneWay)
}

func TestPublicPackagesAreFixed(t *testing.T) {
	public := map[string]bool{}
	for _, file := range parseRepository(t) {
		internal := slices.Contains(strings.Split(file.folder(), "/"), "internal")
		importable := !internal && !file.isTest() && file.tree.Name.Name != "main"
		// A file with nothing but a package's comment offers nothing.
		if importable && len(file.tree.Decls) > 0 {
			public[file.folder()] = true
		}
	}
	got := slices.Sorted(maps.Keys(public))
	if !slices.Equal(got, publicPackages) {
		t.Errorf("the public packages are %v, want %v", got, publicPackages)
	}
}

// place is where a package lies in the table.
type place struct {
	folder string // as the table names it
	layer  int
}

func placeOf(folder string) (place, bool) {
	if within(folder, testkit) {
		protocol, found := placeOf("protocol")
		return place{folder: testkit, layer: protocol.layer}, found
	}
	for layer, folders := range layers {
		for _, listed := range folders {
			if within(folder, listed) {
				return place{folder: listed, layer: layer}, true
			}
		}
	}
	return place{}, false
}

func importsOneWay(file sourceFile) []string {
	importer, found := placeOf(file.folder())
	if !found {
		return []string{file.complain(file.tree, "the package is in no layer")}
	}
	var complaints []string
	for _, spec := range file.tree.Imports {
		folder, ours := strings.CutPrefix(importPath(spec), modulePath+"/")
		if !ours {
			continue
		}
		if err := checkImport(importer, folder, file.isTest()); err != nil {
			complaints = append(complaints, file.complain(spec, fmt.Sprintf("imports %s, but %v", folder, err)))
		}
	}
	return complaints
}

// checkImport says why a file may not import the package in a folder.
func checkImport(importer place, folder string, inTest bool) error {
	imported, found := placeOf(folder)
	switch {
	case !found:
		return errors.New("that is in no layer")
	case imported.layer == len(layers)-1:
		return fmt.Errorf("nothing may import %s", imported.folder)
	case imported.folder == importer.folder:
		return nil
	case imported.folder == testkit:
		if inTest || importer.folder == "cmd/tools" {
			return nil
		}
		return errors.New("only tests and tools may")
	case imported.layer < importer.layer:
		return nil
	case imported.layer > importer.layer:
		return fmt.Errorf("%s is above %s", imported.folder, importer.folder)
	case inTest, importer.folder == testkit:
		return nil
	default:
		return fmt.Errorf("%s and %s share a layer", imported.folder, importer.folder)
	}
}

func TestImportRuleOnSamples(t *testing.T) {
	expectOnSamples(t, importsOneWay, []sample{
		{path: "explore/a.go", text: `import ("fmt"; "cleck/encode"; "cleck/explore/internal/step")`},
		{path: "explore/a.go", text: `import "cleck/invariants"`, want: "invariants is above explore"},
		{path: "explore/a_test.go", text: `import "cleck/invariants"`, want: "invariants is above explore"},
		{path: "internal/base/x/a.go", text: `import "cleck/protocol/ir"`, want: "protocol is above internal/base"},
		{path: "explore/a.go", text: `import "cleck/symbolic"`, want: "share a layer"},
		{path: "explore/a_test.go", text: `import "cleck/symbolic"`},
		{path: "invariants/a.go", text: `import "cleck/internal/testkit/naive"`, want: "only tests and tools"},
		{path: "protocol/a_test.go", text: `import "cleck/internal/testkit/naive"`},
		{path: "cmd/tools/x/a.go", text: `import "cleck/internal/testkit/naive"`},
		{path: "internal/testkit/x/a.go", text: `import ("cleck/protocol"; "cleck/internal/testkit/naive")`},
		{path: "internal/testkit/x/a.go", text: `import "cleck/encode"`, want: "encode is above internal/testkit"},
		{path: "tests/x/a_test.go", text: `import "cleck/studies/cle"`, want: "nothing may import studies"},
		{path: "cmd/tools/x/a.go", text: `import "cleck/tests/layout"`, want: "nothing may import tests"},
		{path: "internal/stray/a.go", want: "the package is in no layer"},
		{path: "explorer/a.go", want: "the package is in no layer"},
	})
}
