package aig

// Or is the disjunction of two literals.
func (g *Graph) Or(a, b Lit) Lit { return g.And(a.Not(), b.Not()).Not() }

// Implies is "not a, or b".
func (g *Graph) Implies(a, b Lit) Lit { return g.Or(a.Not(), b) }

// Xor holds where a and b differ.
func (g *Graph) Xor(a, b Lit) Lit {
	// Taking the signs out lets all four forms share their gates.
	negate := a.Negated() != b.Negated()
	x := a.Positive()
	y := b.Positive()
	return g.Or(g.And(x, y.Not()), g.And(x.Not(), y)).NotIf(negate)
}

// Ite is "if cond then a else b".
func (g *Graph) Ite(cond, a, b Lit) Lit {
	switch {
	case a == b:
		return a
	case a == b.Not():
		return g.Xor(cond, b)
	case a == True:
		return g.Or(cond, b)
	case b == True:
		return g.Implies(cond, a)
	}
	return g.Or(g.And(cond, a), g.And(cond.Not(), b))
}

// All is the conjunction of any number of literals.
func (g *Graph) All(lits ...Lit) Lit {
	all := True
	for _, l := range lits {
		all = g.And(all, l)
	}
	return all
}

// Any is the disjunction of any number of literals.
func (g *Graph) Any(lits ...Lit) Lit {
	some := False
	for _, l := range lits {
		some = g.Or(some, l)
	}
	return some
}

// AtMost holds where no more than bound of the literals do. It is a sequential counter.
func (g *Graph) AtMost(bound int, lits []Lit) Lit {
	if bound >= len(lits) {
		return True
	}
	exceeds := make([]Lit, bound+1) // exceeds[k]: more than k of the literals so far hold
	for _, l := range lits {
		for k := bound; k > 0; k-- {
			exceeds[k] = g.Or(exceeds[k], g.And(exceeds[k-1], l))
		}
		exceeds[0] = g.Or(exceeds[0], l)
	}
	return exceeds[bound].Not()
}
