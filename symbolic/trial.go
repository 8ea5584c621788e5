package symbolic

import (
	"context"
	"fmt"
	"strings"
	"sync"

	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// trial is the work on one claim, which SAT and BDDs share. Its context ends when the claim has been reported.
type trial struct {
	*protocol.Claim
	gates  circuit.Claim
	ctx    context.Context
	cancel context.CancelFunc
	open   context.Context // also ends once the claim is known to hold
	proved context.CancelFunc
	report func(protocol.Outcome)
	lemma  bool // nobody asked for it: only its verdict matters, to a later claim

	ripe  chan struct{} // closed when SAT has had its head start
	ripen func()

	mu       sync.Mutex
	settled  bool
	best     protocol.Outcome // what to report if a limit ends the work
	ruledOut int              // no counterexample has fewer steps
	limit    error            // the last limit that stopped some work
}

func newTrial(ctx context.Context, claim *protocol.Claim, gates circuit.Claim, report func(protocol.Outcome)) *trial {
	t := &trial{Claim: claim, gates: gates, report: report, ripe: make(chan struct{}), best: protocol.Outcome{Verdict: protocol.Unknown}}
	t.ctx, t.cancel = context.WithCancel(ctx)
	t.open, t.proved = context.WithCancel(t.ctx)
	t.ripen = sync.OnceFunc(func() { close(t.ripe) })
	return t
}

// settle reports an outcome, unless one has been.
func (t *trial) settle(outcome protocol.Outcome) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.settled {
		t.settled, t.best = true, outcome
		t.cancel()
		t.report(outcome)
	}
}

// keep remembers a true outcome that is not final, unless a better one is known.
func (t *trial) keep(outcome protocol.Outcome) {
	t.mu.Lock()
	defer t.mu.Unlock()
	worse := t.best.Counterexample != nil && t.best.Counterexample.Minimal || t.best.WorstSteps != nil && outcome.WorstSteps == nil
	if !t.settled && !worse {
		t.best = outcome
	}
	if outcome.Verdict == protocol.Holds {
		t.proved()
	}
}

// known is the best outcome so far.
func (t *trial) known() protocol.Outcome {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.best
}

func (t *trial) ruleOut(below int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ruledOut = below
}

func (t *trial) stoppedBy(limit error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.limit = limit
}

// giveUp reports the best that is known. No other work on the trial may be running.
func (t *trial) giveUp() {
	if t.best.Verdict == protocol.Unknown {
		var reasons []string
		if cause := context.Cause(t.ctx); cause != nil && cause != t.limit {
			reasons = append(reasons, cause.Error())
		}
		if t.limit != nil {
			reasons = append(reasons, t.limit.Error())
		}
		t.best.Reason = strings.Join(append(reasons, ruledOutText(t.ruledOut)), "; ")
	}
	t.settle(t.best)
}

func ruledOutText(below int) string {
	switch below {
	case 0:
		return "nothing was ruled out"
	case 2:
		return "no counterexample of up to 1 step"
	}
	return fmt.Sprintf("no counterexample of up to %d steps", below-1)
}
