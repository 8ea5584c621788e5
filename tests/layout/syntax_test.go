package layout

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"testing"
)

func TestLibraryLeavesItsHostAlone(t *testing.T) {
	expectNoComplaints(t, leavesHostAlone)
}

func TestHeadersOnlyDeclare(t *testing.T) {
	expectNoComplaints(t, headersOnlyDeclare)
}

// collectorControls lists, by package, the functions that force a garbage collection or change when one happens.
var collectorControls = map[string][]string{
	"runtime":       {"GC"},
	"runtime/debug": {"FreeOSMemory", "SetGCPercent", "SetMemoryLimit"},
}

// leavesHostAlone is the rule for code that runs in other people's programs: it does nothing merely by being imported,
// and leaves the garbage collector to them. Commands and tests own their process.
func leavesHostAlone(file sourceFile) []string {
	if file.isTest() || within(file.folder(), "cmd") {
		return nil
	}
	var complaints []string
	forbidden := map[string][]string{} // by the name that the file gives to the package
	for _, spec := range file.tree.Imports {
		name := path.Base(importPath(spec))
		if spec.Name != nil {
			name = spec.Name.Name
		}
		controls := collectorControls[importPath(spec)]
		forbidden[name] = controls
		if name == "." && controls != nil {
			complaints = append(complaints, file.complain(spec, "a dot import hides the calls to this package"))
		}
	}
	for node := range ast.Preorder(file.tree) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			if node.Recv == nil && node.Name.Name == "init" {
				complaints = append(complaints, file.complain(node, "the library may have no init function"))
			}
		case *ast.SelectorExpr:
			qualifier, isName := node.X.(*ast.Ident)
			if isName && slices.Contains(forbidden[qualifier.Name], node.Sel.Name) {
				complaints = append(complaints, file.complain(node, "the library may not use "+node.Sel.Name))
			}
		}
	}
	return complaints
}

// headersOnlyDeclare is the rule that an if or a switch hides no effect before its condition, where readers miss it.
func headersOnlyDeclare(file sourceFile) []string {
	var complaints []string
	for node := range ast.Preorder(file.tree) {
		statement := initStatement(node)
		if statement != nil && !isDeclaration(statement) {
			complaints = append(complaints, file.complain(statement, "move this statement out of the header"))
		}
	}
	return complaints
}

// initStatement is what stands before the semicolon in the header of an if or a switch, or nil.
func initStatement(node ast.Node) ast.Stmt {
	switch node := node.(type) {
	case *ast.IfStmt:
		return node.Init
	case *ast.SwitchStmt:
		return node.Init
	case *ast.TypeSwitchStmt:
		return node.Init
	}
	return nil
}

func isDeclaration(statement ast.Stmt) bool {
	assignment, isAssignment := statement.(*ast.AssignStmt)
	return isAssignment && assignment.Tok == token.DEFINE
}

func TestHostRuleOnSamples(t *testing.T) {
	const collects = `import "runtime"; func f() { runtime.GC() }`
	expectOnSamples(t, leavesHostAlone, []sample{
		{path: "explore/a.go", text: collects, want: "may not use GC"},
		{path: "explore/a_test.go", text: collects},
		{path: "cmd/cleck/a.go", text: collects},
		{path: "explore/a.go", text: `import d "runtime/debug"; var f = d.SetGCPercent`, want: "use SetGCPercent"},
		{path: "explore/a.go", text: `import . "runtime/debug"`, want: "a dot import"},
		{path: "explore/a.go", text: `import "runtime"; var n = runtime.GOMAXPROCS(0)`},
		{path: "internal/logic/sat/a.go", text: `func init() {}`, want: "no init function"},
		{path: "internal/logic/sat/a.go", text: `func (s *solver) init() {}`},
	})
}

func TestHeaderRuleOnSamples(t *testing.T) {
	const hidden = "out of the header"
	expectOnSamples(t, headersOnlyDeclare, []sample{
		{path: "a.go", text: `func f() { if x := g(); x > 0 {} }`},
		{path: "a.go", text: `func f() { if x = g(); x > 0 {} }`, want: hidden},
		{path: "a_test.go", text: `func f() { if ok {} else if g(); done {} }`, want: hidden},
		{path: "a.go", text: `func f() { switch x++; x {} }`, want: hidden},
		{path: "a.go", text: `func f() { switch n += 1; x.(type) {} }`, want: hidden},
		{path: "a.go", text: `func f() { switch y := x.(type) {} }`},
	})
}
