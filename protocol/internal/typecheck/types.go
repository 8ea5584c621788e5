package typecheck

import (
	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

var (
	unknownType = typed.Type{Kind: typed.UnknownKind}
	intType     = typed.Type{Kind: typed.IntKind}
	boolType    = typed.Type{Kind: typed.BoolKind}
	setType     = typed.Type{Kind: typed.SetKind}
)

// unify finds the type of a value that is either an a or a b. It reports false where there is no such type.
func unify(a, b typed.Type) (typed.Type, bool) {
	switch {
	case a.Kind == typed.UnknownKind || b.Kind == typed.UnknownKind:
		return unknownType, true
	case a.Kind == typed.VariableKind || b.Kind == typed.VariableKind:
		return unknownType, false
	case a.Kind == typed.NilKind:
		return b, b.Kind != typed.SetKind
	case b.Kind == typed.NilKind:
		return a, a.Kind != typed.SetKind
	}
	a.Distance = max(a.Distance, b.Distance)
	return a, a.Kind == b.Kind && a.Arity == b.Arity
}

// oneHopFrom is the type of a node, or a set of nodes, that neighbours a node of the given type.
func oneHopFrom(node typed.Type, kind typed.Kind) typed.Type {
	return typed.Type{Kind: kind, Distance: min(node.Distance+1, typed.Far)}
}

// farthest is the greatest distance of some nodes or sets.
func farthest(exprs []*typed.Expr) int {
	distance := 0
	for _, e := range exprs {
		distance = max(distance, e.Type.Distance)
	}
	return distance
}

// fits accepts ⊥ in place of any single value, since a definition may be called with it.
func fits(found, want typed.Kind) bool {
	if found == typed.NilKind {
		return want != typed.SetKind && want != typed.VariableKind
	}
	return found == want || found == typed.UnknownKind
}

// expect reports an error unless an expression fits where the given kind is wanted.
func (b *modelBuilder) expect(e *typed.Expr, want typed.Kind) {
	switch {
	case fits(e.Type.Kind, want):
	case e.Type.Kind == typed.VariableKind:
		b.bareVariableError(e)
	default:
		b.errorf(e.Pos, "expected %s, found %s", want, e.Type)
	}
}

// commonType checks that two expressions can be compared or chosen between, and returns the type of the choice.
func (b *modelBuilder) commonType(pos syntax.Pos, x, y *typed.Expr) typed.Type {
	common, exists := unify(x.Type, y.Type)
	switch {
	case exists:
		return common
	case x.Type.Kind == typed.VariableKind:
		b.bareVariableError(x)
	case y.Type.Kind == typed.VariableKind:
		b.bareVariableError(y)
	default:
		b.errorf(pos, "%s and %s do not go together", x.Type, y.Type)
	}
	return unknownType
}

// bareVariableError reports the name of a variable where its value was needed.
func (b *modelBuilder) bareVariableError(e *typed.Expr) {
	name := b.model.Variables[e.Type.Variable].Decl.Name
	b.errorf(e.Pos, "%s is a variable of each node; did you mean v.%s?", name, name)
}
