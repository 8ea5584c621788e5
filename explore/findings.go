package explore

import (
	"cmp"
	"fmt"
	"slices"

	"cleck/protocol"
)

// findings is the best that is known of each claim of one check. It tells the caller what it can, as soon as it can.
type findings struct {
	claims    []*protocol.Claim
	byClaim   map[*protocol.Claim]*finding
	reported  int // how many of the first claims
	report    func(*protocol.Claim, protocol.Outcome)
	onVerdict func(*protocol.Claim, protocol.Outcome) // may be nil
}

type finding struct {
	outcome   protocol.Outcome
	announced bool
	finished  bool // nothing will be added
}

func newFindings(claims []*protocol.Claim, opts Options, report func(*protocol.Claim, protocol.Outcome)) *findings {
	f := &findings{claims: claims, byClaim: map[*protocol.Claim]*finding{}, report: report, onVerdict: opts.OnVerdict}
	for _, claim := range claims {
		f.byClaim[claim] = &finding{outcome: protocol.Outcome{Verdict: protocol.Unknown}}
	}
	return f
}

func (f *findings) of(claim *protocol.Claim) *finding { return f.byClaim[claim] }

// open lists the claims without a verdict, the cheapest to decide first.
func (f *findings) open() []*protocol.Claim { return f.withVerdict(protocol.Unknown) }

// refuted lists the claims that fail, in the same order.
func (f *findings) refuted() []*protocol.Claim { return f.withVerdict(protocol.Fails) }

func (f *findings) withVerdict(verdict protocol.Verdict) []*protocol.Claim {
	var claims []*protocol.Claim
	for _, claim := range f.claims {
		if f.of(claim).outcome.Verdict == verdict {
			claims = append(claims, claim)
		}
	}
	slices.SortStableFunc(claims, func(a, b *protocol.Claim) int { return cmp.Compare(costOf(a), costOf(b)) })
	return claims
}

// cost ranks the forms of claim by the work of deciding them.
type cost int

const (
	safetyCost   cost = iota // a look at each state or step
	livenessCost             // a pass over the components
	roundsCost               // such a pass over many copies of each state
)

func costOf(claim *protocol.Claim) cost {
	switch claim.Form {
	case protocol.Always, protocol.Closed:
		return safetyCost
	case protocol.WithinRounds:
		return roundsCost
	}
	return livenessCost
}

// refute takes in a counterexample, unless the claim has a better one.
func (f *findings) refute(claim *protocol.Claim, counterexample *protocol.Counterexample) {
	known := &f.of(claim).outcome
	if best := known.Counterexample; best == nil || counterexample.Minimal || len(counterexample.Steps) < len(best.Steps) {
		*known = protocol.Outcome{Verdict: protocol.Fails, Counterexample: counterexample}
	}
	f.announce(claim)
}

// decide takes in the outcome of a claim on the whole scope.
func (f *findings) decide(claim *protocol.Claim, outcome protocol.Outcome) error {
	known := &f.of(claim).outcome
	if known.Verdict != protocol.Unknown && known.Verdict != outcome.Verdict {
		return fmt.Errorf("internal error: %s both %s and %s", claim.Name, known.Verdict, outcome.Verdict)
	}
	// Where the search for the shortest loop gave up, an early counterexample may be the shorter.
	if known.Counterexample == nil || len(outcome.Counterexample.Steps) <= len(known.Counterexample.Steps) {
		*known = outcome
	}
	return nil
}

// announce passes on a claim's verdict, once.
func (f *findings) announce(claim *protocol.Claim) {
	known := f.of(claim)
	if f.onVerdict != nil && !known.announced && known.outcome.Verdict != protocol.Unknown {
		known.announced = true
		f.onVerdict(claim, known.outcome)
	}
}

// finish reports a claim, once all before it are finished too.
func (f *findings) finish(claim *protocol.Claim) {
	f.of(claim).finished = true
	if f.reported < len(f.claims) && claim != f.claims[f.reported] {
		f.announce(claim)
	}
	for f.reported < len(f.claims) && f.of(f.claims[f.reported]).finished {
		next := f.claims[f.reported]
		f.reported++
		f.report(next, f.of(next).outcome)
	}
}

// finishAtLimit finishes a claim with what is known of it.
func (f *findings) finishAtLimit(claim *protocol.Claim, reached error) {
	if known := &f.of(claim).outcome; known.Verdict == protocol.Unknown {
		known.Reason = reached.Error()
	}
	f.finish(claim)
}

func (f *findings) finishAll(reached error) {
	for f.reported < len(f.claims) {
		f.finishAtLimit(f.claims[f.reported], reached)
	}
}
