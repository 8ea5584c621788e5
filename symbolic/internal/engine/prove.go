package engine

import (
	"time"

	"cleck/protocol"
	"cleck/symbolic/internal/schedule"
)

// headStart is the longest that the BDDs wait for SAT to try the short lengths, where most false claims fail.
const headStart = 3 * time.Second

// prove tries the ways to prove a claim about runs in the scope "all", the cheapest first. The last is complete: the
// BDDs also refute.
func (e *engine) prove(t *schedule.Task, c *claim) error {
	corrected, err := e.locallyCorrected(t, c)
	if isFatal(t, err) {
		return err
	}
	if corrected {
		holds := bySAT(protocol.Holds)
		if e.opts.Rounds {
			holds.WorstRounds = new(protocol.Worst(1)) // not 0, since P does not imply Q
		}
		return e.provedBySAT(t, c, holds)
	}

	if err := t.Await(func() bool { return !e.searchHasHeadStart(c) }); err != nil {
		return err
	}
	holds, err := e.provedByHelper(t, c)
	if isFatal(t, err) {
		return err
	}
	if holds != nil && holds.Verdict == protocol.Holds {
		return e.provedBySAT(t, c, *holds)
	}
	stairs, err := e.climbStairs(t, c)
	if isFatal(t, err) {
		return err
	}
	if stairs.provesClaim {
		return e.provedBySAT(t, c, protocol.Outcome{Verdict: protocol.Holds, Basis: stairs.basis})
	}
	if err := e.awaitCycleProof(t, c, stairs); err != nil {
		return err
	}
	if c.helper {
		return nil // the claims that wait for it would rather have the BDDs themselves
	}
	return e.decideByBDDs(t, c, stairs.core)
}

// locallyCorrected proves a leadsto whose Q every fair run reaches within one round, from anywhere.
// satcheck.Queries.LocallyCorrected has the premises and the reason.
func (e *engine) locallyCorrected(t *schedule.Task, c *claim) (bool, error) {
	allowsARound := c.gates.Form == protocol.LeadsTo || c.gates.Form == protocol.WithinRounds && c.gates.Bound > 0
	if !allowsARound {
		return false, nil
	}
	var corrected bool
	err := e.memory.sat.use(t, func() (err error) {
		corrected, err = e.queries.LocallyCorrected(t.Context(), c.gates.Q)
		return err
	})
	return corrected, err
}

// searchHasHeadStart reports whether the proof of a claim should still wait. A lemma waits for the claims it serves.
func (e *engine) searchHasHeadStart(c *claim) bool {
	if time.Since(e.began) >= headStart {
		return false
	}
	if !c.lemma {
		return c.searchIsQuick
	}
	for _, other := range e.claims {
		if (c.helper || other.gates.Form == protocol.EventuallyAlways) && other.searchIsQuick {
			return true
		}
	}
	return false
}

// provedBySAT takes in a proof that needed no fixpoint of this claim, and goes on to the worst cases.
func (e *engine) provedBySAT(t *schedule.Task, c *claim, holds protocol.Outcome) error {
	if !c.gates.Waits() || c.lemma {
		e.conclude(t, c, holds)
		return nil
	}
	e.announce(t, c, holds)
	return e.findWorstCases(t, c, holds)
}
