package symbolic

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// satLength is the greatest length at which the counterexample that is reported comes from SAT. Longer ones come from
// the BDDs. Whichever finds the length first, the trace is then the same, unless a limit stops the one that owes it.
const satLength = 12

// quickLength is the length up to which SAT searches alone, unless it is slow.
const quickLength = 3

// refute is the work of SAT on a claim in the scope "all".
func (c *checker) refute(t *trial) error {
	claim := t.gates
	if claim.Form == protocol.Closed || claim.Waits() {
		if some, err := c.pool.exists(t.ctx, routine, c.somewhere(claim.P)); !some {
			return settleIfSound(t, protocol.Outcome{Verdict: protocol.Vacuous}, err)
		}
	}
	switch claim.Form {
	case protocol.Closed:
		return settleSafety(t, protocol.StepKind, c.leaving(t.ctx, claim.P))
	case protocol.Always:
		return settleSafety(t, protocol.StateKind, <-c.pool.submit(t.ctx, routine, c.somewhere(claim.P.Not())))
	}
	return c.deepen(t)
}

func settleSafety(t *trial, kind protocol.Kind, found answer) error {
	outcome := protocol.Outcome{Verdict: protocol.Holds}
	if found.witness != nil {
		outcome = protocol.Outcome{Verdict: protocol.Fails, Counterexample: &protocol.Counterexample{Run: found.Run, Kind: kind, Minimal: true}}
	}
	return settleIfSound(t, outcome, found.err)
}

// deepen looks for counterexamples of a claim about runs, shortest first.
func (c *checker) deepen(t *trial) error {
	claim, deadlocks := t.gates, true
	if claim.Waits() {
		if some, err := c.pool.exists(t.open, routine, c.somewhere(claim.P, claim.Q.Not())); !some {
			return settleIfSound(t, c.holdsAtOnce(), err)
		}
		var err error
		ask := func(g *aig.Graph) *circuit.Query { return c.Deadlocked(g, claim.Q.Not()) }
		if deadlocks, err = c.pool.exists(t.open, routine, ask); err != nil {
			return err
		}
	}
	for length := 0; ; length++ {
		shapes := slices.DeleteFunc(claim.Shapes(length), func(s circuit.Shape) bool { return s.Kind == protocol.DeadlockKind && !deadlocks })
		if slices.ContainsFunc(shapes, circuit.Shape.LeavesP) {
			// Each such query would otherwise prove the closure again, and in one piece.
			if exit := c.leaving(t.open, claim.P); exit == (answer{}) {
				shapes = slices.DeleteFunc(shapes, circuit.Shape.LeavesP)
			}
		}
		switch found, err := c.shortest(t, routine+length, shapes); {
		case err != nil:
			return err
		case found != nil && length <= satLength:
			t.settle(protocol.Outcome{Verdict: protocol.Fails, Counterexample: found})
			return nil
		case found != nil:
			t.keep(protocol.Outcome{Verdict: protocol.Fails, Counterexample: found})
			return nil
		case claim.Form == protocol.WithinSteps && length == claim.Bound:
			t.keep(protocol.Outcome{Verdict: protocol.Holds}) // no run waits that long; the BDDs owe the worst case
			return nil
		}
		if t.ruleOut(length + 1); length >= quickLength {
			t.ripen()
		}
		c.progress("%s: %s", t.Name, ruledOutText(length+1))
	}
}

func settleIfSound(t *trial, outcome protocol.Outcome, err error) error {
	if err == nil {
		t.settle(outcome)
	}
	return err
}

// holdsAtOnce is the outcome of a leadsto whose P implies its Q.
func (c *checker) holdsAtOnce() protocol.Outcome {
	outcome := protocol.Outcome{Verdict: protocol.Holds, WorstSteps: new(protocol.Worst)}
	if c.opts.Rounds {
		outcome.WorstRounds = new(protocol.Worst)
	}
	return outcome
}

// shortest returns a counterexample of the first shape that has one. No counterexample may be shorter.
func (c *checker) shortest(t *trial, rank int, shapes []circuit.Shape) (*protocol.Counterexample, error) {
	var questions []question
	for _, shape := range shapes {
		questions = append(questions, func(g *aig.Graph) *circuit.Query { return c.Shortest(g, t.gates, shape) })
	}
	index, found := c.pool.first(t.open, rank, questions...)
	if found.witness == nil {
		return nil, found.err
	}
	return &protocol.Counterexample{Run: found.Run, Kind: shapes[index].Kind, Loop: found.loop, Minimal: true}, nil
}

// restate asks SAT for its own counterexample of the kind and length that the BDDs have proved shortest.
func (c *checker) restate(t *trial, known *protocol.Counterexample) error {
	shapes := slices.DeleteFunc(t.gates.Shapes(len(known.Steps)), func(s circuit.Shape) bool { return s.Kind != known.Kind })
	found, err := c.shortest(t, urgent, shapes)
	if found == nil && err == nil {
		return errDisagreement
	}
	return settleIfSound(t, protocol.Outcome{Verdict: protocol.Fails, Counterexample: found}, err)
}
