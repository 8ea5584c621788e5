package typecheck

import (
	"path/filepath"
	"slices"
	"strings"

	"cleck/internal/base/spell"
	"cleck/protocol/internal/syntax"
)

var (
	builtinValues = []string{"true", "false", "nil", "n", "V"}
	builtinFields = []string{"id", "index", "left", "right"}
)

// qualifiedName identifies a declaration. A setting has no name, since a model has only one of its kind.
type qualifiedName struct {
	space syntax.DeclKind
	name  string
}

func qualify(kind syntax.DeclKind, name string) qualifiedName {
	if kind.IsSetting() {
		return qualifiedName{space: kind}
	}
	return qualifiedName{kind.NameSpace(), name}
}

// definition finds the def, parameter or predicate of a name, or returns nil.
func (b *modelBuilder) definition(name string) *syntax.Decl {
	return b.declared[qualify(syntax.DefDecl, name)]
}

// merge lays a file's declarations over those that it inherits.
func (b *modelBuilder) merge(file *syntax.File) {
	b.model.Name = strings.TrimSuffix(filepath.Base(file.Name), ".ring")
	for _, d := range file.Decls {
		if d.Kind == syntax.DropDecl {
			b.drop(d)
		} else {
			b.addOrReplace(d)
		}
	}
	b.model.Decls = slices.DeleteFunc(b.model.Decls, func(d *syntax.Decl) bool { return d == nil })
	for place, d := range b.model.Decls {
		b.places[d] = place
	}
}

func (b *modelBuilder) drop(d *syntax.Decl) {
	key := qualify(d.Dropped, d.Name)
	old := b.declared[key]
	if old == nil {
		b.errorf(d.Pos, "there is no %s %q to drop%s", d.Dropped, d.Name, b.hint(d.Name, key.space))
		return
	}
	delete(b.declared, key)
	b.model.Decls[b.places[old]] = nil // merge closes the gaps
}

// addOrReplace puts a declaration in the place of an inherited one of its name, or else at the end.
func (b *modelBuilder) addOrReplace(d *syntax.Decl) {
	key := qualify(d.Kind, d.Name)
	old := b.declared[key]
	switch {
	case old == nil:
		b.places[d] = len(b.model.Decls)
		b.model.Decls = append(b.model.Decls, d)
	case old.Pos.File == d.Pos.File:
		what := strings.TrimSpace(string(d.Kind) + " " + key.name)
		b.errorf(d.Pos, "%s is already declared at %s", what, old.Pos)
		return
	default:
		b.places[d] = b.places[old]
		b.model.Decls[b.places[d]] = d
	}
	b.declared[key] = d
	if d.Kind == syntax.ProtocolDecl {
		b.model.Name = d.Name
	}
}

// hint suggests a correction for a name: one that is declared in the name space, or one of the others.
func (b *modelBuilder) hint(name string, space syntax.DeclKind, others ...string) string {
	if len(b.errs) >= maxErrors {
		return "" // the error will be dropped, and the search is slow in a large model
	}
	candidates := slices.Clone(others)
	for key := range b.declared {
		if key.space == space {
			candidates = append(candidates, key.name)
		}
	}
	return spell.Hint(name, candidates)
}

type use struct {
	user, used *syntax.Decl
}

// recordUse notes that one declaration names another. An anonymous expression counts for the declaration around it.
func (b *modelBuilder) recordUse(user, used *syntax.Decl) {
	if b.checkingHints {
		b.model.UsedByHints[used] = true
		return
	}
	if user.Kind == anonymousDecl {
		user = b.current
	}
	if key := (use{user, used}); !b.recordedUses[key] {
		b.recordedUses[key] = true
		b.model.Uses[user] = append(b.model.Uses[user], used)
	}
}
