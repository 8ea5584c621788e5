package syntax

import (
	"fmt"
	"strconv"

	"github.com/alecthomas/participle/v2/lexer"
)

const (
	notLevel     = 5
	compareLevel = 6
	negateLevel  = 11
)

var levels = map[string]int{
	"|": 1, "implies": 2, "or": 3, "and": 4,
	"==": compareLevel, "!=": compareLevel, "<": compareLevel, "<=": compareLevel, ">": compareLevel, ">=": compareLevel,
	"in": compareLevel, "notin": compareLevel,
	"??": 7, "..": 8, "+": 9, "-": 9, "union": 9, "*": 10, "div": 10, "mod": 10, "inter": 10,
}

// MaxDepth bounds the height of an expression's tree, and with it the recursion of everything that walks one.
const MaxDepth = 10_000

// chain is a flat list of operands and operators, part of which has been grouped.
type chain struct {
	*builder
	operand *operandSyntax
	prefix  int // how many of the operand's prefixes are used up
	rest    []*infixSyntax
}

func (b *builder) expr(s *exprSyntax) *Expr {
	c := chain{builder: b, operand: s.First, rest: s.Rest}
	return c.group(0, 0)
}

// group reads an expression whose operators all bind at least as tightly as level.
func (c *chain) group(level, depth int) *Expr {
	var left *Expr
	if depth > MaxDepth {
		c.tooDeep(c.pos(c.operand.Pos))
		c.prefix, c.rest = len(c.operand.Prefixes), nil
	}
	if c.prefix < len(c.operand.Prefixes) {
		token := c.tokens[c.operand.Pos.Line+c.prefix]
		c.prefix++
		inner := negateLevel
		if token.Value == "not" {
			inner = max(level, notLevel)
		}
		left = c.operator(token.Value, token.Pos, c.group(inner, depth+1))
		left.Start = token.Pos.Offset
	} else {
		left = c.suffixed(c.operand)
	}
	for compared := false; len(c.rest) > 0 && levels[c.rest[0].Op] >= level; {
		infix := c.rest[0]
		c.operand, c.prefix, c.rest = infix.Operand, 0, c.rest[1:]
		if levels[infix.Op] == compareLevel && compared {
			c.fail(c.pos(infix.Pos), `comparisons do not chain; write "a < b and b < c"`)
		}
		compared = levels[infix.Op] == compareLevel
		inner := levels[infix.Op] + 1
		if infix.Op == "implies" {
			inner--
		}
		left = c.operator(infix.Op, infix.Pos, left, c.group(inner, depth+1))
	}
	return left
}

func (b *builder) tooDeep(pos Pos) {
	b.fail(pos, fmt.Sprintf("this expression is more than %d operators deep", MaxDepth))
}

func (b *builder) operator(op string, at lexer.Position, args ...*Expr) *Expr {
	return b.measured(&Expr{Pos: b.pos(at), Start: args[0].Start, End: args[len(args)-1].End, Form: Operator, Text: op, Args: args})
}

func (b *builder) measured(e *Expr) *Expr {
	for _, arg := range e.Args {
		e.depth = max(e.depth, arg.depth+1)
	}
	if e.depth > MaxDepth {
		b.tooDeep(e.Pos)
	}
	return e
}

// endBefore is the offset at which the token before a position ends.
func (b *builder) endBefore(next lexer.Position) int { return b.tokens[next.Line-1].Pos.Column }

func (b *builder) suffixed(s *operandSyntax) *Expr {
	e := b.atom(s.Atom)
	for _, suffix := range s.Suffixes {
		if suffix.Index != nil {
			e = b.operator("[", suffix.Pos, e, b.expr(suffix.Index))
		} else {
			e = b.operator(suffix.Field, b.tokens[suffix.Pos.Line+1].Pos, e)
			e.Form = Field
		}
		e.End = b.endBefore(suffix.EndPos)
	}
	return e
}

func (b *builder) atom(s *atomSyntax) *Expr {
	e := &Expr{Pos: b.pos(s.Pos), Text: s.Name}
	switch {
	case s.Call:
		b.list(e, Call, s.Args)
	case s.Name != "":
		e.Form = Name
	case s.Int != "":
		var err error
		if e.Int, err = strconv.ParseInt(s.Int, 10, 61); err != nil {
			b.fail(e.Pos, "this number is too large: integers stay below 2^60")
		}
	case s.Braces:
		e.Text = "{"
		b.list(e, Set, s.Members)
	case s.If != nil:
		e.Form, e.Text, e.Args = Operator, "if", []*Expr{b.expr(s.If[0]), b.expr(s.If[1]), b.expr(s.If[2])}
	case s.Group.Body != nil:
		b.fail(e.Pos, "this bracket needs a quantifier before it, such as forall")
	case len(s.Group.Items) == 1:
		e = b.expr(s.Group.Items[0])
	default:
		b.list(e, Tuple, s.Group)
	}
	e.Start, e.End = s.Pos.Offset, b.endBefore(s.EndPos)
	return b.measured(e)
}

// list fills in the arguments of e, which becomes a Binder where they have the form "u in S: body".
func (b *builder) list(e *Expr, form Form, s *listSyntax) {
	e.Form = form
	if s == nil {
		return
	}
	for _, item := range s.Items {
		e.Args = append(e.Args, b.expr(item))
	}
	if s.Body == nil {
		return
	}
	head := e.Args[0]
	if len(e.Args) > 1 || head.Form != Operator || head.Text != "in" || head.Args[0].Form != Name {
		b.fail(head.Pos, `expected "NAME in SET" before the colon`)
		return
	}
	e.Form, e.Bound, e.Args = Binder, head.Args[0].Text, []*Expr{head.Args[1], b.expr(s.Body)}
}
