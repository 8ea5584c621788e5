package typed

import "fmt"

// Kind is the sort of value that an expression has. Any value but a set may also turn out to be ⊥, or missing.
type Kind uint8

// The kinds.
const (
	// UnknownKind fits everywhere. It is the kind of an expression with an error in it, and of the arguments with
	// which a definition is checked on its own. No value that is ever computed has it.
	UnknownKind Kind = iota
	NilKind          // always ⊥
	IntKind
	BoolKind
	EnumKind
	TupleKind
	NodeKind
	SetKind
	VariableKind // the name of a variable, passed as an argument
)

var kindNames = [...]string{
	UnknownKind:  "an unknown value",
	NilKind:      "⊥",
	IntKind:      "an integer",
	BoolKind:     "a condition",
	EnumKind:     "an enumeration value",
	TupleKind:    "a tuple",
	NodeKind:     "a node",
	SetKind:      "a set of nodes",
	VariableKind: "the name of a variable",
}

// String names the kind for an error message.
func (k Kind) String() string {
	return kindNames[k]
}

// Far is the Distance of a node that may lie beyond the neighbours of the node that runs a rule.
const Far = 2

// Type is what is known of a value before there is a ring.
type Type struct {
	Kind     Kind
	Distance int // NodeKind, SetKind: at most how many hops from the node that runs the rule, up to Far
	Arity    int // TupleKind: the number of components
	Variable int // VariableKind: the number of the variable
}

// String names the type for an error message.
func (t Type) String() string {
	if t.Kind == TupleKind && t.Arity > 0 {
		return fmt.Sprintf("a tuple of %d", t.Arity)
	}
	return t.Kind.String()
}
