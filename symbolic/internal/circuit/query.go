package circuit

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/protocol"
)

// Query is a formula whose models are runs.
type Query struct {
	graph  *aig.Graph
	goals  []aig.Lit
	frames []*frame
	saves  []aig.Lit // by step of a lasso: the loop has begun by now
}

// Shape is what a Query asks of a counterexample in the scope "all".
type Shape struct {
	Kind   protocol.Kind
	Length int
	Stem   bool // for a lasso: its loop does not begin at once
}

// LeavesP reports whether the first step of the shape leads from the P of a leadsto to where P is false.
func (s Shape) LeavesP() bool { return s.Stem || s.Kind == protocol.DeadlockKind && s.Length > 0 }

// Shapes lists, in order of precedence, the shapes that a shortest counterexample of some length can have.
// The claim is a leadsto or an "eventually always".
func (c Claim) Shapes(length int) []Shape {
	var shapes []Shape
	add := func(possible bool, kind protocol.Kind, stem bool) {
		if possible {
			shapes = append(shapes, Shape{kind, length, stem})
		}
	}
	// A run may start anywhere, so only the way from a P that is left behind makes a stem.
	travels := c.Waits() && c.P != aig.True
	add(length == 0 || travels, protocol.DeadlockKind, false)
	add(length > 0, protocol.LassoKind, false)
	add(travels && length > 1, protocol.LassoKind, true)
	add(c.Bounded() && length >= c.Bound, protocol.BoundKind, false)
	return shapes
}

// Somewhere asks for a configuration where some gates of the Ring hold.
func (s System) Somewhere(g *aig.Graph, conditions ...aig.Lit) *Query {
	f := s.frame(g, g.Inputs(len(s.Bits)))
	q := &Query{graph: g, goals: []aig.Lit{f.at(s.Valid)}, frames: []*frame{f}}
	for _, c := range conditions {
		q.goals = append(q.goals, f.at(c))
	}
	return q
}

// Deadlocked asks for a deadlock where a gate of the Ring holds.
func (s System) Deadlocked(g *aig.Graph, condition aig.Lit) *Query {
	q := s.Somewhere(g, condition)
	q.goals = append(q.goals, q.frames[0].deadlocked())
	return q
}

// Shortest asks for a counterexample of a shape. Each model is one, and if no counterexample is shorter and one of
// this shape exists, there is a model. That leaves room to pin the run down: it starts where it must matter.
func (s System) Shortest(g *aig.Graph, claim Claim, shape Shape) *Query {
	q, m := s.Somewhere(g), s.monitor(claim)
	loops := shape.Kind == protocol.LassoKind
	// pin demands a value of a gate, and returns that value so that the monitor folds around it.
	pin := func(gate, value aig.Lit) aig.Lit {
		q.goals = append(q.goals, g.Xor(gate, value).Not())
		return value
	}
	for t := 0; ; t++ {
		f := q.frames[t]
		p, reached := f.at(claim.P), aig.False
		switch {
		case t == 0:
			p = pin(p, aig.Constant(claim.Waits()))
		case claim.Waits() && (shape.Stem || shape.Kind == protocol.DeadlockKind):
			p = pin(p, aig.False) // a later P would be the start of a shorter one
		}
		pin(f.at(claim.Q), reached)
		if broken := m.observe(f, p, reached); t == shape.Length {
			q.goals = append(q.goals, broken[shape.Kind])
			return q
		}
		save := aig.Constant(loops && !shape.Stem)
		if shape.Stem && t > 0 {
			save = g.Input()
		}
		q.goals, q.saves = append(q.goals, f.step(nil)), append(q.saves, save)
		m.advance(f, p, reached, save)
		next := q.frames[0].row
		if !loops || shape.Stem || t+1 < shape.Length {
			next = g.Inputs(len(s.Bits))
		}
		q.frames = append(q.frames, s.frame(g, next))
		q.goals = append(q.goals, f.leadsTo(next), q.frames[t+1].at(s.Valid))
	}
}

// Require adds a goal about the first configuration, which it gets as a row.
func (q *Query) Require(goal func(row []aig.Lit) aig.Lit) {
	q.goals = append(q.goals, goal(q.frames[0].row))
}

// CNF encodes the query.
func (q *Query) CNF() sat.CNF { return q.graph.CNF(q.goals...) }

// Run decodes a model. For a lasso it also gives the index of the configuration where the loop begins.
func (q *Query) Run(model sat.Model) (run protocol.Run, loop int) {
	holds := func(l aig.Lit) bool { return l == aig.True || l != aig.False && model[q.graph.InputNumber(l)] }
	for _, f := range q.frames {
		run.Configs = append(run.Configs, f.system.Decode(func(position int) bool { return holds(f.row[position]) }))
		var step protocol.Step
		for node, fires := range f.fires {
			if rule := slices.IndexFunc(fires, holds); rule >= 0 {
				step = append(step, protocol.Activation{Node: node, Rule: rule})
			}
		}
		if step != nil {
			run.Steps = append(run.Steps, step)
		}
	}
	return run, max(slices.IndexFunc(q.saves, holds), 0)
}
