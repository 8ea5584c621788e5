package explore

import (
	"errors"

	"cleck/protocol"
)

var errNoTrace = errors.New("internal error: a claim fails, but no counterexample was found")

func (s *scope) leadsTo(claim *protocol.Claim) (protocol.Outcome, error) {
	if s.holding(claim.P).Within(s.holding(claim.Q)) {
		outcome := protocol.Outcome{Verdict: protocol.Holds, WorstSteps: new(protocol.Worst)}
		if s.Rounds {
			outcome.WorstRounds = new(protocol.Worst)
		}
		return outcome, nil
	}
	r := &region{scope: s, isRoot: s.holding(claim.P).Has, goal: s.holding(claim.Q)}
	steps, err := r.longestPaths(claim.Form == protocol.WithinSteps)
	defer steps.free()
	if err != nil {
		return protocol.Outcome{}, err
	}
	var best found
	if steps.trapped {
		if best, err = r.shortestTrap(); err != nil {
			return protocol.Outcome{}, err
		}
	}
	outcome := protocol.Outcome{Verdict: protocol.Holds, WorstSteps: new(steps.worst)}
	var late *protocol.Counterexample
	switch bound := s.system.Bound(claim); {
	case best.Counterexample != nil && (claim.Form == protocol.LeadsTo || len(best.Steps) <= bound):
		// A run that misses a bound has at least that many steps.
	case claim.Form == protocol.WithinSteps && exceeds(steps.worst, bound):
		late, err = r.lateBySteps(steps, bound)
	case claim.Form == protocol.WithinRounds:
		outcome.WorstRounds, late, err = r.rounds(&bound)
	case s.Rounds && !steps.trapped:
		outcome.WorstRounds, _, err = r.rounds(nil)
		if _, limited := s.reason(err); limited {
			err = nil // the verdict stands without this figure
		}
	}
	if _, limited := s.reason(err); limited && best.Counterexample != nil {
		best.Minimal, late, err = false, nil, nil // a shorter run may miss the bound, but the claim fails either way
	}
	if err != nil {
		return protocol.Outcome{}, err
	}
	if late != nil && (best.Counterexample == nil || len(late.Steps) < len(best.Steps)) {
		late.Minimal = best.Counterexample == nil || len(late.Steps) <= best.floor
		best.Counterexample = late
	}
	if best.Counterexample != nil {
		return fails(best.Counterexample), nil
	}
	if !s.Rounds {
		outcome.WorstRounds = nil
	}
	return outcome, nil
}

func exceeds(worst protocol.Worst, bound int) bool {
	return worst == protocol.Unbounded || int(worst) > bound
}

func (s *scope) eventuallyAlways(claim *protocol.Claim) (protocol.Outcome, error) {
	p := s.holding(claim.P)
	if p.Count() == s.size {
		return holds, nil
	}
	if _, err := s.exitFrom(claim.P); err != nil {
		return protocol.Outcome{}, err
	}
	// A run that enters a closed part of P is good, and that part is often one huge component.
	r := &region{scope: s, isRoot: func(id uint64) bool { return !p.Has(id) }, revisits: true}
	for _, i := range s.closureAsked() {
		if safe := s.conditions[i]; s.exits[i].Load() == nil && safe.Within(p) && safe.Count() > r.goal.Count() {
			r.goal = safe
		}
	}
	paths, err := r.longestPaths(false)
	if paths.free(); err != nil || !paths.trapped {
		return holds, err
	}
	best, err := r.shortestTrap()
	return fails(best.Counterexample), err
}
