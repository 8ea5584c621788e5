package promela

import (
	"fmt"
	"slices"

	"cleck/protocol/ir"
)

var operators = map[ir.Op]string{
	ir.And:  "&&",
	ir.Or:   "||",
	ir.Eq:   "==",
	ir.Less: "<",
	ir.Add:  "+",
	ir.Sub:  "-",
	ir.Mul:  "*",
	ir.Div:  "/",
	ir.Mod:  "%",
}

// divisionMacros are defined in the template. C's own operators round towards 0, and trap on a zero divisor.
var divisionMacros = map[ir.Op]string{ir.Div: "DIV", ir.Mod: "MOD"}

// expression writes a term, given the texts of its operands.
func (t *translator) expression(term *ir.Term, texts map[ir.Ref]string) string {
	first, second := texts[term.Args[0]], texts[term.Args[1]]
	switch term.Op {
	case ir.Const:
		return literal(term.Lo)
	case ir.Var:
		return t.slots[term.Aux].Name
	case ir.Table:
		return t.tableLookup(term, first)
	case ir.Not:
		return "(!" + first + ")"
	case ir.Ite:
		return conditional(first, second, texts[term.Args[2]])
	case ir.Div, ir.Mod:
		dividend, divisor := t.program.Term(term.Args[0]), t.program.Term(term.Args[1])
		if dividend.Lo < 0 || divisor.Lo <= 0 {
			return fmt.Sprintf("%s(%s, %s)", divisionMacros[term.Op], first, second)
		}
	}
	return fmt.Sprintf("(%s %s %s)", first, operators[term.Op], second)
}

func conditional(condition, then, otherwise string) string {
	return fmt.Sprintf("(%s -> %s : %s)", condition, then, otherwise)
}

func literal(value int64) string {
	if value < 0 {
		return fmt.Sprintf("(%d)", value)
	}
	return fmt.Sprint(value)
}

// table is a constant array.
type table struct {
	Name    string
	Entries []int64
}

// tableLookup writes a Boolean table that singles out one value as a comparison, and any other as an array.
func (t *translator) tableLookup(term *ir.Term, operand string) string {
	entries := t.program.Entries(term)
	lowestOperand := t.program.Term(term.Args[0]).Lo // that of the first entry
	if term.Lo == 0 && term.Hi == 1 {
		if index, unique := uniqueIndex(entries, 0); unique {
			return fmt.Sprintf("(%s != %s)", operand, literal(lowestOperand+index))
		}
		if index, unique := uniqueIndex(entries, 1); unique {
			return fmt.Sprintf("(%s == %s)", operand, literal(lowestOperand+index))
		}
	}

	bias := max(-term.Lo, 0) // added to each entry, since SPIN takes no negative number in an initializer
	name := t.declareTable(term, bias)
	index := operand
	if lowestOperand != 0 {
		index += " - " + literal(lowestOperand)
	}
	if bias > 0 {
		return fmt.Sprintf("(%s[%s] - %d)", name, index, bias)
	}
	return fmt.Sprintf("%s[%s]", name, index)
}

// uniqueIndex finds a value that occurs exactly once.
func uniqueIndex(entries []int64, value int64) (index int64, unique bool) {
	first := slices.Index(entries, value)
	if first < 0 || slices.Contains(entries[first+1:], value) {
		return 0, false
	}
	return int64(first), true
}

// declareTable returns the name of a Table term's array, which it declares on first use.
func (t *translator) declareTable(term *ir.Term, bias int64) string {
	if name, declared := t.tableNames[term.Aux]; declared {
		return name
	}
	declaration := table{Name: fmt.Sprint("table", len(t.tables))}
	for _, entry := range t.program.Entries(term) {
		declaration.Entries = append(declaration.Entries, entry+bias)
	}
	t.tables = append(t.tables, declaration)
	t.tableNames[term.Aux] = declaration.Name
	return declaration.Name
}
