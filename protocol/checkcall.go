package protocol

import (
	"maps"
	"slices"

	"cleck/internal/base/spell"
	"cleck/protocol/internal/syntax"
)

type builtin struct {
	op     opcode
	result kind
	params []kind
}

var builtins = map[string]builtin{
	"N":       {opNeighbours, setKind, []kind{nodeKind}},
	"size":    {opCardinality, intKind, []kind{setKind}},
	"abs":     {opAbs, intKind, []kind{intKind}},
	"bits":    {opBits, intKind, []kind{intKind}},
	"pow2":    {opPow2, intKind, []kind{intKind}},
	"Bit":     {opBit, intKind, []kind{intKind, intKind}},
	"port":    {opPort, intKind, []kind{nodeKind, nodeKind}},
	"via":     {opVia, nodeKind, []kind{nodeKind, intKind}},
	"walk":    {opWalk, nodeKind, []kind{nodeKind, variableKind, intKind}},
	"enabled": {opEnabled, boolKind, []kind{nodeKind}},
}

var binders = map[string]builtin{
	"forall": {opForall, boolKind, []kind{boolKind}},
	"exists": {opExists, boolKind, []kind{boolKind}},
	"count":  {opCount, intKind, []kind{boolKind}},
	"sum":    {opSum, intKind, []kind{intKind}},
	"min":    {opMinOver, intKind, []kind{intKind}},
	"max":    {opMaxOver, intKind, []kind{intKind}},
	"{":      {opFilter, setKind, []kind{boolKind}},
}

// apply checks a call. A definition hides a built-in function of its name, so adding one breaks no model.
func (s *scope) apply(e *syntax.Expr) *expr {
	if d := s.names[declKey{"def", e.Text}]; d != nil {
		return s.call(d, e)
	}
	b, known := builtins[e.Text]
	switch _, binds := binders[e.Text]; {
	case e.Text == "min" && len(e.Args) > 0:
		return s.uniform(opMin, intType, intKind, e.Args...)
	case e.Text == "max" && len(e.Args) > 0:
		return s.uniform(opMax, intType, intKind, e.Args...)
	case binds:
		return s.fail(e.Pos, "write %s(u in SET: …)", e.Text)
	case !known:
		names := slices.AppendSeq(slices.Collect(maps.Keys(builtins)), maps.Keys(binders))
		return s.fail(e.Pos, "unknown definition %q%s", e.Text, s.hint(e.Text, "def", names...))
	case len(e.Args) != len(b.params):
		return s.fail(e.Pos, "%s takes %s, not %d", e.Text, countArguments(len(b.params)), len(e.Args))
	}
	checked := &expr{op: b.op, typ: typ{kind: b.result}, args: s.exprs(e.Args)}
	args := checked.args
	if b.op == opBit && args[1].typ.kind == nodeKind {
		if args[1].typ.reach == far {
			s.note(readsFar, &e.Pos)
		}
		args[1] = &expr{op: opID, typ: intType, pos: args[1].pos, args: []*expr{args[1]}}
	}
	for i, want := range b.params {
		s.expect(args[i], want)
	}
	switch b.op {
	case opNeighbours, opVia:
		checked.typ = args[0].typ.beside(b.result)
	case opWalk:
		if name := args[1]; name.typ.kind == variableKind && s.variables[name.typ.variable].typ.kind != nodeKind {
			s.errorf(name.pos, "%s is not a pointer", s.Variables[name.typ.variable])
		}
		checked.typ.reach, checked.slot, checked.args = far, args[1].typ.variable, []*expr{args[0], args[2]}
		fallthrough
	case opEnabled:
		s.note(readsState, &e.Pos)
		s.note(usesGlobal, &e.Pos)
	}
	return checked
}

func (s *scope) binder(e *syntax.Expr) *expr {
	b, known := binders[e.Text]
	if !known {
		return s.fail(e.Pos, "%v", spell.Unknown("quantifier", e.Text, []string{"forall", "exists", "count", "sum", "min", "max"}))
	}
	var set *expr
	member := intType
	if over := e.Args[0]; isRange(over) && b.op != opFilter {
		set = s.uniform(opRange, typ{}, intKind, over.Args...)
		set.pos = over.Pos
	} else {
		set = s.typed(over, setKind)
		member = typ{kind: nodeKind, reach: set.typ.reach}
	}
	slot := s.bind(e.Bound, member)
	body := s.typed(e.Args[1], b.params[0])
	s.unbind()
	checked := &expr{op: b.op, typ: typ{kind: b.result}, slot: slot, args: []*expr{set, body}}
	if b.op == opFilter {
		checked.typ.reach = member.reach
	}
	return checked
}
