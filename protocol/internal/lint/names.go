package lint

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"cleck/internal/base/spell"
	"cleck/protocol/internal/syntax"
)

// An edit replaces a declaration by repeating its name. One slip in that name leaves the old declaration in force and
// adds a new one, and the edit silently does nothing, or something else. This file looks for such slips.

// maxComparisons bounds the pairs of names that are compared for nearness.
const maxComparisons = 200_000

// qualifiedName identifies a declaration.
type qualifiedName struct {
	space syntax.DeclKind
	name  string
}

func nameOf(d *syntax.Decl) qualifiedName {
	if d.Kind == syntax.DropDecl {
		return qualifiedName{d.Dropped.NameSpace(), d.Name}
	}
	return qualifiedName{d.Kind.NameSpace(), d.Name}
}

type nameChecker struct {
	inForce map[*syntax.Decl]bool
	used    map[*syntax.Decl]bool
	// retiredWords has the words of the declarations that were replaced or dropped.
	retiredWords map[string]bool
	lastFile     *syntax.File

	comparisons int
	warnings    []Warning
}

func checkNames(model Model) []Warning {
	c := newNameChecker(model)
	inherited := map[qualifiedName]bool{}
	for _, file := range model.Files {
		var added []*syntax.Decl
		for _, d := range file.Decls {
			if !inherited[nameOf(d)] && c.inForce[d] && !d.Kind.IsSetting() {
				added = append(added, d)
			}
			delete(inherited, nameOf(d)) // what the file replaces or drops, it has not misspelt
		}
		if !model.Exempt[file] {
			c.checkAdded(added, inherited)
		}
		for _, d := range file.Decls {
			if d.Kind == syntax.DropDecl {
				delete(inherited, nameOf(d))
			} else {
				inherited[nameOf(d)] = true
			}
		}
	}
	return c.warnings
}

func newNameChecker(model Model) *nameChecker {
	c := &nameChecker{
		inForce:      map[*syntax.Decl]bool{},
		used:         maps.Clone(model.Tree.UsedByHints),
		retiredWords: map[string]bool{},
		lastFile:     model.Files[len(model.Files)-1],
	}
	for _, d := range model.Tree.Decls {
		c.inForce[d] = true
		for _, used := range model.Tree.Uses[d] {
			c.used[used] = true
		}
	}
	for _, file := range model.Files {
		for _, d := range file.Decls {
			if c.inForce[d] {
				continue
			}
			for word := range strings.FieldsSeq(d.Tokens) {
				c.retiredWords[word] = true
			}
		}
	}
	return c
}

// checkAdded compares the declarations that a file adds with the inherited ones that it leaves alone.
func (c *nameChecker) checkAdded(added []*syntax.Decl, inherited map[qualifiedName]bool) {
	bySpace := map[syntax.DeclKind][]string{}
	byLowerCase := map[qualifiedName][]string{}
	for key := range inherited {
		bySpace[key.space] = append(bySpace[key.space], key.name)
		lower := qualifiedName{key.space, strings.ToLower(key.name)}
		byLowerCase[lower] = append(byLowerCase[lower], key.name)
	}
	for _, d := range added {
		if len(c.warnings) == maxWarnings {
			return
		}
		switch space := d.Kind.NameSpace(); space {
		case syntax.DefDecl, syntax.CommandDecl:
			c.checkUse(d, bySpace[space])
		case syntax.VarDecl: // b beside B is common in papers, and replaces nothing silently
		default:
			c.checkCase(d, byLowerCase[qualifiedName{space, strings.ToLower(d.Name)}])
		}
	}
}

// checkUse warns of a def, a parameter, a command or a predicate that nothing names.
func (c *nameChecker) checkUse(d *syntax.Decl, inherited []string) {
	usedUntilEdited := d.Pos.File != c.lastFile && c.retiredWords[d.Name]
	if c.used[d] || usedUntilEdited {
		return
	}
	message := fmt.Sprintf("%s %s is unused", d.Kind, d.Name)
	nearest, found := c.nearest(d.Name, inherited)
	switch {
	case found:
		message += fmt.Sprintf("; did you mean %q, to replace the inherited one?", nearest)
	case d.Kind == syntax.PredicateDecl:
		return // commands such as eval and simulate use a predicate that the model does not
	}
	c.warn(Unused, d, message, nearest)
}

func (c *nameChecker) nearest(name string, inherited []string) (nearest string, found bool) {
	if c.comparisons > maxComparisons {
		return "", false
	}
	c.comparisons += len(inherited)
	return spell.Nearest(name, inherited)
}

// checkCase warns of a rule, a claim, a start, an arrow or a badge that has inherited twins in another case.
func (c *nameChecker) checkCase(d *syntax.Decl, twins []string) {
	if len(twins) == 0 {
		return
	}
	twin := slices.Min(twins)
	message := fmt.Sprintf("%s %s differs only in case from an inherited one; did you mean %q, to replace it?",
		d.Kind, d.Name, twin)
	c.warn(Case, d, message, twin)
}

func (c *nameChecker) warn(kind Kind, d *syntax.Decl, message, suggestion string) {
	warning := Warning{Kind: kind, Pos: d.Pos, Word: d.Name, Message: message, Suggestion: suggestion}
	c.warnings = append(c.warnings, warning)
}
