package engine

import (
	"fmt"
	"slices"
	"time"

	"cleck/symbolic/internal/schedule"
)

const (
	// afterProof is the time that claims get to draw the consequences of a proof from hints.
	afterProof = 20 * time.Second
	// The details, such as worst cases, get this share of the patience. Where hints are needed they are seldom in reach.
	detailsNumerator, detailsDenominator = 3, 8
)

// watchPatience ends the run as Options.Patience says.
func (e *engine) watchPatience(t *schedule.Task) error {
	patience := e.opts.Patience
	unfinished := func(c *claim) bool { return c.state != finished }
	proving := func(c *claim) bool { return c.proofUnderWay }
	return t.Await(func() bool {
		elapsed := time.Since(e.began)
		busy := slices.ContainsFunc(e.claims, proving) || time.Since(e.lastProofEnded) < afterProof
		switch {
		case !slices.ContainsFunc(e.claims, unfinished):
		case !e.verdictsOpen() && elapsed >= patience/detailsDenominator*detailsNumerator,
			!busy && elapsed >= patience:
			e.stop(fmt.Errorf("the default time limit of %v ran out", patience))
		default:
			return false
		}
		return true
	})
}
