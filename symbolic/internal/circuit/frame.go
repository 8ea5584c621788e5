package circuit

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/protocol"
)

// frame is one configuration of a run, and the step that leaves it, in the graph of a formula.
type frame struct {
	*aig.Graph
	system System
	row    []aig.Lit
	at     func(aig.Lit) aig.Lit // a gate of the Ring, in this configuration
	fires  [][]aig.Lit           // by node, then rule: inputs that choose the step; nil until step is called
}

func (s System) frame(g *aig.Graph, row []aig.Lit) *frame {
	return &frame{Graph: g, system: s, row: row, at: g.Substitute(s.Gates, row)}
}

func (f *frame) deadlocked() aig.Lit {
	stuck := aig.True
	for _, enabled := range f.system.Enabled {
		stuck = f.And(stuck, f.at(enabled).Not())
	}
	return stuck
}

// step adds the inputs that choose a step, and returns the condition that the scheduler may choose it.
// Only the given nodes may move; nil stands for all.
func (f *frame) step(movers []int) (legal aig.Lit) {
	legal = aig.True
	var moved []aig.Lit
	for node, moves := range f.system.Moves {
		fires := make([]aig.Lit, len(moves))
		if movers == nil || slices.Contains(movers, node) {
			for rule, move := range moves {
				fires[rule] = f.Input()
				legal = f.And(legal, f.Implies(fires[rule], f.at(move.Guard)))
			}
		}
		f.fires, moved = append(f.fires, fires), append(moved, f.Any(fires...))
		legal = f.And(legal, f.atMostOne(fires))
		if f.system.Scheduler == protocol.Synchronous {
			legal = f.And(legal, f.Implies(f.at(f.system.Enabled[node]), moved[node]))
		}
	}
	if f.system.Scheduler == protocol.Central {
		legal = f.And(legal, f.atMostOne(moved))
	}
	return f.And(legal, f.Any(moved...))
}

func (f *frame) atMostOne(lits []aig.Lit) aig.Lit {
	single, earlier := aig.True, aig.False
	for _, l := range lits {
		single, earlier = f.And(single, f.And(earlier, l).Not()), f.Or(earlier, l)
	}
	return single
}

// serves holds where the step fires a rule of the duty.
func (f *frame) serves(duty FairnessConstraint) aig.Lit {
	served := aig.False
	for _, rule := range duty.Rules {
		served = f.Or(served, f.fires[duty.Node][rule])
	}
	return served
}

// source is a value that a bit takes in the step, and when.
type source struct{ when, value aig.Lit }

// sources lists where a bit of the next row comes from. In a legal step exactly one applies, the last by default.
func (f *frame) sources(position int) []source {
	node, bit := position/f.system.NodeBits(), position%f.system.NodeBits()
	var sources []source
	written := aig.False
	for rule, move := range f.system.Moves[node] {
		if move.Next[bit] == f.system.Bits[position] || f.fires[node][rule] == aig.False {
			continue
		}
		fires, value := f.fires[node][rule], f.at(move.Next[bit])
		if i := slices.IndexFunc(sources, func(s source) bool { return s.value == value }); i >= 0 {
			sources[i].when = f.Or(sources[i].when, fires)
		} else {
			sources = append(sources, source{fires, value})
		}
		written = f.Or(written, fires)
	}
	return append(sources, source{written.Not(), f.row[position]})
}

// successor is the row after the step.
func (f *frame) successor() []aig.Lit {
	next := make([]aig.Lit, len(f.row))
	for position := range next {
		for _, s := range f.sources(position) {
			next[position] = f.Or(next[position], f.And(s.when, s.value))
		}
	}
	return next
}

// leadsTo holds where the step leads to a row. It takes fewer variables than comparing that row with successor.
func (f *frame) leadsTo(next []aig.Lit) aig.Lit {
	leads := aig.True
	for position, bit := range next {
		for _, s := range f.sources(position) {
			leads = f.All(leads, f.All(s.when, s.value, bit.Not()).Not(), f.All(s.when, s.value.Not(), bit).Not())
		}
	}
	return leads
}
