package ir

// Const returns a constant.
func (g *Graph) Const(value int64) Ref {
	return g.intern(Term{Op: Const, Lo: value, Hi: value})
}

// Var returns the digit in a slot whose domain has the given size.
func (g *Graph) Var(slot, size int) Ref {
	return g.intern(Term{Op: Var, Aux: int32(slot), Lo: 0, Hi: int64(size - 1)})
}

// Not negates a condition.
func (g *Graph) Not(a Ref) Ref {
	switch a {
	case False:
		return True
	case True:
		return False
	}
	if t := &g.terms[a]; t.Op == Not {
		return t.Args[0]
	}
	return g.build(Not, [3]Ref{a}, 0, 1)
}

// And is the conjunction of two conditions.
func (g *Graph) And(a, b Ref) Ref {
	return g.connective(And, False, True, a, b)
}

// Or is the disjunction of two conditions.
func (g *Graph) Or(a, b Ref) Ref {
	return g.connective(Or, True, False, a, b)
}

// connective builds And or Or, given the constant that decides it alone and the one that has no effect on it.
// It does not sort its operands: a model's author puts first the test that usually decides, and a Machine stops there.
func (g *Graph) connective(op Op, absorbing, neutral, a, b Ref) Ref {
	switch {
	case a == absorbing || b == absorbing || g.isNegation(a, b) || g.isNegation(b, a):
		return absorbing
	case a == b || b == neutral:
		return a
	case a == neutral:
		return b
	}
	swapped := Term{Op: op, Args: [3]Ref{b, a}, Lo: 0, Hi: 1}
	if known := *g.findBucket(&swapped); known != emptyBucket {
		return known.ref()
	}
	return g.build(op, [3]Ref{a, b}, 0, 1)
}

// isNegation reports whether a is the term "not b".
func (g *Graph) isNegation(a, b Ref) bool {
	return g.terms[a].Op == Not && g.terms[a].Args[0] == b
}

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
	switch {
	case a == True || b == c:
		return b
	case a == False:
		return c
	}
	lo := min(g.terms[b].Lo, g.terms[c].Lo)
	hi := max(g.terms[b].Hi, g.terms[c].Hi)
	if lo >= 0 && hi <= 1 { // both branches are conditions, so a constant one makes this a connective
		switch {
		case b == True:
			return g.Or(a, c)
		case c == False:
			return g.And(a, b)
		case b == False:
			return g.And(g.Not(a), c)
		case c == True:
			return g.Or(g.Not(a), b)
		}
	}
	return g.build(Ite, [3]Ref{a, b, c}, lo, hi)
}

// Arith applies Add, Sub, Mul, Div or Mod. It reports false where the result might exceed MaxInt.
func (g *Graph) Arith(op Op, a, b Ref) (Ref, bool) {
	const zero, one = False, True
	switch {
	case b == zero && (op == Add || op == Sub), b == one && (op == Mul || op == Div):
		return a, true
	case a == zero && op == Add, a == one && op == Mul:
		return b, true
	}
	lo, hi, fits := arithBounds(op, &g.terms[a], &g.terms[b])
	if !fits {
		return False, false
	}
	return g.build(op, [3]Ref{a, b}, lo, hi), true
}

// arithBounds bounds the result of arithmetic on two terms. It reports false where the bounds pass MaxInt.
func arithBounds(op Op, x, y *Term) (lo, hi int64, fits bool) {
	switch {
	case op == Mul && y.magnitude() > 0 && x.magnitude() > MaxInt/y.magnitude():
		return 0, 0, false // the products below might overflow an int64
	case op == Mod:
		lo = 0
		hi = max(y.magnitude()-1, 0)
	case op == Div && y.Lo <= 0 && y.Hi >= 0:
		lo = -x.magnitude()
		hi = x.magnitude()
	default:
		// The operation is monotonic in each operand, so it takes its extremes where they take theirs.
		loLo := Compute(op, x.Lo, y.Lo, 0)
		loHi := Compute(op, x.Lo, y.Hi, 0)
		hiLo := Compute(op, x.Hi, y.Lo, 0)
		hiHi := Compute(op, x.Hi, y.Hi, 0)
		lo = min(loLo, loHi, hiLo, hiHi)
		hi = max(loLo, loHi, hiLo, hiHi)
	}
	return lo, hi, -MaxInt <= lo && hi <= MaxInt
}

// magnitude is the largest absolute value within the term's bounds.
func (t *Term) magnitude() int64 {
	return max(t.Hi, -t.Lo)
}
