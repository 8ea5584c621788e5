// Package typed is a model after its names are resolved and its types checked: the typed tree.
//
// Package typecheck builds a Model. An Instance adds the constants that a ring gives it: the values of its parameters
// and the domains of its variables. Packages eval and lower each give the tree its meaning, and neither imports the
// other, so that tests can compare the two. For that reason this package holds only data: no operator is computed here.
//
// Nothing changes once it is built.
package typed

import "cleck/protocol/internal/syntax"

// MaxInt bounds the magnitude of every integer in a model.
const MaxInt = 1 << 60

// FairnessNames lists the kinds of fairness that a model may declare.
var FairnessNames = []string{"none", "node", "rule"}

// Model is a checked model. Each list is in order of declaration, and a thing's number is its index there.
type Model struct {
	Name     string
	Fairness string // one of FairnessNames

	Params     []*Function
	Variables  []*Variable
	Symbols    []string // the values of all enumerations
	Rules      []*Function
	Starts     []*Function
	Predicates []*Function
	Claims     []*Claim
	Arrows     []*Function
	Badges     []*Function

	Hints        []*Hint
	IgnoredHints []string // inherited ones that do not fit the model any more

	ReadsIndex bool // some expression reads a node's index
	ReadsSides bool // some expression reads a node's left or right

	// Decls is every declaration that is in force after all extends and drops.
	Decls []*syntax.Decl
	// Uses gives the declarations that each one names directly.
	Uses map[*syntax.Decl][]*syntax.Decl
	// UsedByHints has the declarations that a hint names directly. Uses leaves hints out.
	UsedByHints map[*syntax.Decl]bool
	// BooleanDefs gives, for each def that is a condition, a Function for each way in which it is called.
	BooleanDefs map[*syntax.Decl][]*Function
}

// Function is a declaration that has been checked for one list of argument types. A def or a command has a Function
// for each list that it is called with. A rule, start, arrow or badge takes its node as the only argument.
//
// An expression that stands on its own, in a claim or a domain, is a Function too, and the name of its Decl is its text.
type Function struct {
	Decl  *syntax.Decl
	Args  []Type
	Body  *Expr   // for everything but a rule, a start or a command
	Stmts []*Stmt // for those three; a rule has one Conditional for each line, whose Cond is the guard

	// FrameSize is the number of locals. The arguments come first, and then the names that quantifiers bind.
	FrameSize int
}

// Claim is a checked claim. Its form is in Decl.Claim.
type Claim struct {
	Decl  *syntax.Decl
	P     *Function // one of Model.Predicates where the claim just names it
	Q     *Function // likewise; only for leadsto
	Bound *Function // only after "within"
}

// Hint is a checked hint, other than a def. Its form is in Decl.Hint.
type Hint struct {
	Decl *syntax.Decl
	// Binders are quantifiers without a body. Their sets do not depend on the configuration.
	Binders   []*Expr
	Parts     []*Expr // for a claim, its P and Q
	FrameSize int     // of the frame that the Binders and the Parts share
}

// Variable is a variable of every node.
type Variable struct {
	Decl         *syntax.Decl
	Type         Type
	Alternatives []Alternative
}

// Alternative is one part of a domain as it is declared: what stands between two "|", or one value of an enumeration.
type Alternative struct {
	Pos    syntax.Pos
	Kind   Kind
	Symbol int         // EnumKind: the number of the value
	Ranges []RangeExpr // IntKind: one; TupleKind: one for each component
}

// RangeExpr is a range whose ends may depend on the ring. Both ends count.
type RangeExpr struct {
	Lo, Hi *Function
}
