package protocol

import (
	"slices"

	"cleck/protocol/internal/syntax"
)

// alternativesOf splits a domain at each |, and an enumeration into its values.
func alternativesOf(e *syntax.Expr) (parts []*syntax.Expr, kinds []kind) {
	one := func(k kind) ([]*syntax.Expr, []kind) { return []*syntax.Expr{e}, []kind{k} }
	switch {
	case e.Form == syntax.Operator && e.Text == "|":
		parts, kinds = alternativesOf(e.Args[0])
		moreParts, moreKinds := alternativesOf(e.Args[1])
		return append(parts, moreParts...), append(kinds, moreKinds...)
	case e.Form == syntax.Set:
		for _, member := range e.Args {
			switch {
			case member.Form != syntax.Name:
				kinds = append(kinds, intKind)
			case member.Text == "nil":
				kinds = append(kinds, nilKind)
			default:
				kinds = append(kinds, enumKind)
			}
		}
		return slices.Clone(e.Args), kinds
	case e.Form == syntax.Tuple:
		return one(tupleKind)
	case e.Form == syntax.Name && e.Text == "nil":
		return one(nilKind)
	case e.Form == syntax.Name && e.Text == "bool":
		return one(boolKind)
	case e.Form == syntax.Name && e.Text == "port":
		return one(nodeKind)
	}
	return one(intKind)
}

// declareVariable finds a variable's type from the shape of its domain alone.
func (c *checker) declareVariable(d *syntax.Decl) {
	if slices.Contains(builtinFields, d.Name) {
		c.errorf(d.Pos, "every node has a built-in %q; choose another name", d.Name)
	}
	v := variable{decl: d}
	parts, kinds := alternativesOf(d.Expr)
	for i, part := range parts {
		spec, t := alternativeSpec{pos: part.Pos, kind: kinds[i]}, typ{kind: kinds[i]}
		switch t.kind {
		case enumKind:
			spec.symbol = c.declareSymbol(part)
		case tupleKind:
			t.arity = len(part.Args)
		}
		v.alternatives = append(v.alternatives, spec)
		if t.kind != nilKind && v.typ.kind == unknownKind {
			v.typ = t
		} else if t.kind != nilKind && t != v.typ {
			c.errorf(part.Pos, "a domain cannot mix %s with %s", v.typ, t)
		}
	}
	if v.typ.kind == unknownKind {
		c.errorf(d.Expr.Pos, "the domain of %s needs a value other than ⊥", d.Name)
	}
	c.variable[d.Name] = len(c.variables)
	c.Variables, c.variables = append(c.Variables, d.Name), append(c.variables, v)
}

func (c *checker) declareSymbol(name *syntax.Expr) int {
	if c.names[declKey{"def", name.Text}] != nil || slices.Contains(builtinValues, name.Text) {
		c.errorf(name.Pos, "%q already names something else, so it cannot be an enumeration value", name.Text)
	}
	if _, known := c.symbol[name.Text]; !known {
		c.symbol[name.Text] = len(c.symbols)
		c.symbols = append(c.symbols, name.Text)
	}
	return c.symbol[name.Text]
}

func (c *checker) defineDomain(v *variable) {
	parts, _ := alternativesOf(v.decl.Expr)
	for i, part := range parts {
		switch spec := &v.alternatives[i]; spec.kind {
		case intKind:
			spec.bounds = [][2]*function{c.bounds(part)}
		case tupleKind:
			for _, component := range part.Args {
				spec.bounds = append(spec.bounds, c.bounds(component))
			}
		}
	}
}

func (c *checker) bounds(e *syntax.Expr) (bounds [2]*function) {
	ends := []*syntax.Expr{e, e}
	if isRange(e) {
		ends = e.Args
	}
	for i, end := range ends {
		bounds[i] = c.anonymous(end, intKind)
		c.requireConstant(bounds[i], "a domain")
	}
	return bounds
}

func isRange(e *syntax.Expr) bool { return e.Form == syntax.Operator && e.Text == ".." }
