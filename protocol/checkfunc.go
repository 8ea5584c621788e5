package protocol

import (
	"fmt"
	"slices"
	"strings"

	"cleck/protocol/internal/syntax"
)

const (
	maxInlined   = 100_000_000 // operations in one declaration with every call inlined; cle-paper's rules have under 10,000
	maxHeight    = 50_000      // of that tree, which bounds the recursion of the evaluators
	maxCallDepth = 1_000       // definitions calling one another
	maxChecked   = 2_000_000   // expressions, counting a definition once for each way in which it is called
)

type functionKey struct {
	decl *syntax.Decl
	args string
}

// scope is the function being checked and the names bound in it, by slot.
type scope struct {
	*checker
	fn    *function
	bound []string
	types []typ
	depth int // of the expression being checked
}

// function checks a declaration for one list of argument types. The call is at pos.
func (c *checker) function(d *syntax.Decl, args []typ, pos syntax.Pos) *function {
	key := functionKey{d, fmt.Sprintf("%d", args)}
	if fn := c.functions[key]; fn != nil {
		return fn
	}
	fn := &function{decl: d, params: args, body: &expr{pos: pos}}
	if at := slices.Index(c.open, d); at >= 0 {
		var names []string
		for _, member := range c.open[at:] {
			names = append(names, member.Name)
		}
		c.errorf(pos, "a cycle of definitions: %s > %s", strings.Join(names, " > "), d.Name)
		c.functions[key] = fn
		return fn
	}
	if len(c.open) >= maxCallDepth {
		c.errorf(pos, "definitions call one another more than %d deep", maxCallDepth)
		return fn
	}
	if c.checked > maxChecked {
		c.errorf(syntax.Pos{File: c.files[len(c.files)-1]}, "the model is too large: more than %d expressions to check", maxChecked)
		return fn
	}
	c.open = append(c.open, d)
	s := &scope{checker: c, fn: fn}
	for i, t := range args {
		name := "v"
		if d.Params != nil {
			name = d.Params[i]
		}
		if slices.Contains(s.bound, name) {
			c.errorf(d.Pos, "%s has two arguments named %s", d.Name, name)
		}
		s.bind(name, t)
	}
	if d.Expr != nil {
		fn.body = s.expr(d.Expr)
	} else {
		fn.stmts = s.stmts(d.Body)
	}
	c.open = c.open[:len(c.open)-1]
	if fn.size > maxInlined || fn.height > maxHeight {
		c.errorf(d.Pos, "%s is too large after inlining: the limit is %d operations, %d deep", d.Name, maxInlined, maxHeight)
		fn.size, fn.height = 0, 0
	}
	if d.Kind == "def" && fn.body.typ.kind == boolKind && !slices.Contains(args, typ{}) {
		c.conditions[d] = append(c.conditions[d], fn)
	}
	c.functions[key] = fn
	return fn
}

func (s *scope) bind(name string, t typ) int {
	s.bound, s.types = append(s.bound, name), append(s.types, t)
	s.fn.slots = max(s.fn.slots, len(s.bound))
	return len(s.bound) - 1
}

func (s *scope) unbind() { s.bound, s.types = s.bound[:len(s.bound)-1], s.types[:len(s.types)-1] }

// local finds the slot of the innermost binding of a name, or -1.
func (s *scope) local(name string) int {
	for slot, bound := range slices.Backward(s.bound) {
		if bound == name {
			return slot
		}
	}
	return -1
}

func (s *scope) note(e effect, pos *syntax.Pos) {
	if s.fn.effects[e] == nil {
		s.fn.effects[e] = pos
	}
}

// call checks a use of a definition or a command.
func (s *scope) call(d *syntax.Decl, e *syntax.Expr) *expr {
	args := s.exprs(e.Args)
	if len(args) != len(d.Params) {
		return s.fail(e.Pos, "%s takes %s, not %d", d.Name, countArguments(len(d.Params)), len(args))
	}
	types := make([]typ, len(args))
	for i, arg := range args {
		types[i] = arg.typ
	}
	callee := s.function(d, types, e.Pos)
	s.use(s.fn.decl, d)
	s.fn.height = max(s.fn.height, s.depth+callee.height)
	if d.Kind == "param" {
		return &expr{op: opParam, typ: callee.body.typ, slot: s.paramSlot(d)}
	}
	s.fn.size += callee.size
	for which, pos := range callee.effects {
		s.note(effect(which), pos)
	}
	return &expr{op: opCall, typ: callee.body.typ, pos: e.Pos, args: args, callee: callee}
}

func countArguments(count int) string {
	if count == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", count)
}

func (s *scope) stmts(list []*syntax.Stmt) []*stmt {
	s.depth++
	defer func() { s.depth-- }()
	checked := make([]*stmt, len(list))
	for i, st := range list {
		s.fn.size++
		switch {
		case st.Cond != nil:
			checked[i] = &stmt{cond: s.typed(st.Cond, boolKind), then: s.stmts(st.Then), otherwise: s.stmts(st.Else)}
		case st.Targets != nil:
			checked[i] = s.assignment(st)
		case s.names[declKey{"command", st.Expr.Text}] != nil:
			checked[i] = &stmt{value: s.call(s.names[declKey{"command", st.Expr.Text}], st.Expr)}
		default:
			s.errorf(st.Pos, "unknown command %q%s", st.Expr.Text, s.hint(st.Expr.Text, "command"))
		}
	}
	return checked
}

func (s *scope) assignment(st *syntax.Stmt) *stmt {
	checked := &stmt{pos: st.Pos, value: s.expr(st.Expr)}
	given := checked.value.typ
	if len(st.Targets) > 1 {
		if _, ok := unify(given, typ{kind: tupleKind, arity: len(st.Targets)}); !ok || given.kind == nilKind {
			s.errorf(checked.value.pos, "%d variables cannot take %s", len(st.Targets), given)
		}
		given = typ{kind: intKind}
	}
	for _, target := range st.Targets {
		if target.Form != syntax.Name {
			s.errorf(target.Pos, "expected the name of a variable")
			continue
		}
		slot, known := s.variableNamed(target.Text, target.Pos)
		if !known {
			continue
		}
		if _, ok := unify(given, s.variables[slot].typ); !ok {
			s.errorf(checked.value.pos, "%s holds %s, not %s", target.Text, s.variables[slot].typ, given)
		}
		checked.targets = append(checked.targets, slot)
	}
	return checked
}

// variableNamed resolves a variable, or an argument that stands for one.
func (s *scope) variableNamed(name string, pos syntax.Pos) (slot int, known bool) {
	local := s.local(name)
	if local >= 0 && s.types[local].kind == variableKind {
		name = s.Variables[s.types[local].variable]
	}
	if local >= 0 && s.types[local].kind == unknownKind {
		return 0, false
	}
	if slot, known = s.variable[name]; !known {
		s.errorf(pos, "unknown variable %q%s", name, s.hint(name, "var", builtinFields...))
		return 0, false
	}
	s.use(s.fn.decl, s.variables[slot].decl)
	return slot, true
}
