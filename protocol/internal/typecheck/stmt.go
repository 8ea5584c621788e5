package typecheck

import (
	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

func (f *bodyBuilder) stmts(list []*syntax.Stmt) []*typed.Stmt {
	f.depth++
	stmts := make([]*typed.Stmt, len(list))
	for i, s := range list {
		stmts[i] = f.stmt(s)
	}
	f.depth--
	return stmts
}

func (f *bodyBuilder) stmt(s *syntax.Stmt) *typed.Stmt {
	f.fn.inlinedSize++
	stmt := &typed.Stmt{Form: s.Form, Pos: s.Pos}
	switch s.Form {
	case syntax.Conditional:
		stmt.Cond = f.exprOfKind(s.Cond, typed.BoolKind)
		stmt.Then = f.stmts(s.Then)
		stmt.Else = f.stmts(s.Else)
	case syntax.Assignment:
		stmt.Value = f.expr(s.Expr)
		stmt.Targets = f.targets(s.Targets, stmt.Value)
	case syntax.CommandCall:
		stmt.Call = f.commandCall(s.Expr)
	}
	return stmt
}

func (f *bodyBuilder) commandCall(e *syntax.Expr) *typed.Expr {
	command := f.outer.declared[qualify(syntax.CommandDecl, e.Text)]
	if command == nil {
		return f.fail(e.Pos, "unknown command %q%s", e.Text, f.outer.hint(e.Text, syntax.CommandDecl))
	}
	return f.callDeclared(command, e)
}

// targets resolves the variables on the left of an assignment, and checks that they can take the value.
func (f *bodyBuilder) targets(names []*syntax.Expr, value *typed.Expr) []int {
	b := f.outer
	assigned := value.Type // to each variable
	if len(names) > 1 {
		_, isTuple := unify(value.Type, typed.Type{Kind: typed.TupleKind, Arity: len(names)})
		if !isTuple || value.Type.Kind == typed.NilKind {
			b.errorf(value.Pos, "%d variables cannot take %s", len(names), value.Type)
		}
		assigned = intType
	}
	var variables []int
	for _, name := range names {
		if name.Form != syntax.Name {
			b.errorf(name.Pos, "expected the name of a variable")
			continue
		}
		variable, found := f.findVariable(name.Text, name.Pos)
		if !found {
			continue
		}
		held := b.model.Variables[variable].Type
		if _, compatible := unify(assigned, held); !compatible {
			b.errorf(value.Pos, "%s holds %s, not %s", name.Text, held, assigned)
		}
		variables = append(variables, variable)
	}
	return variables
}
