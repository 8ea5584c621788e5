// Package randmodel writes seeded random models for property tests. The same seed always gives the same model.
package randmodel

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"cleck/protocol"
)

// Small returns a system of at most 256 configurations, with a claim of every form, and the text of its model.
// The scheduler, fairness, scope, ids and ports vary with the seed. A few of the systems have model errors.
func Small(seed uint64) (protocol.System, string) {
	g := newGenerator(seed)
	n := 3 + g.IntN(2)
	shapes := [][]string{{"x"}, {"x"}, {"x", "b"}, {"p"}, {"p", "b"}, {"b"}, {"e"}, {"o"}, {"t"}}
	shape := shapes[g.IntN(len(shapes))]
	if len(shape) > 1 {
		n = 3
	}
	g.errors = g.IntN(12) == 0
	text := g.model(shape, 1)
	system := g.instance(text, n).System()
	system.Scheduler = pick(g, protocol.Distributed, protocol.Distributed, protocol.Central, protocol.Synchronous)
	system.Fairness = pick(g, protocol.NoFairness, protocol.NodeFairness, protocol.RuleFairness)
	system.Scope = pick(g, protocol.Scope{}, protocol.Scope{}, protocol.Scope{}, protocol.Scope{Start: "first"},
		protocol.Scope{Start: "first", Faults: 1}, protocol.Scope{Start: "first", Faults: 1 + g.IntN(2)})
	return system, text
}

// Wide returns an instance that uses the whole language, errors included, and is too large to list.
func Wide(seed uint64) (*protocol.Instance, string) {
	g := newGenerator(seed)
	g.errors = true
	text := g.model([]string{"x", "b", "p", "e", "o", "t", "w"}, 3)
	return g.instance(text, 3+g.IntN(3)), text
}

// Config returns a random configuration.
func Config(in *protocol.Instance, random *rand.Rand) protocol.Config {
	config := in.NewConfig()
	for _, digits := range config {
		for i := range digits {
			digits[i] = random.IntN(in.Domains[i].Size())
		}
	}
	return config
}

type generator struct {
	*rand.Rand
	variables []string
	errors    bool // whether to risk divisions by zero and assignments outside a domain
	global    bool // whether the expression being written is a predicate
	nodes     []string
	locals    int
}

func newGenerator(seed uint64) *generator { return &generator{Rand: rand.New(rand.NewPCG(seed, 1))} }

func pick[T comparable](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) instance(text string, n int) *protocol.Instance {
	ring := protocol.Ring{IDs: g.Perm(n + 3)[:n]}
	for i := range ring.IDs {
		ring.IDs[i]++
		ring.Ports += pick(g, "0", "0", "1")
	}
	model, err := protocol.Parse("random.ring", text)
	if err != nil {
		panic(fmt.Sprintf("%v\n%s", err, text))
	}
	in, err := model.On(ring, nil)
	if err != nil {
		panic(fmt.Sprintf("%v\n%s", err, text))
	}
	return in
}

var domains = map[string]string{
	"x": "0..2", "b": "bool", "p": "⊥ | port", "e": "{red, green, blue}", "o": "⊥ | -1 | 1..2",
	"t": "⊥ | (0..1, 1) | (-1, -1)", "w": "-150..150",
}

var constants = map[string][]string{
	"x": {"0", "1", "2"}, "b": {"false", "true"}, "p": {"⊥", "via(v, 0)", "v.right"}, "e": {"red", "green", "blue"},
	"o": {"⊥", "-1", "1", "2"}, "t": {"⊥", "(0, 1)", "(1, 1)", "(-1, -1)"}, "w": {"0", "-7", "100"},
}

func (g *generator) model(variables []string, depth int) string {
	g.variables, g.nodes = variables, []string{"v"}
	var out strings.Builder
	out.WriteString("ring oriented\n")
	var start []string
	for _, name := range variables {
		fmt.Fprintf(&out, "var %s : %s\n", name, domains[name])
		start = append(start, fmt.Sprintf("%s := if v.index == %d then %s else %s", name, g.IntN(3), g.constant(name), g.constant(name)))
	}
	fmt.Fprintf(&out, "start first { %s }\ndef Same(a, b, M) = a.M == b.M\n", strings.Join(start, "; "))
	for rule := range 1 + g.IntN(3) {
		fmt.Fprintf(&out, "rule R%d", rule)
		for range pick(g, 1, 1, 1, 2) {
			out.WriteString(g.line(depth))
		}
		out.WriteByte('\n')
	}
	g.global = true
	for _, name := range []string{"P", "Q"} {
		local := g.condition(depth)
		fmt.Fprintf(&out, "predicate %s = %s\n", name, pick(g,
			"forall(v in V: "+local+")", "exists(v in V: "+local+")", fmt.Sprintf("count(v in V: %s) <= %d", local, g.IntN(3)),
			fmt.Sprintf("count(v in V: enabled(v)) <= %d", g.IntN(2)), "forall(v in V: enabled(v) implies "+local+")"))
	}
	fmt.Fprintf(&out, `claim closure: closed P
claim safety: always P or Q
claim reaches: true leadsto Q
claim follows: P leadsto Q
claim steps: P leadsto Q within %d steps
claim rounds: %s leadsto Q within %d rounds
claim settles: eventually always Q
`, g.IntN(6), pick(g, "true", "P"), g.IntN(4))
	return out.String()
}

// line often writes a rule that moves towards a target and then rests, since wholly random rules seldom converge.
func (g *generator) line(depth int) string {
	name := pick(g, g.variables...)
	if g.IntN(3) > 0 {
		target := g.assignable(name, depth)
		guard := pick(g, "", "", " and "+g.condition(depth), fmt.Sprintf(" and v.index != %d", g.IntN(3)))
		return fmt.Sprintf(" when v.%s != (%s)%s { %s := %s }", name, target, guard, name, target)
	}
	body := g.assignment(depth)
	if g.IntN(3) == 0 {
		body += fmt.Sprintf("; if %s { %s } else { %s }", g.condition(depth), g.assignment(depth), g.assignment(depth))
	}
	return fmt.Sprintf(" when %s { %s }", g.condition(depth), body)
}

func (g *generator) constant(name string) string { return pick(g, constants[name]...) }

func (g *generator) assignment(depth int) string {
	name := pick(g, g.variables...)
	return name + " := " + g.assignable(name, depth)
}

func (g *generator) assignable(name string, depth int) string {
	switch risky := g.errors && g.IntN(3) == 0; {
	case risky && (name == "x" || name == "o" || name == "w"):
		return g.integer(depth)
	case risky && name == "t":
		return fmt.Sprintf("(%s, %s)", g.integer(depth), g.integer(0))
	case risky:
		return g.node(depth) + "." + name
	case name == "x" && g.IntN(2) == 0:
		return fmt.Sprintf("((%s) mod 3 ?? 0)", g.integer(depth))
	case name == "b" && g.IntN(2) == 0:
		return g.condition(depth)
	case depth > 0 && g.IntN(4) == 0:
		return fmt.Sprintf("(if %s then %s else %s)", g.condition(depth-1), g.assignable(name, depth-1), g.assignable(name, depth-1))
	case name != "p" && g.IntN(3) > 0:
		return pick(g, "v.left.", "v.left.", "v.right.", "via(v, 1).") + name
	}
	return g.constant(name)
}
