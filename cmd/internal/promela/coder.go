package promela

import (
	"fmt"
	"slices"
	"strings"

	"cleck/protocol/ir"
)

const (
	maxInline     = 100 // characters of an expression, beyond which it gets a temporary
	maxStatements = 500 // in a d_step; SPIN refuses about 2,000
)

// assignment gives a target the value of the first case that applies.
type assignment struct {
	target    string
	cases     []choice
	otherwise string
}

// choice applies always where its condition is empty.
type choice struct {
	condition string
	value     ir.Ref
}

func plain(target string, value ir.Ref) assignment {
	return assignment{target: target, cases: []choice{{"", value}}}
}

type table struct {
	Name    string
	Entries []int64
}

// coder turns terms into Promela expressions.
type coder struct {
	program *ir.Program
	export  *export
	tables  map[int32]string
}

// block returns the statements that carry out some assignments. A term in use twice is computed once.
func (c *coder) block(assignments []assignment) []string {
	var roots []ir.Ref
	uses := map[ir.Ref]int{}
	for _, a := range assignments {
		for _, choice := range a.cases {
			roots = append(roots, choice.value)
			uses[choice.value]++
		}
	}
	terms := c.program.Reachable(roots...)
	for _, r := range terms {
		for _, operand := range c.program.Term(r).Operands() {
			uses[operand]++
		}
	}
	var statements []string
	texts := map[ir.Ref]string{}
	for _, r := range terms {
		t := c.program.Term(r)
		if texts[r] = c.expression(t, texts); t.Op.Arity() > 0 && (uses[r] > 1 || len(texts[r]) > maxInline) {
			temporary := fmt.Sprintf("tmp[%d]", len(statements))
			statements, texts[r] = append(statements, temporary+" = "+texts[r]), temporary
		}
	}
	c.export.Temporaries = max(c.export.Temporaries, len(statements), 1)
	for _, a := range assignments {
		value := a.otherwise
		for _, choice := range slices.Backward(a.cases) {
			if len(value) > maxInline {
				statements, value = append(statements, a.target+" = "+value), a.target
			}
			if choice.condition == "" {
				value = texts[choice.value]
			} else {
				value = fmt.Sprintf("(%s -> %s : %s)", choice.condition, texts[choice.value], value)
			}
		}
		statements = append(statements, a.target+" = "+value)
	}
	return statements
}

var operators = map[ir.Op]string{
	ir.And: "&&", ir.Or: "||", ir.Eq: "==", ir.Less: "<", ir.Add: "+", ir.Sub: "-", ir.Mul: "*", ir.Div: "/", ir.Mod: "%",
}

func (c *coder) expression(t *ir.Term, texts map[ir.Ref]string) string {
	a, b := texts[t.Args[0]], texts[t.Args[1]]
	switch t.Op {
	case ir.Const:
		return number(t.Lo)
	case ir.Var:
		return c.export.Slots[t.Aux].Name
	case ir.Table:
		return c.lookUp(t, a)
	case ir.Not:
		return "(!" + a + ")"
	case ir.Ite:
		return fmt.Sprintf("(%s -> %s : %s)", a, b, texts[t.Args[2]])
	case ir.Div, ir.Mod:
		if c.program.Term(t.Args[0]).Lo < 0 || c.program.Term(t.Args[1]).Lo <= 0 {
			return fmt.Sprintf("%s(%s, %s)", strings.ToUpper(t.Op.String()), a, b)
		}
	}
	return fmt.Sprintf("(%s %s %s)", a, operators[t.Op], b)
}

func number(x int64) string {
	if x < 0 {
		return fmt.Sprintf("(%d)", x)
	}
	return fmt.Sprint(x)
}

// lookUp writes a table that singles out one value as a comparison, and any other as an array.
func (c *coder) lookUp(t *ir.Term, operand string) string {
	entries, lo := c.program.Entries(t), c.program.Term(t.Args[0]).Lo
	for odd, operator := range []string{"!=", "=="} {
		if at := slices.Index(entries, int64(odd)); t.Lo == 0 && t.Hi == 1 && !slices.Contains(entries[at+1:], int64(odd)) {
			return fmt.Sprintf("(%s %s %s)", operand, operator, number(lo+int64(at)))
		}
	}
	floor := min(t.Lo, 0) // SPIN takes no negative number in an initializer
	if c.tables[t.Aux] == "" {
		c.tables[t.Aux] = fmt.Sprint("table", len(c.tables))
		raised := slices.Clone(entries)
		for i := range raised {
			raised[i] -= floor
		}
		c.export.Tables = append(c.export.Tables, table{c.tables[t.Aux], raised})
	}
	if lo != 0 {
		operand += " - " + number(lo)
	}
	if floor < 0 {
		return fmt.Sprintf("(%s[%s] - %d)", c.tables[t.Aux], operand, -floor)
	}
	return fmt.Sprintf("%s[%s]", c.tables[t.Aux], operand)
}

func pieces(statements []string) [][]string {
	return slices.Collect(slices.Chunk(statements, maxStatements))
}
