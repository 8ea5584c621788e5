package protocol

import (
	"cmp"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"cleck/internal/base/spell"
	"cleck/protocol/internal/syntax"
)

const (
	maxErrors = 20
	maxRules  = 10_000 // the explicit engine counts the moves of a node in 16 bits
)

// checker resolves names and types. It goes on after an error, so that one run reports them all.
type checker struct {
	*Model
	files     []*syntax.File
	names     map[declKey]*syntax.Decl
	variable  map[string]int
	symbol    map[string]int
	functions map[functionKey]*function
	open      []*syntax.Decl // the declarations being checked, outermost first
	defining  *syntax.Decl   // owns the expressions that stand outside every definition
	checked   int            // expressions so far
	oriented  bool
	errs      map[syntax.Pos]*syntax.Error
}

type declKey struct{ space, name string }

func keyOf(kind, name string) declKey {
	switch kind {
	case "param", "def", "predicate":
		return declKey{"def", name}
	case "protocol", "extends", "ring", "fairness":
		return declKey{kind, ""}
	}
	return declKey{kind, name}
}

func check(files []*syntax.File) (*Model, error) {
	c := &checker{
		Model: &Model{Fairness: NoFairness, Rotates: true, Mirrors: true, uses: map[*syntax.Decl][]*syntax.Decl{}, conditions: map[*syntax.Decl][]*function{}},
		files: files,
		names: map[declKey]*syntax.Decl{}, variable: map[string]int{}, symbol: map[string]int{},
		functions: map[functionKey]*function{}, errs: map[syntax.Pos]*syntax.Error{},
	}
	for _, file := range files {
		c.merge(file)
	}
	for _, d := range c.decls {
		c.declare(d)
	}
	for _, d := range c.decls {
		c.define(d)
	}
	for _, d := range c.decls {
		if d.Kind == "def" || d.Kind == "command" {
			c.function(d, make([]typ, len(d.Params)), d.Pos)
		}
	}
	if len(c.variables) == 0 && len(c.errs) == 0 {
		c.errorf(syntax.Pos{File: files[len(files)-1]}, "a model needs at least one variable, such as: var x : 0..1")
	}
	if len(c.errs) > 0 {
		return nil, c.report()
	}
	return c.Model, nil
}

func (c *checker) errorf(pos syntax.Pos, format string, args ...any) {
	if c.errs[pos] == nil && len(c.errs) < maxErrors {
		c.errs[pos] = syntax.Errorf(pos, format, args...)
	}
}

func (c *checker) report() error {
	var errs []error
	for _, pos := range slices.SortedFunc(maps.Keys(c.errs), func(a, b syntax.Pos) int {
		return cmp.Or(slices.Index(c.files, a.File)-slices.Index(c.files, b.File), a.Offset-b.Offset)
	}) {
		errs = append(errs, c.errs[pos])
	}
	return errors.Join(errs...)
}

// merge lays a file's declarations over those that it inherits.
func (c *checker) merge(file *syntax.File) {
	base := filepath.Base(file.Name)
	c.Name = strings.TrimSuffix(base, ".ring")
	c.Sources = append(c.Sources, Source{base, file.Text})
	for _, d := range file.Decls {
		key := keyOf(d.Kind, d.Name)
		if d.Kind == "drop" {
			key = keyOf(d.Form, d.Name)
		}
		old := c.names[key]
		switch {
		case d.Kind == "drop" && old == nil:
			c.errorf(d.Pos, "there is no %s %q to drop%s", d.Form, d.Name, c.hint(d.Name, key.space))
			continue
		case d.Kind == "drop":
			delete(c.names, key)
			c.decls = slices.DeleteFunc(c.decls, func(other *syntax.Decl) bool { return other == old })
			continue
		case old == nil:
			c.decls = append(c.decls, d)
		case old.Pos.File == file:
			c.errorf(d.Pos, "%s is already declared at %s", strings.TrimSpace(d.Kind+" "+key.name), old.Pos)
			continue
		default:
			c.decls[slices.Index(c.decls, old)] = d
		}
		c.names[key] = d
		if d.Kind == "protocol" {
			c.Name = d.Name
		}
	}
}

// hint suggests a declared name of one name space, or one of the extra names.
func (c *checker) hint(name, space string, extra ...string) string {
	if len(c.errs) >= maxErrors {
		return ""
	}
	for key := range c.names {
		if key.space == space {
			extra = append(extra, key.name)
		}
	}
	return spell.Hint(name, extra)
}

// declare handles what expressions need to know before they are checked.
func (c *checker) declare(d *syntax.Decl) {
	switch d.Kind {
	case "ring":
		if c.oriented = d.Name == "oriented"; !c.oriented && d.Name != "unoriented" {
			c.errorf(d.Pos, "%v", spell.Unknown("kind of ring", d.Name, []string{"oriented", "unoriented"}))
		}
	case "fairness":
		var err error
		if c.Fairness, err = ParseFairness(d.Name); err != nil {
			c.errorf(d.Pos, "%v", err)
		}
	case "var":
		c.declareVariable(d)
	case "param", "def", "predicate":
		if slices.Contains(builtinValues, d.Name) {
			c.errorf(d.Pos, "%q is built in; choose another name", d.Name)
		}
		if d.Kind == "param" {
			c.params = append(c.params, &function{decl: d})
		}
	}
}

var actingNode = []typ{{kind: nodeKind}}

func (c *checker) define(d *syntax.Decl) {
	switch c.defining = d; d.Kind {
	case "param":
		fn := c.function(d, nil, d.Pos)
		c.requireConstant(fn, "a parameter")
		if k := fn.body.typ.kind; k != boolKind {
			c.expect(fn.body, intKind)
		}
		c.params[c.paramSlot(d)] = fn
	case "var":
		c.defineDomain(&c.variables[c.variable[d.Name]])
	case "predicate":
		c.predicate(d)
	case "rule":
		fn := c.function(d, actingNode, d.Pos)
		c.forbid(fn, readsFar, "rule %s may read beyond its neighbours here", d.Name)
		c.forbid(fn, usesGlobal, "only a predicate may use this, and rule %s does", d.Name)
		if !c.oriented {
			c.forbid(fn, usesSides, `rule %s uses this, which needs "ring oriented"`, d.Name)
			c.forbid(fn, usesIndex, `rule %s uses this, which needs "ring oriented"`, d.Name)
		}
		if len(c.rules) == maxRules {
			c.errorf(d.Pos, "a model has at most %d rules", maxRules)
		}
		c.Rules, c.rules = append(c.Rules, d.Name), append(c.rules, fn)
	case "start":
		if d.Name == "all" {
			c.errorf(d.Pos, `"all" is the scope of all configurations; choose another name`)
		}
		fn := c.function(d, actingNode, d.Pos)
		c.requireConstant(fn, "start "+d.Name)
		c.Starts, c.starts = append(c.Starts, d.Name), append(c.starts, fn)
	case "claim":
		c.Claims = append(c.Claims, c.claim(d))
	case "arrow":
		c.arrows = append(c.arrows, c.mark(d, nodeKind))
	case "badge":
		c.badges = append(c.badges, c.mark(d, boolKind))
	}
}

func (c *checker) paramSlot(d *syntax.Decl) int {
	return slices.IndexFunc(c.params, func(fn *function) bool { return fn.decl == d })
}

func (c *checker) mark(d *syntax.Decl, want kind) *function {
	fn := c.function(d, actingNode, d.Pos)
	c.expect(fn.body, want)
	return fn
}

func (c *checker) forbid(fn *function, e effect, format, name string) {
	if pos := fn.effects[e]; pos != nil {
		c.errorf(*pos, format, name)
	}
}

func (c *checker) requireConstant(fn *function, what string) {
	c.forbid(fn, readsState, "%s cannot read the configuration", what)
}

const anonymousKind = "expression"

// use records that one declaration names another.
func (c *checker) use(user, used *syntax.Decl) {
	if user.Kind == anonymousKind {
		user = c.defining
	}
	if !slices.Contains(c.uses[user], used) {
		c.uses[user] = append(c.uses[user], used)
	}
}

// anonymous checks an expression that stands outside every definition.
func (c *checker) anonymous(e *syntax.Expr, want kind) *function {
	fn := c.function(&syntax.Decl{Pos: e.Pos, Kind: anonymousKind, Name: e.String(), Expr: e}, nil, e.Pos)
	c.expect(fn.body, want)
	return fn
}

// predicate returns the one Condition that stands for a named predicate, and lists it in order of declaration.
func (c *checker) predicate(d *syntax.Decl) *Condition {
	if c.Predicates == nil {
		for _, other := range c.decls {
			if other.Kind == "predicate" {
				fn := c.function(other, nil, other.Pos)
				c.expect(fn.body, boolKind)
				c.Predicates = append(c.Predicates, &Condition{other.Name, fn})
			}
		}
	}
	return c.Predicates[slices.IndexFunc(c.Predicates, func(p *Condition) bool { return p.fn.decl == d })]
}

func (c *checker) condition(e *syntax.Expr) *Condition {
	if d := c.names[declKey{"def", e.Text}]; e.Form == syntax.Name && d != nil && d.Kind == "predicate" {
		c.use(c.defining, d)
		return c.predicate(d)
	}
	return &Condition{e.String(), c.anonymous(e, boolKind)}
}

func (c *checker) claim(d *syntax.Decl) *Claim {
	claim := &Claim{Name: d.Name, P: c.condition(d.Expr)}
	switch d.Form {
	case "closed":
		claim.Form, claim.Statement = Closed, "closed "+claim.P.Text
	case "always":
		claim.Form, claim.Statement = Always, "always "+claim.P.Text
	case "eventually":
		claim.Form, claim.Statement = EventuallyAlways, "eventually always "+claim.P.Text
	default:
		claim.Form, claim.Q = LeadsTo, c.condition(d.Goal)
		claim.Statement = claim.P.Text + " leadsto " + claim.Q.Text
	}
	if d.Bound != nil {
		claim.Form, claim.bound = WithinRounds, c.anonymous(d.Bound, intKind)
		if d.Unit == "steps" {
			claim.Form = WithinSteps
		}
		c.requireConstant(claim.bound, "a bound")
		claim.Statement += " within " + d.Bound.String() + " " + d.Unit
	}
	return claim
}
