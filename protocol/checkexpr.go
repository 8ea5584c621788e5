package protocol

import (
	"fmt"
	"slices"

	"cleck/protocol/internal/syntax"
)

var (
	intType  = typ{kind: intKind}
	boolType = typ{kind: boolKind}

	builtinValues = []string{"true", "false", "nil", "n", "V"}
	builtinFields = []string{"id", "index", "left", "right"}
)

func (t typ) String() string {
	if t.kind == tupleKind && t.arity > 0 {
		return fmt.Sprintf("a tuple of %d", t.arity)
	}
	return kindNames[t.kind]
}

// unify finds the type of a value that is either an a or a b.
func unify(a, b typ) (typ, bool) {
	switch {
	case a.kind == unknownKind || b.kind == unknownKind:
		return typ{}, true
	case a.kind == variableKind || b.kind == variableKind:
		return typ{}, false
	case a.kind == nilKind:
		return b, b.kind != setKind
	case b.kind == nilKind:
		return a, a.kind != setKind
	}
	a.reach = max(a.reach, b.reach)
	return a, a.kind == b.kind && a.arity == b.arity
}

// beside is the type of a node or set one hop further than t.
func (t typ) beside(k kind) typ { return typ{kind: k, reach: min(t.reach+1, far)} }

func (s *scope) fail(pos syntax.Pos, format string, args ...any) *expr {
	s.errorf(pos, format, args...)
	return &expr{pos: pos}
}

// expect accepts ⊥ in place of any single value, since a definition may be called with it.
func (c *checker) expect(e *expr, want kind) {
	switch k := e.typ.kind; {
	case k == want || k == unknownKind || k == nilKind && want != setKind && want != variableKind:
	case k == variableKind:
		name := c.Variables[e.typ.variable]
		c.errorf(e.pos, "%s is a variable of each node; did you mean v.%s?", name, name)
	default:
		c.errorf(e.pos, "expected %s, found %s", kindNames[want], e.typ)
	}
}

func (s *scope) typed(e *syntax.Expr, want kind) *expr {
	checked := s.expr(e)
	s.expect(checked, want)
	return checked
}

func (s *scope) exprs(list []*syntax.Expr) []*expr {
	checked := make([]*expr, len(list))
	for i, e := range list {
		checked[i] = s.expr(e)
	}
	return checked
}

// uniform checks an operation whose operands are all of one kind.
func (s *scope) uniform(op opcode, result typ, operand kind, list ...*syntax.Expr) *expr {
	checked := &expr{op: op, typ: result}
	for _, e := range list {
		checked.args = append(checked.args, s.typed(e, operand))
	}
	return checked
}

func (s *scope) expr(e *syntax.Expr) *expr {
	s.checked++
	s.fn.size++
	s.depth++
	s.fn.height = max(s.fn.height, s.depth)
	var checked *expr
	switch e.Form {
	case syntax.Number:
		checked = &expr{op: opConst, typ: intType, value: e.Int}
	case syntax.Name:
		checked = s.name(e)
	case syntax.Operator:
		checked = s.operator(e)
	case syntax.Field:
		checked = s.field(e)
	case syntax.Call:
		checked = s.apply(e)
	case syntax.Binder:
		checked = s.binder(e)
	case syntax.Tuple:
		checked = s.uniform(opTuple, typ{kind: tupleKind, arity: len(e.Args)}, intKind, e.Args...)
	case syntax.Set:
		checked = s.uniform(opSetOf, typ{kind: setKind}, nodeKind, e.Args...)
		for _, member := range checked.args {
			checked.typ.reach = max(checked.typ.reach, member.typ.reach)
		}
	}
	s.depth--
	checked.pos = e.Pos
	return checked
}

func (s *scope) name(e *syntax.Expr) *expr {
	if slot := s.local(e.Text); slot >= 0 {
		return &expr{op: opLocal, typ: s.types[slot], slot: slot}
	}
	switch e.Text {
	case "true":
		return &expr{op: opConst, typ: boolType, value: 1}
	case "false":
		return &expr{op: opConst, typ: boolType}
	case "nil":
		return &expr{op: opNil, typ: typ{kind: nilKind}}
	case "n":
		return &expr{op: opSize, typ: intType}
	case "V":
		return &expr{op: opAllNodes, typ: typ{kind: setKind, reach: far}}
	}
	slot, isVariable := s.variable[e.Text]
	if d := s.names[declKey{"def", e.Text}]; d != nil && (len(d.Params) == 0 || !isVariable) {
		return s.call(d, e)
	}
	if symbol, known := s.symbol[e.Text]; known {
		return &expr{op: opConst, typ: typ{kind: enumKind}, value: int64(symbol)}
	}
	if isVariable {
		return &expr{op: opConst, typ: typ{kind: variableKind, variable: slot}}
	}
	return s.fail(e.Pos, "unknown name %q%s", e.Text, s.hint(e.Text, "def", slices.Concat(s.bound, s.symbols, builtinValues)...))
}

func (s *scope) field(e *syntax.Expr) *expr {
	node := s.typed(e.Args[0], nodeKind)
	if node.typ.reach == far {
		s.note(readsFar, &e.Pos)
	}
	checked := &expr{typ: intType, args: []*expr{node}}
	switch e.Text {
	case "id":
		checked.op = opID
	case "index":
		s.note(usesIndex, &e.Pos)
		checked.op, s.Rotates, s.Mirrors = opIndex, false, false
	case "left", "right":
		s.note(usesSides, &e.Pos)
		if checked.op, checked.typ, s.Mirrors = opLeft, node.typ.beside(nodeKind), false; e.Text == "right" {
			checked.op = opRight
		}
	default:
		slot, known := s.variableNamed(e.Text, e.Pos)
		if !known {
			return &expr{}
		}
		s.note(readsState, &e.Pos)
		if checked.op, checked.slot, checked.typ = opRead, slot, s.variables[slot].typ; checked.typ.kind == nodeKind {
			checked.typ = node.typ.beside(nodeKind)
		}
	}
	return checked
}

var (
	connectives   = map[string]opcode{"not": opNot, "and": opAnd, "or": opOr, "implies": opImplies}
	arithmetic    = map[string]opcode{"+": opAdd, "*": opMul, "div": opDiv, "mod": opMod}
	orderings     = map[string]opcode{"<": opLess, "<=": opLessEq, ">": opLess, ">=": opLessEq}
	setOperations = map[string]opcode{"union": opUnion, "inter": opInter}
)

func (s *scope) operator(e *syntax.Expr) *expr {
	switch e.Text {
	case "not", "and", "or", "implies":
		return s.uniform(connectives[e.Text], boolType, boolKind, e.Args...)
	case "+", "*", "div", "mod":
		return s.uniform(arithmetic[e.Text], intType, intKind, e.Args...)
	case "<", "<=":
		return s.uniform(orderings[e.Text], boolType, intKind, e.Args...)
	case ">", ">=":
		return s.uniform(orderings[e.Text], boolType, intKind, e.Args[1], e.Args[0])
	case "union", "inter":
		checked := s.uniform(setOperations[e.Text], typ{kind: setKind}, setKind, e.Args...)
		checked.typ.reach = max(checked.args[0].typ.reach, checked.args[1].typ.reach)
		return checked
	case "-":
		return s.minus(e)
	case "==", "!=":
		checked := &expr{op: opEq, typ: boolType, args: s.exprs(e.Args)}
		if s.common(e.Pos, checked.args[0], checked.args[1]); e.Text == "!=" {
			checked.op = opNe
		}
		return checked
	case "??":
		args := s.exprs(e.Args)
		return &expr{op: opDefault, typ: s.common(e.Pos, args[0], args[1]), args: args}
	case "if":
		args := s.exprs(e.Args)
		s.expect(args[0], boolKind)
		return &expr{op: opIf, typ: s.common(args[2].pos, args[1], args[2]), args: args}
	case "in":
		return s.membership(e, opAnyEq, opInRange, opInSet)
	case "notin":
		return s.membership(e, opAllNe, opNotInRange, opNotInSet)
	case "[":
		return s.component(e)
	case "|":
		return s.fail(e.Pos, `"|" joins the alternatives of a domain; did you mean "or", or ":" in a set?`)
	}
	return s.fail(e.Pos, `a range belongs after "in", or in a domain`)
}

// common checks that two expressions can be compared or chosen between.
func (s *scope) common(pos syntax.Pos, a, b *expr) typ {
	t, ok := unify(a.typ, b.typ)
	switch {
	case ok:
		return t
	case a.typ.kind == variableKind:
		s.expect(a, intKind)
	case b.typ.kind == variableKind:
		s.expect(b, intKind)
	default:
		s.errorf(pos, "%s and %s do not go together", a.typ, b.typ)
	}
	return typ{}
}

func (s *scope) minus(e *syntax.Expr) *expr {
	args := s.exprs(e.Args)
	if len(args) == 1 {
		args = []*expr{{op: opConst, typ: intType}, args[0]}
	}
	switch args[0].typ.kind {
	case unknownKind:
		return &expr{}
	case setKind:
		s.expect(args[1], setKind)
		return &expr{op: opMinus, typ: args[0].typ, args: args}
	}
	s.expect(args[0], intKind)
	s.expect(args[1], intKind)
	return &expr{op: opSub, typ: intType, args: args}
}

func (s *scope) membership(e *syntax.Expr, inList, inRange, inSet opcode) *expr {
	switch set := e.Args[1]; {
	case set.Form == syntax.Set:
		args := s.exprs(slices.Concat(e.Args[:1], set.Args))
		for _, member := range args[1:] {
			s.common(member.pos, args[0], member)
		}
		return &expr{op: inList, typ: boolType, args: args}
	case isRange(set):
		return s.uniform(inRange, boolType, intKind, e.Args[0], set.Args[0], set.Args[1])
	default:
		return &expr{op: inSet, typ: boolType, args: []*expr{s.typed(e.Args[0], nodeKind), s.typed(set, setKind)}}
	}
}

func (s *scope) component(e *syntax.Expr) *expr {
	tuple, index := s.typed(e.Args[0], tupleKind), e.Args[1]
	if index.Form != syntax.Number {
		return s.fail(index.Pos, "a component is chosen by a plain number")
	}
	if tuple.typ.kind == tupleKind && index.Int >= int64(tuple.typ.arity) {
		return s.fail(index.Pos, "%s has the components 0 to %d", tuple.typ, tuple.typ.arity-1)
	}
	return &expr{op: opComponent, typ: intType, args: []*expr{tuple}, slot: int(index.Int)}
}
