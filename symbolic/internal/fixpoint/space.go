// Package fixpoint decides claims by fixpoints on sets of configurations, held as BDDs.
//
// Every set lies inside the valid rows of the circuit. Nothing that it returns depends on the order of the BDD
// variables. Every function may call limit.Stop.
package fixpoint

import (
	"context"
	"fmt"
	"slices"

	"cleck/internal/logic/aig"
	"cleck/internal/logic/bdd"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// space maps a system to BDD variables.
type space struct {
	circuit.System
	*bdd.Manager
	layout
	last             history
	none, everything bdd.Set
	progress         func(format string, args ...any)

	turns             []turn
	prime, dropPrimed *bdd.Plan
	forget            map[int]*bdd.Plan // by flag variable, made on demand
}

func newSpace(ctx context.Context, system circuit.System, opts Options) *space {
	s := &space{System: system, forget: map[int]*bdd.Plan{}}
	s.progress = func(format string, args ...any) {
		if opts.Progress != nil {
			opts.Progress(fmt.Sprintf(format, args...))
		}
	}
	s.Manager = bdd.New(ctx, s.lay(), opts.Memory.Open())
	s.none, s.everything = s.Constant(false), s.Constant(true)
	s.turns = s.schedule()
	s.prime, s.dropPrimed = s.Plan(nil, renaming(current, primed, s.places)), s.Plan(s.variables(primed, s.allNodes()...), nil)
	return s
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

// renaming maps one copy of some bits, given by their places, to another.
func renaming(from, to int, places []int) map[int]int {
	renaming := map[int]int{}
	for _, place := range places {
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
			if a, b, isGate := s.Gates.Operands(l); isGate {
				set = translate(a).And(translate(b))
			} else {
				set = s.Literal(s.places[s.Gates.InputNumber(l)], true)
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

// wholeGate is the size of circuit up to which a gate becomes a diagram of its own.
const wholeGate = 2000

// where is the part of a set in which some gates hold. It takes a large predicate in piece by piece, since the whole
// can be far larger than its share of the set.
func (s *space) where(set bdd.Set, gates ...aig.Lit) bdd.Set {
	const depth = 3
	return s.narrow(set, s.Gates.Conjuncts(gates...), depth)
}

func (s *space) narrow(set bdd.Set, conjuncts []aig.Lit, depth int) bdd.Set {
	reads := map[aig.Lit]int{}
	for _, c := range conjuncts {
		reads[c] = len(s.Gates.Support(c))
	}
	// The same conjunct of every node then comes in together, so that a reordering sees the whole ring.
	slices.SortStableFunc(conjuncts, func(a, b aig.Lit) int { return reads[a] - reads[b] })
	for _, c := range conjuncts {
		if set.Empty() {
			break
		}
		if depth == 0 || s.Gates.Size(c) <= wholeGate {
			set = set.And(s.translator()(c))
		} else {
			set = set.Minus(s.narrow(set, s.Gates.Conjuncts(c.Not()), depth-1))
		}
		s.grown(set)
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
func (s *space) flag(duty circuit.FairnessConstraint) int {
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
