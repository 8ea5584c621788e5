package aig

import "slices"

// Word is an unsigned integer, lowest bit first. The operands of an operation have one width, and results wrap at it.
type Word []Lit

// Number is a constant Word. A negative value is in two's complement.
func Number(value int64, width int) Word {
	w := make(Word, width)
	for i := range w {
		w[i] = Constant(value>>i&1 == 1)
	}
	return w
}

// Resize cuts a word to a width, or pads it with zeros.
func (w Word) Resize(width int) Word {
	resized := make(Word, width)
	copy(resized, w)
	return resized
}

// Add is a + b.
func (g *Graph) Add(a, b Word) Word { return g.addWithCarry(a, b, False) }

// Subtract is a - b.
func (g *Graph) Subtract(a, b Word) Word {
	inverted := make(Word, len(b))
	for i, bit := range b {
		inverted[i] = bit.Not()
	}
	return g.addWithCarry(a, inverted, True)
}

func (g *Graph) addWithCarry(a, b Word, carry Lit) Word {
	sum := make(Word, len(a))
	for i := range a {
		differ := g.Xor(a[i], b[i])
		sum[i] = g.Xor(differ, carry)
		carry = g.Or(g.And(a[i], b[i]), g.And(differ, carry))
	}
	return sum
}

// Negate is -a where the condition holds, and a elsewhere.
func (g *Graph) Negate(when Lit, a Word) Word {
	return g.Choose(when, g.Subtract(make(Word, len(a)), a), a)
}

// Multiply is a * b.
func (g *Graph) Multiply(a, b Word) Word {
	product := make(Word, len(a))
	for shift, bit := range b {
		row := make(Word, len(a))
		for i := shift; i < len(a); i++ {
			row[i] = g.And(bit, a[i-shift])
		}
		product = g.Add(product, row)
	}
	return product
}

// Divide is long division. The top bit of b must be zero, and the results mean nothing where b is.
func (g *Graph) Divide(a, b Word) (quotient, remainder Word) {
	quotient = make(Word, len(a))
	remainder = make(Word, len(a))
	for i, bit := range slices.Backward(a) {
		remainder = append(Word{bit}, remainder[:len(a)-1]...)
		quotient[i] = g.Less(remainder, b).Not()
		remainder = g.Choose(quotient[i], g.Subtract(remainder, b), remainder)
	}
	return quotient, remainder
}

// Choose is a where the condition holds, and b elsewhere.
func (g *Graph) Choose(cond Lit, a, b Word) Word {
	chosen := make(Word, len(a))
	for i := range a {
		chosen[i] = g.Ite(cond, a[i], b[i])
	}
	return chosen
}

// Equal is a == b.
func (g *Graph) Equal(a, b Word) Lit {
	equal := True
	for i := range a {
		equal = g.And(equal, g.Xor(a[i], b[i]).Not())
	}
	return equal
}

// Less is a < b.
func (g *Graph) Less(a, b Word) Lit {
	less := False
	for i := range a {
		less = g.Or(g.And(a[i].Not(), b[i]), g.And(g.Implies(a[i], b[i]), less))
	}
	return less
}

// Lookup is entry(index), for an index that is known to be below size.
func (g *Graph) Lookup(index Word, size int, entry func(int) bool) Lit {
	// expand chooses among the entries from first on, by the bits of the index up to bit.
	var expand func(bit, first int) Lit
	expand = func(bit, first int) Lit {
		switch {
		case bit < 0:
			return Constant(entry(first))
		case first+1<<bit >= size:
			return expand(bit-1, first)
		}
		return g.Ite(index[bit], expand(bit-1, first+1<<bit), expand(bit-1, first))
	}
	return expand(len(index)-1, 0)
}
