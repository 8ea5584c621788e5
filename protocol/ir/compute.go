package ir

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
		return floorDiv(a, b)
	case Mod:
		return nonNegativeMod(a, b)
	}
	// Only Ite is left.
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

// floorDiv rounds down, where Go's division rounds towards 0.
func floorDiv(a, b int64) int64 {
	if b == 0 {
		return 0
	}
	if a%b != 0 && (a < 0) != (b < 0) {
		return a/b - 1
	}
	return a / b
}

func nonNegativeMod(a, b int64) int64 {
	if b == 0 {
		return 0
	}
	remainder := a % b
	if remainder < 0 {
		return remainder + max(b, -b)
	}
	return remainder
}
