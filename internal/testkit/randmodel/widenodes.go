package randmodel

import (
	"fmt"
	"strings"

	"cleck/internal/base/limit"
	"cleck/internal/testkit/naive"
	"cleck/protocol"
)

// The sizes of the scopes of WideNodes.
const (
	minConfigs          = 20
	minScrambledConfigs = 100 // enough for a BDD that is worth sifting
	maxConfigs          = 300
	maxTransitions      = 2000
)

// WideNodes returns a system whose nodes have more than eight bits, so that the BDD engine orders its variables by
// field and not by node. Its scope begins at the start, and is small enough for the naive checker: at most 300
// configurations and 2,000 transitions. Scope all is far too large for that. A few of the systems have model errors.
//
// With an even seed a node has many small variables, and the scope may have a fault. With an odd seed it has
// 24 bits that a counter scrambles. The BDD of the scope is then mostly large enough for the engine to sift, which
// makes an odd seed far more costly than an even one.
func WideNodes(seed uint64) (protocol.System, string) {
	d := newDice(seed)
	risksErrors := d.oneIn(12)
	draw := manyVariables
	fewestConfigs := minConfigs
	if seed%2 == 1 {
		draw = scrambledVariables
		fewestConfigs = minScrambledConfigs
	}
	// Only a search can tell how much a start reaches, so systems are drawn until one has the right size.
	for {
		system, text := draw(d, risksErrors)
		graph, err := naive.ExploreAtMost(system, maxConfigs)
		switch {
		case limit.Reached(err):
			continue
		case err != nil:
			return system, text // a model error
		case len(graph.Configs) >= fewestConfigs && graph.Transitions <= maxTransitions:
			return system, text
		}
	}
}

// manyVariables draws a system with a variable of each small kind, in any order: ten bits or more.
func manyVariables(d dice, risksErrors bool) (protocol.System, string) {
	variables := shuffled(d, []variable{number, boolean, pointer, enumeration, optional, tuple})
	g := newGenerator(d, variables)
	g.risksErrors = risksErrors
	g.hasStairs = canHaveStairs(variables) && d.oneIn(3)
	instance, text := g.instance(3)
	system := randomSystem(d, instance)
	system.Scope = protocol.Scope{Start: startName, Faults: pick(d, 0, 0, 1)}
	return system, text
}

// scrambledVariables draws a system in which each node, at its own pace, counts up and writes scrambled numbers into
// some large variables. Each large variable then tells how far its node has counted. An order by field must carry the
// counts of all nodes through all those bits, so the BDD of the scope has about as many nodes as its configurations
// times its bits.
func scrambledVariables(d dice, risksErrors bool) (protocol.System, string) {
	const (
		largeVariables = 2
		modulus        = 4001 // a prime of 12 bits
		lastCount      = 4
	)
	counter := variable{
		name:      "c",
		domain:    fmt.Sprintf("0..%d", lastCount),
		constants: []string{"0", "2", fmt.Sprint(lastCount)},
		isInteger: true,
	}
	variables := []variable{pick(d, number, pointer, enumeration, optional), counter}
	start := map[string]string{counter.name: "0"}
	assignments := []string{"c := v.c + 1"}
	for i := range largeVariables {
		name := fmt.Sprint("z", i)
		countFactor := 1 + d.below(modulus-1)
		idFactor := 1 + d.below(modulus-1)
		valueAt := func(count string) string {
			return fmt.Sprintf("((%s * %d + v.id * %d) mod %d)", count, countFactor, idFactor, modulus)
		}
		// It is not marked as an integer, since the product of two would make a huge BDD in any order.
		variables = append(variables, variable{
			name:      name,
			domain:    fmt.Sprintf("0..%d", modulus-1),
			constants: []string{valueAt("0"), valueAt("2"), valueAt(fmt.Sprint(lastCount))},
		})
		start[name] = valueAt("0")
		assignments = append(assignments, fmt.Sprintf("%s := %s", name, valueAt("(v.c + 1)")))
	}

	g := newGenerator(d, variables)
	g.risksErrors = risksErrors
	g.hasStairs = d.oneIn(3)
	g.fixedStart = start
	g.fixedRules = []string{fmt.Sprintf("rule Count when v.c < %d { %s }", lastCount, strings.Join(assignments, "; "))}
	instance, text := g.instance(3)
	system := randomSystem(d, instance)
	system.Scope = protocol.Scope{Start: startName}
	return system, text
}
