package fixpoint

import (
	"slices"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/bdd"
)

// translator turns gates into sets. It remembers those of the gates beneath them, which are temporaries, so it must
// not be used after they have been released.
type translator struct {
	encoding *encoding
	known    map[int]bdd.Set // by node of the graph
}

func (e *encoding) newTranslator() *translator {
	return &translator{encoding: e, known: map[int]bdd.Set{aig.False.Node(): e.empty}}
}

// translate is the set of the current rows in which a gate holds.
func (t *translator) translate(gate aig.Lit) bdd.Set {
	set, found := t.known[gate.Node()]
	if !found {
		set = t.translateNode(gate)
		t.known[gate.Node()] = set
	}
	if gate.Negated() {
		return set.Not()
	}
	return set
}

// translateNode ignores whether the gate is negated.
func (t *translator) translateNode(gate aig.Lit) bdd.Set {
	e := t.encoding
	if a, b, isAnd := e.system.Gates.Operands(gate); isAnd {
		return t.translate(a).And(t.translate(b))
	}
	position := e.system.Gates.InputNumber(gate)
	return e.bdds.Literal(e.layout.variable(current, position), true)
}

// where is the part of a set in which some gates all hold. It takes a large predicate in piece by piece, since the
// diagram of the whole can be far larger than that of its share of the set.
func (e *encoding) where(set bdd.Set, gates ...aig.Lit) bdd.Set {
	const splits = 3
	return e.whereAll(set, e.system.Gates.Conjuncts(gates...), splits)
}

// whereAll is where for a list of conjuncts. It splits a large one in turn, down to some depth: a conjunct is no
// conjunction, but its negation may be.
func (e *encoding) whereAll(set bdd.Set, conjuncts []aig.Lit, splits int) bdd.Set {
	gates := e.system.Gates
	reads := map[aig.Lit]int{}
	for _, conjunct := range conjuncts {
		limit.Poll(e.ctx)
		reads[conjunct] = len(gates.Support(conjunct))
	}
	// In this order the same conjunct of every node comes in together, so that a reordering sees the whole ring.
	slices.SortStableFunc(conjuncts, func(a, b aig.Lit) int { return reads[a] - reads[b] })

	temporaries := e.bdds.Temporaries()
	for _, conjunct := range conjuncts {
		if set.Empty() {
			break
		}
		if splits == 0 || gates.Size(conjunct) <= e.tuning.wholeGate {
			set = set.And(e.newTranslator().translate(conjunct))
		} else {
			set = set.Minus(e.whereAll(set, gates.Conjuncts(conjunct.Not()), splits-1))
		}
		temporaries.ReleaseExcept(set)
		e.reorderIfDoubled(set)
	}
	return set
}
