package randmodel

import "fmt"

// stair is one of the nested predicates A, B and C. Each adds to the one below it that no node has some bad value, and
// has a rule that replaces that value.
//
// Left at that, every stair would be closed, and every fair run would climb to the top. But each part is now and then
// random, and a random rule may run beside them, so an engine that takes a stair on trust gets some seeds wrong.
type stair struct {
	name        string
	variable    variable
	bad         string
	replacement string
}

// canHaveStairs reports whether the first variable has two values to rule out and one to keep.
func canHaveStairs(variables []variable) bool {
	return len(variables[0].constants) >= 3
}

// planStairs puts two stairs on the first variable, and a third on the second if there is one.
func (g *generator) planStairs() []stair {
	first := g.variables[0]
	values := shuffled(g.dice, first.constants)
	stairs := []stair{
		// Where A's rule writes B's bad value, what B adds is closed only inside A.
		{name: "A", variable: first, bad: values[0], replacement: pick(g.dice, values[1], values[2])},
		{name: "B", variable: first, bad: values[1], replacement: values[2]},
	}
	if len(g.variables) > 1 {
		second := g.variables[1]
		values = shuffled(g.dice, second.constants)
		stairs = append(stairs, stair{name: "C", variable: second, bad: values[0], replacement: values[1]})
	}
	return stairs
}

func (g *generator) declareStairRules(stairs []stair) {
	for _, s := range stairs {
		guard := fmt.Sprintf("v.%s == %s", s.variable.name, s.bad)
		if g.dice.oneIn(6) {
			guard += " and " + g.condition(g.depth)
		}
		value := s.replacement
		if g.dice.oneIn(6) {
			value = g.valueFor(s.variable, g.depth)
		}
		g.declare("rule To%s when %s { %s }", s.name, guard, g.assign(s.variable, value))
	}
}

func (g *generator) declareStairPredicates(stairs []stair) {
	for i, s := range stairs {
		var added string
		switch g.dice.below(8) {
		case 0:
			added = g.predicate()
		case 1:
			added = fmt.Sprintf("count(v in V: v.%s == %s) <= 1", s.variable.name, s.bad)
		default:
			added = fmt.Sprintf("forall(v in V: v.%s != %s)", s.variable.name, s.bad)
		}
		if i == 0 {
			g.declare("predicate %s = %s", s.name, added)
		} else {
			g.declare("predicate %s = %s and %s", s.name, stairs[i-1].name, added)
		}
	}
}

// stairClaims says that each stair is closed and is reached from the one below, and what holds in the end.
func (g *generator) stairClaims(stairs []stair) []string {
	if len(stairs) == 0 {
		return nil
	}
	var claims []string
	below := "true"
	for _, s := range stairs {
		claims = append(claims, fmt.Sprintf("%s_closed: closed %s", s.name, s.name))
		claims = append(claims, fmt.Sprintf("%s_attracts: %s leadsto %s", s.name, below, s.name))
		below = s.name
	}
	top := stairs[len(stairs)-1].name
	goal := pick(g.dice, top, top, top+" and P", top+" or Q")
	return append(claims, "top: eventually always "+goal)
}
