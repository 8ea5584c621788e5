// Package fixpoint decides claims by fixpoints on sets of configurations, held as BDDs.
//
// Every set lies inside the valid rows of the circuit. Nothing that it returns depends on the order of the BDD
// variables. Every function may call limit.Stop.
package fixpoint

import (
	"context"
	"fmt"

	"cleck/internal/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/bdd"
	"cleck/symbolic/internal/circuit"
)

// Each bit of a row has three BDD variables, side by side.
const (
	current = iota
	primed  // after a step
	saved   // where a loop began
	copies
)

// narrowNode is the most bits of a node for which the variables are ordered by node. The width of such a diagram is
// exponential in the bits of a node; ordered by field it is exponential in the size of the ring.
const narrowNode = 8

// space maps a system to BDD variables.
type space struct {
	circuit.System
	*bdd.Manager
	none, everything bdd.Set
	places           []int // by position in a row: its first variable
	flags            []int // by node: the first of its variables for duties, one for each rule
	motion           int
	gates            map[aig.Lit]bdd.Set
	forget           map[int]*bdd.Plan // by flag variable, made on demand
	progress         func(format string, args ...any)
}

func newSpace(ctx context.Context, system circuit.System, opts Options) *space {
	s := &space{System: system, places: make([]int, len(system.Bits)), flags: make([]int, system.Nodes()), gates: map[aig.Lit]bdd.Set{}}
	s.Manager, s.forget = bdd.New(ctx, s.order(), opts.Memory), map[int]*bdd.Plan{}
	s.progress = func(format string, args ...any) { opts.Progress(fmt.Sprintf(format, args...)) }
	s.none, s.everything = s.Constant(false), s.Constant(true)
	return s
}

// order numbers the variables.
func (s *space) order() (blocks []bdd.Block) {
	count := 0
	block := func(size int) (first int) {
		blocks, count = append(blocks, bdd.Block{First: count, End: count + size}), count+size
		return count - size
	}
	defer func() { s.motion = block(s.Nodes()) }()
	place := func(position int) { s.places[position] = block(copies) }
	flag := func(node int) { s.flags[node] = block(max(len(s.Moves[node]), 1)) }
	if s.NodeBits() <= narrowNode {
		for node := range s.Nodes() {
			flag(node)
			for variable := range s.Variables() {
				for first, end := s.Span(node, variable); end > first; end-- {
					place(end - 1)
				}
			}
		}
		return blocks
	}
	for node := range s.Nodes() {
		flag(node)
	}
	for variable := range s.Variables() {
		for first, end := s.Span(0, variable); end > first; end-- {
			for node := range s.Nodes() {
				place(node*s.NodeBits() + end - 1)
			}
		}
	}
	return blocks
}

// variables lists one copy of the bits of some nodes.
func (s *space) variables(which int, nodes ...int) []int {
	var variables []int
	for _, node := range nodes {
		for _, place := range s.places[node*s.NodeBits():][:s.NodeBits()] {
			variables = append(variables, place+which)
		}
	}
	return variables
}

// renaming maps one copy of the bits of some nodes to another.
func (s *space) renaming(from, to int, nodes ...int) map[int]int {
	renaming := map[int]int{}
	for _, place := range s.variables(current, nodes...) {
		renaming[place+from] = place + to
	}
	return renaming
}

func (s *space) allNodes() []int {
	nodes := make([]int, s.Nodes())
	for node := range nodes {
		nodes[node] = node
	}
	return nodes
}

// same is the set where two copies of the bits of some nodes agree.
func (s *space) same(a, b int, nodes ...int) bdd.Set {
	same := s.everything
	for _, place := range s.variables(current, nodes...) {
		same = same.And(s.Literal(place+a, true).Iff(s.Literal(place+b, true)))
	}
	return same
}

// translator returns a function from gates to sets, which remembers the gates beneath them as long as it lives.
func (s *space) translator() func(aig.Lit) bdd.Set {
	known := map[int]bdd.Set{0: s.none}
	var translate func(aig.Lit) bdd.Set
	translate = func(l aig.Lit) bdd.Set {
		set, ok := known[l.Node()]
		if !ok {
			if a, b, isGate := s.Operands(l); isGate {
				set = translate(a).And(translate(b))
			} else {
				set = s.Literal(s.places[s.InputNumber(l)], true)
			}
			known[l.Node()] = set
		}
		if l.Negated() {
			return set.Not()
		}
		return set
	}
	return translate
}

// gate is the set of the rows, valid or not, where a gate holds. It is kept, so it suits guards and other small gates.
func (s *space) gate(l aig.Lit) bdd.Set {
	set, known := s.gates[l]
	if !known {
		set = s.translator()(l)
		s.gates[l] = set
	}
	return set
}

// where is the part of a set in which a gate holds. It never builds the whole of a predicate, which can be far larger.
func (s *space) where(set bdd.Set, gates ...aig.Lit) bdd.Set {
	translate := s.translator()
	var narrow func(set bdd.Set, l aig.Lit, depth int) bdd.Set
	narrow = func(set bdd.Set, l aig.Lit, depth int) bdd.Set {
		_, _, isGate := s.Operands(l)
		if isGate && l.Negated() && depth == 0 {
			return set.Minus(narrow(set, l.Not(), 1))
		}
		for _, part := range s.Conjuncts(l) {
			if !set.Empty() {
				set = set.And(translate(part))
			}
		}
		return set
	}
	for _, l := range gates {
		set = narrow(set, l, 0)
	}
	return set
}

// stuck is the deadlocks of a set.
func (s *space) stuck(set bdd.Set) bdd.Set {
	for _, enabled := range s.Enabled {
		set = set.Minus(s.gate(enabled))
	}
	return set
}

// only is the set where one copy of the bits spells a configuration.
func (s *space) only(which int, config protocol.Config) bdd.Set {
	set := s.everything
	for position, bit := range s.Encode(config) {
		set = set.And(s.Literal(s.places[position]+which, bit == aig.True))
	}
	return set
}

// pick returns the first configuration of a set that is not empty, by node, variable and digit, and what is left of
// the set with it.
func (s *space) pick(set bdd.Set) (protocol.Config, bdd.Set) {
	row := make([]bool, len(s.Bits))
	for node := range s.Nodes() {
		for variable := range s.Variables() {
			for first, end := s.Span(node, variable); end > first; end-- {
				row[end-1], set = s.lowest(set, s.places[end-1])
			}
		}
	}
	return s.Decode(func(position int) bool { return row[position] }), set
}

// lowest fixes a variable in a set that is not empty: to false, unless that leaves nothing.
func (s *space) lowest(set bdd.Set, variable int) (bool, bdd.Set) {
	if low := set.And(s.Literal(variable, false)); !low.Empty() {
		return false, low
	}
	return true, set
}

// flag is the variable that says that a duty is still owed.
func (s *space) flag(duty circuit.Duty) int {
	if len(duty.Rules) == 0 {
		return s.flags[duty.Node]
	}
	return s.flags[duty.Node] + duty.Rules[0]
}

// strike frees a flag throughout a set: the duty may now be owed or not.
func (s *space) strike(set bdd.Set, flag int) bdd.Set {
	if s.forget[flag] == nil {
		s.forget[flag] = s.Plan([]int{flag}, nil)
	}
	return set.Apply(s.forget[flag])
}
