package protocol

import "cleck/protocol/internal/syntax"

// This file holds the typed tree. A definition is checked once for each list of argument types that it is called with.

type kind uint8

const (
	unknownKind kind = iota // after an error, or an argument of a definition that nothing calls; it fits everywhere
	nilKind
	intKind
	boolKind
	enumKind
	tupleKind
	nodeKind
	setKind
	variableKind // the name of a variable, as an argument
)

var kindNames = [...]string{
	"an unknown value", "⊥", "an integer", "a condition", "an enumeration value", "a tuple", "a node", "a set of nodes",
	"the name of a variable",
}

// far is the reach of a node that may lie beyond the neighbours of the node that runs a rule.
const far = 2

type typ struct {
	kind     kind
	reach    int // nodes and sets: the distance from the node that runs the rule, up to far
	arity    int // tuples
	variable int // variable names
}

type opcode uint8

const (
	opConst opcode = iota // value
	opNil
	opSize  // n
	opLocal // slot
	opParam // slot
	opCall  // callee(args)
	opRead  // variable number slot of args[0]
	opID
	opIndex
	opLeft
	opRight
	opNot
	opAnd
	opOr
	opImplies
	opIf
	opDefault
	opEq
	opNe
	opLess
	opLessEq
	opAdd
	opSub
	opMul
	opDiv
	opMod
	opMin
	opMax
	opAbs
	opBit
	opBits
	opPow2
	opTuple
	opComponent // number slot of args[0]
	opAnyEq     // args[0] equals one of the others
	opAllNe
	opInRange // args[0] in args[1]..args[2]
	opNotInRange
	opInSet
	opNotInSet
	opAllNodes
	opNeighbours
	opSetOf
	opUnion
	opInter
	opMinus
	opCardinality
	opPort
	opVia
	opWalk // from args[0], along variable number slot, args[1] times
	opEnabled
	opRange // only as the set of a binder
	// Binders run the local in slot over args[0], and combine args[1].
	opForall
	opExists
	opCount
	opSum
	opMinOver
	opMaxOver
	opFilter
)

type expr struct {
	op     opcode
	typ    typ
	pos    syntax.Pos
	args   []*expr
	slot   int
	value  int64
	callee *function
}

// stmt is a conditional (cond is set), an assignment (targets is set) or a command's call.
type stmt struct {
	pos             syntax.Pos
	cond            *expr
	then, otherwise []*stmt
	targets         []int
	value           *expr
}

// effect is something that not every kind of declaration may do.
type effect uint8

const (
	readsState effect = iota
	readsFar
	usesSides
	usesIndex
	usesGlobal // enabled or walk
	effectCount
)

// function is a checked declaration. Its arguments fill its first slots.
type function struct {
	decl    *syntax.Decl
	params  []typ
	body    *expr
	stmts   []*stmt
	slots   int
	size    int // of the tree with every call inlined
	height  int // likewise
	effects [effectCount]*syntax.Pos
}

// variable is a declared variable. Its domain is a list of alternatives whose bounds depend on the ring.
type variable struct {
	decl         *syntax.Decl
	typ          typ
	alternatives []alternativeSpec
}

type alternativeSpec struct {
	pos    syntax.Pos
	kind   kind
	symbol int
	bounds [][2]*function // integers: one pair; tuples: one for each component
}
