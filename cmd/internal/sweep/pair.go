package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"cleck/explore"
	"cleck/invariants"
	"cleck/protocol"
)

// One regression answers the question. Unless the caller has set a time limit, the other claims then get until
// patientTime after the start, and in any case graceTime more.
const (
	patientTime = 10 * time.Second
	graceTime   = 2 * time.Second
)

var (
	errHasRegression = errors.New("stopped soon after the first regression")
	errHalfTime      = errors.New("the time limit ran out")
)

// pair checks the two versions of a model side by side.
type pair struct {
	before, after *version
	opts          invariants.Options
	began         time.Time
	hasTimeLimit  bool
	stop          context.CancelCauseFunc

	mutex  sync.Mutex // guards the fields below, and the calls of opts.OnVerdict
	held   map[string]bool
	broken map[string]bool
	timers []*time.Timer
}

// newPair returns a pair, which must be closed, and the context for all its work.
func newPair(ctx context.Context, before, after *version, opts invariants.Options) (context.Context, *pair) {
	p := &pair{
		before: before,
		after:  after,
		opts:   opts,
		began:  time.Now(),
		held:   map[string]bool{},
		broken: map[string]bool{},
	}
	_, p.hasTimeLimit = ctx.Deadline()
	ctx, p.stop = context.WithCancelCause(ctx)
	return ctx, p
}

func (p *pair) close() {
	p.stop(nil)
	for _, timer := range p.timers {
		timer.Stop()
	}
}

func (p *pair) stopAfter(wait time.Duration, cause error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.timers = append(p.timers, time.AfterFunc(wait, func() { p.stop(cause) }))
}

// checkAffected checks all claims but some in both versions.
func (p *pair) checkAffected(ctx context.Context, unaffected []string) error {
	affected := slices.DeleteFunc(slices.Concat(p.after.claimNames(), p.before.claimNames()), func(name string) bool {
		return slices.Contains(unaffected, name)
	})
	if !p.isSymbolic() {
		return p.checkBoth(ctx, affected)
	}
	if !p.hasTimeLimit {
		const both = 2 * invariants.SymbolicTimeLimit
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, both, fmt.Errorf("the default time limit of %v ran out", both))
		defer cancel()
	}

	// The symbolic engine shares its time equally, and a claim about runs may take all that it gets. A regression needs
	// a proof for the old model, which comes far sooner for a claim about single steps. So those go first.
	aboutSteps := slices.DeleteFunc(slices.Clone(affected), p.isAboutRuns)
	if len(aboutSteps) < len(affected) {
		firstHalf, cancel := halfOf(ctx)
		defer cancel()
		if err := p.checkBoth(firstHalf, aboutSteps); err != nil {
			return err
		}
	}
	return p.checkBoth(ctx, affected)
}

func (p *pair) isSymbolic() bool {
	claims := p.after.results.Summary.Claims
	return len(claims) > 0 && claims[0].Engine == invariants.Symbolic
}

func (p *pair) isAboutRuns(name string) bool {
	claim, err := p.after.plan.Model.Claim(name)
	return err != nil || claim.Form != protocol.Closed && claim.Form != protocol.Always
}

// halfOf returns a context with half the time that another has left, if that has a deadline.
func halfOf(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, time.Until(deadline)/2, errHalfTime)
}

func (p *pair) checkBoth(ctx context.Context, names []string) error {
	oldOpts := p.opts
	oldOpts.OnVerdict = p.noteOld
	oldOpts.OnResult = p.noteOld
	newOpts := p.opts
	newOpts.OnVerdict = p.noteNew
	newOpts.OnResult = p.noteNew

	// Two searches must not write the same states to a store at once. In turn, the second finds them there.
	if p.opts.Store != nil {
		firstHalf, cancel := halfOf(ctx)
		defer cancel()
		if err := p.before.check(firstHalf, names, oldOpts); err != nil {
			return err
		}
		return p.after.check(ctx, names, newOpts)
	}

	// Without a number of workers each takes every core, so that none is idle once the other is done.
	for _, opts := range []*invariants.Options{&oldOpts, &newOpts} {
		opts.Workers = (opts.Workers + 1) / 2
		opts.Memory = cmp.Or(opts.Memory, explore.DefaultMemory) / 2
	}
	oldOpts.Progress = nil
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return p.before.check(ctx, names, oldOpts) })
	group.Go(func() error { return p.after.check(ctx, names, newOpts) })
	return group.Wait()
}

func (p *pair) noteOld(result invariants.Result) {
	if result.Verdict == protocol.Holds {
		p.note(p.held, result)
	}
}

func (p *pair) noteNew(result invariants.Result) {
	if result.Verdict == protocol.Fails || result.Verdict == protocol.Vacuous {
		p.note(p.broken, result)
	}
}

// note adds a claim to held or to broken. A claim in both is a regression.
func (p *pair) note(set map[string]bool, result invariants.Result) {
	name := result.Claim.Name
	p.mutex.Lock()
	isNew := !set[name]
	set[name] = true
	regressed := isNew && p.held[name] && p.broken[name]
	if isNew && result.Verdict == protocol.Fails && p.opts.OnVerdict != nil {
		p.opts.OnVerdict(result)
	}
	p.mutex.Unlock()
	if regressed && !p.hasTimeLimit {
		p.stopAfter(max(patientTime-time.Since(p.began), graceTime), errHasRegression)
	}
}
