package projection

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/internal/logic/bdd"
	"cleck/symbolic/internal/circuit"
)

// encoding gives each bit of a row two BDD variables, side by side: its value before a step, and after it.
type encoding struct {
	system circuit.System
	bdds   *bdd.Manager
	blocks []bdd.Block
	kept   []bool // by position in a row
}

func current(position int) int { return 2 * position }

func next(position int) int { return 2*position + 1 }

// newEncoding keeps a variable at every node if the question reads it at any.
func newEncoding(q Question) *encoding {
	system := q.System
	read := system.Gates.Support(append([]aig.Lit{q.Goal, q.Region}, q.Visited...)...)
	isRead := make([]bool, system.NodeBits())
	for _, position := range read {
		isRead[position%system.NodeBits()] = true
	}
	e := &encoding{system: system, kept: make([]bool, len(system.Bits))}
	for node := range system.Nodes() {
		for variable := range system.Variables() {
			first, end := system.Span(node, variable)
			if first == end {
				continue
			}
			e.blocks = append(e.blocks, bdd.Block{First: current(first), End: current(end)})
			ownFirst, ownEnd := system.Span(0, variable)
			for position := first; position < end; position++ {
				e.kept[position] = slices.Contains(isRead[ownFirst:ownEnd], true)
			}
		}
	}
	return e
}

func (e *encoding) nodeAt(position int) int { return position / e.system.NodeBits() }

// currentVariables lists those of the positions that pass a test.
func (e *encoding) currentVariables(test func(position int) bool) []int {
	var variables []int
	for position := range e.kept {
		if test(position) {
			variables = append(variables, current(position))
		}
	}
	return variables
}

func (e *encoding) hideUnkept() *bdd.Plan {
	return e.bdds.Plan(e.currentVariables(func(position int) bool { return !e.kept[position] }), nil)
}

// translateInside is the part of a care set where a gate holds.
func (e *encoding) translateInside(care bdd.Set, gate aig.Lit) bdd.Set {
	temporaries := e.bdds.Temporaries()
	set := e.newTranslator(care)(gate).And(care)
	temporaries.ReleaseExcept(set)
	return set
}

// newTranslator returns a function that gives the set of a gate, inside a care set. All that it makes are temporaries.
func (e *encoding) newTranslator(care bdd.Set) func(aig.Lit) bdd.Set {
	gates := e.system.Gates
	known := map[int]bdd.Set{aig.False.Node(): e.bdds.Empty()}
	var translate func(aig.Lit) bdd.Set
	translate = func(gate aig.Lit) bdd.Set {
		set, found := known[gate.Node()]
		if !found {
			if a, b, isAnd := gates.Operands(gate); isAnd {
				set = translate(a).And(translate(b)).Simplify(care)
			} else {
				set = e.bdds.Literal(current(gates.InputNumber(gate)), true).Simplify(care)
			}
			known[gate.Node()] = set
		}
		if gate.Negated() {
			return set.Not()
		}
		return set
	}
	return translate
}

// maxLocalNodes is the most nodes that a local condition reads: one and its two neighbours.
const maxLocalNodes = 3

// constraint is a local condition that holds in every configuration of the cycle.
type constraint struct {
	nodes []int
	set   bdd.Set // over all their variables, kept or not
}

// localConstraints leaves out the conjuncts that are not local, which can only add cycles.
func (e *encoding) localConstraints(q Question) []constraint {
	conjuncts := e.system.Gates.Conjuncts(append([]aig.Lit{e.system.Valid, q.Region}, q.Known...)...)
	var constraints []constraint
	// Those on fewer nodes come first, and make the diagrams of the others smaller.
	for count := 1; count <= maxLocalNodes; count++ {
		for _, conjunct := range conjuncts {
			if nodes := e.system.Reads(conjunct); len(nodes) == count {
				constraints = e.addConstraint(constraints, nodes, conjunct)
			}
		}
	}
	return constraints
}

func (e *encoding) addConstraint(constraints []constraint, nodes []int, conjunct aig.Lit) []constraint {
	temporaries := e.bdds.Temporaries()
	care := e.bdds.All()
	for _, c := range constraints {
		if len(c.nodes) == 1 && slices.Contains(nodes, c.nodes[0]) {
			care = care.And(c.set)
		}
	}
	set := e.translateInside(care, conjunct)
	same := slices.IndexFunc(constraints, func(c constraint) bool { return slices.Equal(c.nodes, nodes) })
	if same < 0 {
		constraints = append(constraints, constraint{nodes: nodes, set: set})
	} else {
		set = set.And(constraints[same].set)
		constraints[same].set = set
	}
	temporaries.ReleaseExcept(set)
	return constraints
}

// window lists a node and its neighbours.
func (e *encoding) window(node int) []int {
	n := e.system.Nodes()
	return []int{(node + n - 1) % n, node, (node + 1) % n}
}

// constraintsOn is what the constraints say of some nodes.
func (e *encoding) constraintsOn(nodes []int, constraints []constraint) bdd.Set {
	temporaries := e.bdds.Temporaries()
	hideOthers := e.bdds.Plan(e.currentVariables(func(position int) bool {
		return !slices.Contains(nodes, e.nodeAt(position))
	}), nil)
	all := e.bdds.All()
	for _, c := range constraints {
		all = all.And(c.set.Transform(hideOthers))
		temporaries.ReleaseExcept(all)
	}
	return all
}

// firstSet has the kept part of every configuration in the region.
func (e *encoding) firstSet(q Question, constraints []constraint) bdd.Set {
	temporaries := e.bdds.Temporaries()
	set := e.bdds.All()
	for node := range e.system.Nodes() {
		set = set.And(e.constraintsOn(e.window(node), constraints).Transform(e.hideUnkept()))
		temporaries.ReleaseExcept(set)
	}
	set = e.translateInside(set, q.Region)
	temporaries.ReleaseExcept(set)
	return set
}
