package ir

import (
	"encoding/binary"
	"math"
	"slices"
)

// foldedDomain is the largest domain for which every function of one variable becomes a single Table.
const foldedDomain = 64

// Graph holds terms. Its methods simplify as they build, and equal terms share a Ref.
// Building is for one goroutine; a finished Graph may be read by many.
type Graph struct {
	terms    []Term
	slots    []Ref // open addressing, each a Ref plus one; quicker than a map, with keys this wide
	tables   [][]int64
	tableIDs map[string]int32
}

// NewGraph returns a Graph that holds False and True.
func NewGraph() *Graph {
	g := &Graph{slots: make([]Ref, 64), tableIDs: map[string]int32{}}
	g.Const(0)
	g.Const(1)
	return g
}

// Len is the number of terms. Refs run from 0 to Len-1.
func (g *Graph) Len() int { return len(g.terms) }

// Term returns a term, which the caller must not change.
func (g *Graph) Term(r Ref) *Term { return &g.terms[r] }

// Entries returns the values of a Table term, one for each value of its operand.
func (g *Graph) Entries(t *Term) []int64 { return g.tables[t.Aux] }

// Reachable lists the terms that the roots depend on, themselves included, operands first.
func (g *Graph) Reachable(roots ...Ref) []Ref {
	used := make([]bool, len(g.terms))
	for _, r := range roots {
		used[r] = true
	}
	var refs []Ref
	for r := Ref(len(g.terms) - 1); r >= 0; r-- {
		if used[r] {
			refs = append(refs, r)
			for _, a := range g.terms[r].Operands() {
				used[a] = true
			}
		}
	}
	slices.Reverse(refs)
	return refs
}

func (g *Graph) intern(t Term) Ref {
	if t.Lo == t.Hi {
		t = Term{Op: Const, Lo: t.Lo, Hi: t.Hi}
	}
	slot := g.slot(&t)
	if *slot != 0 {
		return *slot - 1
	}
	g.terms = append(g.terms, t)
	if *slot = Ref(len(g.terms)); 2*len(g.terms) > len(g.slots) {
		g.slots = make([]Ref, 4*len(g.slots))
		for r := range g.terms {
			*g.slot(&g.terms[r]) = Ref(r + 1)
		}
	}
	return Ref(len(g.terms) - 1)
}

// slot finds where a term is listed, or would be.
func (g *Graph) slot(t *Term) *Ref {
	hash := uint64(t.Op) ^ uint64(t.Lo)<<8
	for _, part := range [4]Ref{t.Args[0], t.Args[1], t.Args[2], Ref(t.Aux)} {
		hash = (hash ^ hash>>32 ^ uint64(part)) * 0x9e3779b97f4a7c15
	}
	for at := hash >> 32; ; at++ {
		if slot := &g.slots[at&uint64(len(g.slots)-1)]; *slot == 0 || g.terms[*slot-1] == *t {
			return slot
		}
	}
}

// Const returns a constant.
func (g *Graph) Const(value int64) Ref { return g.intern(Term{Lo: value, Hi: value}) }

// Var returns the digit in a slot whose domain has the given size.
func (g *Graph) Var(slot, size int) Ref {
	return g.intern(Term{Op: Var, Aux: int32(slot), Hi: int64(size - 1)})
}

// Map returns f of a, as a Table. It calls f once for each value within the bounds of a.
func (g *Graph) Map(a Ref, f func(int64) int64) Ref {
	var inner []int64
	if t := g.terms[a]; t.Op == Table {
		a, inner = t.Args[0], g.tables[t.Aux]
	}
	lo, hi := g.terms[a].Lo, g.terms[a].Hi
	entries, identity := make([]int64, hi-lo+1), true
	text := make([]byte, 0, 2*len(entries))
	for i := range entries {
		x := lo + int64(i)
		if inner != nil {
			x = inner[i]
		}
		entries[i] = f(x)
		identity = identity && entries[i] == lo+int64(i)
		text = binary.AppendVarint(text, entries[i])
	}
	if identity {
		return a
	}
	id, known := g.tableIDs[string(text)]
	if !known {
		id = int32(len(g.tables))
		g.tables = append(g.tables, entries)
		g.tableIDs[string(text)] = id
	}
	return g.intern(Term{Op: Table, Args: [3]Ref{a}, Aux: id, Lo: slices.Min(entries), Hi: slices.Max(entries)})
}

// Import copies the terms of another Graph, whose slots mean the same, and returns where each of them now is.
func (g *Graph) Import(from *Graph) []Ref {
	refs := make([]Ref, from.Len())
	for r, t := range from.terms {
		a, b, c := refs[t.Args[0]], refs[t.Args[1]], refs[t.Args[2]]
		switch t.Op {
		case Const, Var:
			refs[r] = g.intern(t)
		case Table:
			refs[r] = g.Map(a, func(x int64) int64 { return from.tables[t.Aux][x-from.terms[t.Args[0]].Lo] })
		case And:
			refs[r] = g.And(a, b)
		case Or:
			refs[r] = g.Or(a, b)
		case Eq:
			refs[r] = g.Eq(a, b)
		default:
			refs[r] = g.build(t.Op, [3]Ref{a, b, c}, t.Lo, t.Hi)
		}
	}
	return refs
}

// Not negates a condition.
func (g *Graph) Not(a Ref) Ref {
	if a == False || a == True {
		return True - a
	}
	if t := &g.terms[a]; t.Op == Not {
		return t.Args[0]
	}
	return g.build(Not, [3]Ref{a}, 0, 1)
}

// And is the conjunction of two conditions.
func (g *Graph) And(a, b Ref) Ref { return g.connect(And, False, a, b) }

// Or is the disjunction of two conditions.
func (g *Graph) Or(a, b Ref) Ref { return g.connect(Or, True, a, b) }

// connect keeps the order of its operands: a model's author puts the test that usually decides first.
func (g *Graph) connect(op Op, decisive, a, b Ref) Ref {
	switch {
	case a == decisive || b == decisive || g.negates(a, b) || g.negates(b, a):
		return decisive
	case a == b || b == True-decisive:
		return a
	case a == True-decisive:
		return b
	}
	if swapped := *g.slot(&Term{Op: op, Args: [3]Ref{b, a}, Hi: 1}); swapped != 0 {
		return swapped - 1
	}
	return g.build(op, [3]Ref{a, b}, 0, 1)
}

func (g *Graph) negates(a, b Ref) bool { return g.terms[a].Op == Not && g.terms[a].Args[0] == b }

// Eq is the condition a == b.
func (g *Graph) Eq(a, b Ref) Ref {
	if a == b {
		return True
	}
	if g.terms[a].Hi < g.terms[b].Lo || g.terms[b].Hi < g.terms[a].Lo {
		return False
	}
	return g.build(Eq, [3]Ref{min(a, b), max(a, b)}, 0, 1)
}

// Less is the condition a < b.
func (g *Graph) Less(a, b Ref) Ref {
	if g.terms[a].Hi < g.terms[b].Lo {
		return True
	}
	if a == b || g.terms[a].Lo >= g.terms[b].Hi {
		return False
	}
	return g.build(Less, [3]Ref{a, b}, 0, 1)
}

// Ite is b where the condition a holds, and c elsewhere.
func (g *Graph) Ite(a, b, c Ref) Ref {
	x, y := &g.terms[b], &g.terms[c]
	lo, hi := min(x.Lo, y.Lo), max(x.Hi, y.Hi)
	switch conditions := lo >= 0 && hi <= 1; {
	case a == True || b == c:
		return b
	case a == False:
		return c
	case conditions && b == True:
		return g.Or(a, c)
	case conditions && c == False:
		return g.And(a, b)
	case conditions && b == False:
		return g.And(g.Not(a), c)
	case conditions && c == True:
		return g.Or(g.Not(a), b)
	}
	return g.build(Ite, [3]Ref{a, b, c}, lo, hi)
}

// Arith applies Add, Sub, Mul, Div or Mod. It reports false where the result might exceed MaxInt.
func (g *Graph) Arith(op Op, a, b Ref) (Ref, bool) {
	x, y := g.terms[a], g.terms[b]
	if b == False && (op == Add || op == Sub) || b == True && (op == Mul || op == Div) {
		return a, true
	}
	if a == False && op == Add || a == True && op == Mul {
		return b, true
	}
	sizeX, sizeY := max(x.Hi, -x.Lo), max(y.Hi, -y.Lo)
	lo, hi := int64(math.MaxInt64), int64(math.MinInt64)
	switch {
	case op == Mul && sizeY > 0 && sizeX > MaxInt/sizeY:
		return False, false
	case op == Mod:
		lo, hi = 0, max(sizeY-1, 0)
	case op == Div && y.Lo <= 0 && y.Hi >= 0:
		lo, hi = -sizeX, sizeX
	default:
		for _, p := range [2]int64{x.Lo, x.Hi} {
			for _, q := range [2]int64{y.Lo, y.Hi} {
				corner := Compute(op, p, q, 0)
				lo, hi = min(lo, corner), max(hi, corner)
			}
		}
	}
	if lo < -MaxInt || hi > MaxInt {
		return False, false
	}
	return g.build(op, [3]Ref{a, b}, lo, hi), true
}

// build folds an operation on constants into a constant, and one on functions of one small variable into a Table.
func (g *Graph) build(op Op, args [3]Ref, lo, hi int64) Ref {
	base := False
	for _, a := range args[:op.Arity()] {
		if g.terms[a].Op == Const {
			continue
		}
		if g.terms[a].Op == Table {
			a = g.terms[a].Args[0]
		}
		if g.terms[a].Op != Var || g.terms[a].Hi >= foldedDomain || base != False && base != a {
			return g.intern(Term{Op: op, Args: args, Lo: lo, Hi: hi})
		}
		base = a
	}
	at := func(digit int64) int64 {
		var values [3]int64
		for i, a := range args {
			switch t := &g.terms[a]; t.Op {
			case Const:
				values[i] = t.Lo
			case Table:
				values[i] = g.tables[t.Aux][digit]
			default:
				values[i] = digit
			}
		}
		return Compute(op, values[0], values[1], values[2])
	}
	if base == False {
		return g.Const(at(0))
	}
	return g.Map(base, at)
}
