// Package syntax turns the text of a .ring file into a tree. It resolves no name and knows no type.
// Symbols such as ∧ and ⊥ reach the tree in their ASCII spelling.
package syntax

import "strings"

// File is one parsed .ring file.
type File struct {
	Name, Text string
	Decls      []*Decl
}

// Pos is a byte offset in a file.
type Pos struct {
	File   *File
	Offset int
}

// Decl is a declaration. Kind is its keyword, and says which other fields are set.
type Decl struct {
	Pos    Pos // of the name
	Kind   string
	Name   string   // for protocol, extends, ring and fairness: the word or path after the keyword
	Params []string // def, command
	Expr   *Expr    // param, var, def, predicate, arrow, badge, and the P of a claim
	Body   []*Stmt  // command, start; for a rule, one conditional statement for each line
	Form   string   // claim: closed, always, leadsto or eventually; drop: the kind dropped
	Goal   *Expr    // the Q of leadsto
	Bound  *Expr    // within
	Unit   string   // rounds or steps
	Tokens string   // the declaration without comments and layout, to compare two versions
}

// Stmt is an assignment (Targets and Expr), a conditional (Cond, Then and Else) or a command's call (Expr alone).
type Stmt struct {
	Pos        Pos
	Targets    []*Expr
	Expr       *Expr
	Cond       *Expr
	Then, Else []*Stmt
}

// Form is the shape of an Expr.
type Form uint8

// The shapes, with the use that each makes of Text and Args.
const (
	Number   Form = iota // Int
	Name                 // Text; also true, false and nil
	Operator             // Text and one or two Args; "if" has three, and "[" is indexing
	Field                // Args[0].Text
	Call                 // Text(Args…)
	Binder               // Text(Bound in Args[0]: Args[1]); Text is "{" for a comprehension
	Tuple                // (Args…)
	Set                  // {Args…}
)

// Expr is an expression or a domain.
type Expr struct {
	Pos        Pos // where an error should point
	Start, End int // the extent in the file
	Form       Form
	Text       string
	Bound      string
	Int        int64
	Args       []*Expr
	depth      int
}

// String gives the expression as its author wrote it, on one line and without comments.
func (e *Expr) String() string {
	var words []string
	for line := range strings.Lines(e.Pos.File.Text[e.Start:e.End]) {
		code, _, _ := strings.Cut(line, "#")
		words = append(words, strings.Fields(code)...)
	}
	return strings.Join(words, " ")
}
