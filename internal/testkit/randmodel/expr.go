package randmodel

import (
	"fmt"
	"slices"
)

func (g *generator) has(name string) bool { return slices.Contains(g.variables, name) }

// node stays within the neighbours of v, except in a predicate.
func (g *generator) node(depth int) string {
	switch choice := g.IntN(8); {
	case choice == 0 && g.has("p"):
		return "v.p"
	case choice == 1 && depth > 0:
		return fmt.Sprintf("via(v, %s)", g.integer(depth-1))
	case choice == 2 && depth > 0 && g.global && g.has("p"):
		return fmt.Sprintf("walk(%s, p, (%s) mod 7 - 1)", g.node(depth-1), g.integer(depth-1))
	case choice == 3 && depth > 0 && g.global:
		return g.node(depth-1) + pick(g, ".left", ".right")
	case choice == 4 && depth > 1:
		return fmt.Sprintf("(if %s then %s else %s ?? v)", g.condition(depth-1), pick(g, "⊥", g.node(depth-1)), g.node(depth-1))
	}
	return pick(g, "v", "v.left", "v.right", pick(g, g.nodes...), g.nodes[len(g.nodes)-1])
}

func (g *generator) set(depth int) string {
	switch choice := g.IntN(6); {
	case depth == 0:
	case choice == 0:
		return g.binder("{", "}", depth, g.condition)
	case choice == 1:
		return fmt.Sprintf("(%s %s %s)", g.set(depth-1), pick(g, "union", "inter", "-"), g.set(depth-1))
	case choice == 2:
		return fmt.Sprintf("{%s, %s}", g.node(depth-1), g.node(depth-1))
	case choice == 3 && g.global:
		return pick(g, "V", "N("+g.node(depth-1)+")")
	}
	return "N(v)"
}

func (g *generator) binder(opening, closing string, depth int, body func(int) string) string {
	g.locals++
	name, set := fmt.Sprint("u", g.locals), g.set(depth-1)
	g.nodes = append(g.nodes, name)
	defer func() { g.nodes = g.nodes[:len(g.nodes)-1] }()
	return fmt.Sprintf("%s%s in %s: %s%s", opening, name, set, body(depth-1), closing)
}

func (g *generator) integer(depth int) string {
	if depth == 0 {
		switch name := pick(g, g.variables...); {
		case g.IntN(4) == 0:
		case name == "x" || name == "o" || name == "w":
			return g.node(0) + "." + name
		case name == "t":
			return fmt.Sprintf("%s.t[%d]", g.node(0), g.IntN(2))
		case name == "p":
			return "port(v, v.p)"
		}
		return pick(g, "0", "1", "2", "-1", "n", g.node(0)+".id", g.node(0)+".index")
	}
	a, b := g.integer(depth-1), g.integer(g.IntN(depth))
	switch g.IntN(10) {
	case 0:
		if !g.errors {
			b = pick(g, "2", "3", "-2")
		}
		return fmt.Sprintf("(%s %s %s)", a, pick(g, "div", "mod"), b)
	case 1:
		return fmt.Sprintf("%s(%s, %s)", pick(g, "min", "max"), a, b)
	case 2:
		return g.binder(pick(g, "min(", "max(", "sum("), ")", depth, g.integer)
	case 3:
		return pick(g, g.binder("count(", ")", depth, g.condition), "size("+g.set(depth)+")")
	case 4:
		return fmt.Sprintf("(if %s then %s else %s)", g.condition(depth-1), a, b)
	case 5:
		return pick(g, "abs("+a+")", "bits("+a+")", "pow2("+a+" mod 6 - 1)", "(-"+a+")", "("+a+" ?? "+b+")")
	case 6:
		return fmt.Sprintf("Bit(%s, %s)", a, pick(g, g.node(depth-1), b+" mod 20"))
	case 7:
		return fmt.Sprintf("%s(i in %s mod 3..%s mod 4: i + %s)", pick(g, "sum", "max"), a, b, g.integer(0))
	}
	return fmt.Sprintf("(%s %s %s)", a, pick(g, "+", "+", "-", "*"), b)
}

func (g *generator) condition(depth int) string {
	name := pick(g, g.variables...)
	comparison := pick(g, "==", "!=")
	switch choice := g.IntN(4 + 7*min(depth, 1)); {
	case choice == 0 && name == "b":
		return g.node(depth) + ".b"
	case choice <= 1:
		return fmt.Sprintf("(%s.%s %s %s)", g.node(depth), name, comparison, g.constant(name))
	case choice == 2:
		return fmt.Sprintf("(%sSame(v, %s, %s))", pick(g, "", "not "), pick(g, "v.left", "v.right", g.node(depth)), name)
	case choice == 3:
		return fmt.Sprintf("(v.%s %s {%s.%s, %s})", name, pick(g, "in", "not in"), g.node(depth), name, g.constant(name))
	case choice == 4:
		return fmt.Sprintf("(%s %s %s)", g.integer(depth), pick(g, comparison, "<", "<=", ">", ">="), g.integer(depth-1))
	case choice == 5:
		return g.binder(pick(g, "forall(", "exists("), ")", depth, g.condition)
	case choice == 6:
		return pick(g, fmt.Sprintf("(%s %s %s)", g.node(depth-1), pick(g, "in", "not in"), g.set(depth)),
			fmt.Sprintf("(%s %s %s)", g.set(depth), comparison, g.set(depth-1)),
			fmt.Sprintf("(%s %s 0..%s)", g.integer(depth-1), pick(g, "in", "not in"), g.integer(depth-1)))
	case choice == 7:
		return "(not " + g.condition(depth-1) + ")"
	}
	return fmt.Sprintf("(%s %s %s)", g.condition(depth-1), pick(g, "and", "or", "implies"), g.condition(depth-1))
}
