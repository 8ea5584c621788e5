package circuit

import (
	"cleck/internal/logic/aig"
	"cleck/internal/logic/blast"
	"cleck/protocol"
)

// monitor follows a run and says when it has become a counterexample. All its bits start as False.
// Between two frames they are the latches of a sequential circuit.
type monitor struct {
	claim         Claim
	duties, nodes []FairnessConstraint

	waiting  aig.Lit   // closed: P held in the last frame; leadsto: P has held, and Q has not since
	count    aig.Word  // the steps or rounds completed while waiting
	owed     []aig.Lit // by node: the round waits for it
	looping  aig.Lit   // the loop has begun, and Q has not held since
	marked   aig.Lit   // eventually always: the loop has left P
	saved    aig.Word  // the row where the loop began
	unserved []aig.Lit // by duty: enabled throughout the loop, and never fired
}

func (s System) monitor(claim Claim) *monitor {
	m := &monitor{claim: claim, duties: s.FairnessConstraints(s.Fairness), nodes: s.FairnessConstraints(protocol.NodeFairness)}
	m.count, m.owed = make(aig.Word, blast.WidthOf(int64(claim.Bound))), make([]aig.Lit, s.Nodes())
	m.saved, m.unserved = make(aig.Word, len(s.Bits)), make([]aig.Lit, len(m.duties))
	return m
}

// bits lists the memory that the claim needs, with or without that for lassos. The monitor updates it in place.
func (m *monitor) bits(lassos bool) []*aig.Lit {
	bits := []*aig.Lit{&m.waiting}
	add := func(lits []aig.Lit) {
		for i := range lits {
			bits = append(bits, &lits[i])
		}
	}
	if add(m.count); m.claim.Form == protocol.WithinRounds {
		add(m.owed)
	}
	if lassos {
		bits = append(bits, &m.looping, &m.marked)
		add(m.saved)
		add(m.unserved)
	}
	return bits
}

// observe takes in a configuration, where P and Q have the given values. It returns, for each kind, the condition
// that the run so far is a counterexample.
func (m *monitor) observe(f *frame, p, q aig.Lit) map[protocol.Kind]aig.Lit {
	switch m.claim.Form {
	case protocol.Always:
		return map[protocol.Kind]aig.Lit{protocol.StateKind: p.Not()}
	case protocol.Closed:
		left := f.And(m.waiting, p.Not())
		m.waiting = p
		return map[protocol.Kind]aig.Lit{protocol.StepKind: left}
	}
	m.looping = f.And(m.looping, q.Not())
	closed := f.All(m.looping, f.Equal(f.row, m.saved), f.Any(m.unserved...).Not())
	if m.claim.Form == protocol.EventuallyAlways {
		return map[protocol.Kind]aig.Lit{protocol.DeadlockKind: f.And(p.Not(), f.deadlocked()), protocol.LassoKind: f.And(closed, m.marked)}
	}
	m.tick(f)
	m.waiting = f.And(f.Or(m.waiting, p), q.Not())
	broken := map[protocol.Kind]aig.Lit{protocol.DeadlockKind: f.And(m.waiting, f.deadlocked()), protocol.LassoKind: f.And(closed, m.waiting)}
	if m.claim.Bounded() {
		broken[protocol.BoundKind] = f.And(m.waiting, f.Equal(m.count, aig.Number(int64(m.claim.Bound), len(m.count))))
	}
	return broken
}

// tick counts the step or round that ends in this frame. It counts from the earliest P, since a round that begins
// later never ends sooner.
func (m *monitor) tick(f *frame) {
	complete := aig.True
	if m.claim.Form == protocol.WithinRounds {
		for node, duty := range m.nodes {
			complete = f.And(complete, f.And(m.owed[node], f.at(duty.Enabled)).Not())
		}
		for node, duty := range m.nodes {
			m.owed[node] = f.And(f.at(duty.Enabled), f.Any(m.owed[node], complete, m.waiting.Not()))
		}
	}
	copy(m.count, f.Choose(m.waiting, f.Add(m.count, aig.Word{complete}.Resize(len(m.count))), make(aig.Word, len(m.count))))
}

// advance takes in the step that leaves an observed frame. The loop begins here if save holds and it has not yet.
func (m *monitor) advance(f *frame, p, q, save aig.Lit) {
	for node, duty := range m.nodes {
		m.owed[node] = f.And(m.owed[node], f.serves(duty).Not())
	}
	if m.claim.Safety() {
		return
	}
	for i, duty := range m.duties {
		m.unserved[i] = f.All(f.Implies(m.looping, m.unserved[i]), f.at(duty.Enabled), f.serves(duty).Not())
	}
	copy(m.saved, f.Choose(m.looping, m.saved, f.row))
	m.marked = f.Or(f.And(m.looping, m.marked), p.Not())
	m.looping = f.And(f.Or(m.looping, save), q.Not())
}
