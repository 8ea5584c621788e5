package syntax

// The levels of precedence, from the loosest to the tightest.
const (
	alternativeLevel = iota + 1
	impliesLevel
	orLevel
	andLevel
	notLevel
	compareLevel
	defaultLevel
	rangeLevel
	sumLevel
	productLevel
	negateLevel
)

var infixLevels = map[string]int{
	"|":       alternativeLevel,
	"implies": impliesLevel,
	"or":      orLevel,
	"and":     andLevel,
	"==":      compareLevel,
	"!=":      compareLevel,
	"<":       compareLevel,
	"<=":      compareLevel,
	">":       compareLevel,
	">=":      compareLevel,
	"in":      compareLevel,
	"notin":   compareLevel,
	"??":      defaultLevel,
	"..":      rangeLevel,
	"+":       sumLevel,
	"-":       sumLevel,
	"union":   sumLevel,
	"*":       productLevel,
	"div":     productLevel,
	"mod":     productLevel,
	"inter":   productLevel,
}

// precedenceParser groups a flat list of operands and operators into a tree, by precedence climbing.
type precedenceParser struct {
	builder      *treeBuilder
	operand      *operandSyntax // the next one
	prefixesRead int            // how many of its prefix operators are already in the tree
	rest         []*infixSyntax // what follows it
}

// parse reads an expression whose infix operators are all of minLevel or tighter. The depth is that of the recursion.
func (p *precedenceParser) parse(minLevel, depth int) *Expr {
	if depth > MaxDepth {
		p.builder.tooDeep(p.builder.pos(p.operand.Pos))
		// Skip every remaining operator, so that the recursion ends.
		p.prefixesRead = len(p.operand.Prefixes)
		p.rest = nil
	}
	left := p.parseOperand(minLevel, depth)
	afterComparison := false
	for len(p.rest) > 0 && infixLevels[p.rest[0].Op] >= minLevel {
		infix := p.nextInfix()
		pos := p.builder.pos(infix.Pos)
		level := infixLevels[infix.Op]
		if level == compareLevel && afterComparison {
			p.builder.errorf(pos, `comparisons do not chain; write "a < b and b < c"`)
		}
		afterComparison = level == compareLevel

		rightLevel := level + 1
		if level == impliesLevel { // the one operator that groups to the right
			rightLevel = level
		}
		right := p.parse(rightLevel, depth+1)
		left = p.builder.operator(infix.Op, pos, left, right)
	}
	return left
}

// nextInfix reads an infix operator, and moves on to the operand after it.
func (p *precedenceParser) nextInfix() *infixSyntax {
	infix := p.rest[0]
	p.rest = p.rest[1:]
	p.operand = infix.Operand
	p.prefixesRead = 0
	return infix
}

// parseOperand reads the next operand, or a prefix operator with all that it applies to.
func (p *precedenceParser) parseOperand(minLevel, depth int) *Expr {
	if p.prefixesRead == len(p.operand.Prefixes) {
		return p.builder.suffixed(p.operand)
	}
	prefix := p.operand.Prefixes[p.prefixesRead]
	pos := p.builder.tokenPos(p.operand.Pos.Offset + p.prefixesRead)
	p.prefixesRead++

	level := negateLevel
	if prefix == "not" {
		level = max(minLevel, notLevel)
	}
	e := p.builder.operator(prefix, pos, p.parse(level, depth+1))
	e.Start = pos.Offset
	return e
}
