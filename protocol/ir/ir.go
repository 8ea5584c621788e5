// Package ir is the form that a model takes on one ring: a hash-consed graph of integer operations.
//
// Nothing of the language is left in it: no nodes, sets, tuples, ⊥ or calls. Every term is an integer with known
// bounds, and conditions are 0 or 1. A variable is read as its digit, the index of its value in its domain.
// Every operation is total; what the language calls an error is a condition of its own, a Fault.
// Operands always have smaller Refs than the term that uses them.
package ir

// Ref names a term of a Graph.
type Ref int32

// False and True are the constants 0 and 1 in every Graph.
const (
	False Ref = iota
	True
)

// MaxInt bounds the magnitude of every term. It leaves room to add two terms in an int64.
const MaxInt = 1 << 60

// Op is the operation of a Term.
type Op uint8

// The operations. A, B and C are the operands, in the order of Term.Args.
const (
	Const Op = iota // Lo
	Var             // the digit of variable number Aux, counted over all nodes: see Program.Slot
	Table           // Graph.Entries(term)[A - Lo of A]
	Not             // 1 - A
	And             // A and B
	Or              // A or B
	Eq              // A == B
	Less            // A < B
	Add             // A + B
	Sub             // A - B
	Mul             // A * B
	Div             // A / B rounded down; 0 where B is 0
	Mod             // the remainder of A in 0..|B|-1; 0 where B is 0
	Ite             // if A then B else C
)

// Arity is the number of operands.
func (op Op) Arity() int {
	switch op {
	case Const, Var:
		return 0
	case Table, Not:
		return 1
	case Ite:
		return 3
	}
	return 2
}

// Term is one operation. Its value lies in Lo..Hi whenever every digit is inside its domain.
type Term struct {
	Op     Op
	Args   [3]Ref
	Aux    int32
	Lo, Hi int64
}

// Operands lists the Args in use.
func (t *Term) Operands() []Ref { return t.Args[:t.Op.Arity()] }

// Move is one rule at one node. It reads only that node and its two neighbours.
type Move struct {
	Guard Ref
	Next  []Ref // the digit of each variable after the move; meaningful where Guard holds and the node has no fault
}

// Condition is a predicate on configurations. Value is meaningful where Fault is false.
type Condition struct {
	Value, Fault Ref
}

// Program is a model on one ring.
type Program struct {
	*Graph
	Sizes      []int       // the size of each variable's domain
	Moves      [][]Move    // by node, then rule
	Faults     []Ref       // by node: a guard, or the command of an enabled rule, is a model error
	Conditions []Condition // in the order in which they were asked for
}

// Slot is the number of a node's variable in the Aux of a Var term, and in the digits that a Machine reads.
func (p *Program) Slot(node, variable int) int { return node*len(p.Sizes) + variable }

// Compute applies an operation other than Const, Var and Table to values.
func Compute(op Op, a, b, c int64) int64 {
	switch op {
	case Not:
		return 1 - a
	case And:
		return a & b
	case Or:
		return a | b
	case Eq:
		return truth(a == b)
	case Less:
		return truth(a < b)
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		if b == 0 {
			return 0
		}
		if a%b != 0 && (a < 0) != (b < 0) {
			return a/b - 1
		}
		return a / b
	case Mod:
		if b == 0 {
			return 0
		}
		if r := a % b; r < 0 {
			return r + max(b, -b)
		}
		return a % b
	}
	if a != 0 {
		return b
	}
	return c
}

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}
