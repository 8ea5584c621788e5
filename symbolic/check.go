package symbolic

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// Check decides claims of the system's model. It calls report once for each, as its verdict arrives, and never
// concurrently. When ctx ends it returns promptly: a claim that is still open is then Unknown, with a Reason that
// gives the cause of ctx and what was ruled out. The error is a *protocol.ModelError, bad options, or a solver that
// broke down; some claims are then not reported.
func Check(ctx context.Context, system protocol.System, claims []*protocol.Claim, opts Options, report func(*protocol.Claim, protocol.Outcome)) error {
	if err := validate(system, claims...); err != nil {
		return err
	}
	c := &checker{system: system, asked: claims, opts: opts.withDefaults()}
	var err error
	if c.pool, err = newPool(c.opts); err != nil {
		return err
	}
	defer c.pool.Close()
	ctx, c.abort = context.WithCancelCause(ctx)
	defer c.closures.running.Wait()
	defer c.abort(nil)
	c.closures.ctx, c.closures.known = ctx, map[aig.Lit]*closure{}
	for _, claim := range claims {
		c.trials = append(c.trials, newTrial(ctx, claim, circuit.Claim{}, func(outcome protocol.Outcome) {
			c.output.Lock()
			defer c.output.Unlock()
			report(claim, outcome)
		}))
	}
	if err := c.run(ctx); err != nil {
		c.interrupt(ctx, err, c.trials...)
	}
	if broken := new(breakdown); errors.As(context.Cause(ctx), broken) {
		return broken.error
	}
	for _, t := range c.trials {
		t.giveUp()
	}
	return nil
}

func validate(system protocol.System, claims ...*protocol.Claim) error {
	for _, claim := range claims {
		if !slices.Contains(system.Model.Claims, claim) {
			return fmt.Errorf("the claim is not one of the model %s", system.Model.Name)
		}
	}
	return system.Validate()
}

// checker is one call of Check.
type checker struct {
	*problem
	system   protocol.System
	asked    []*protocol.Claim
	opts     Options
	pool     *pool
	trials   []*trial
	closures closures
	abort    context.CancelCauseFunc
	lanes    sync.WaitGroup
	output   sync.Mutex // held while the caller's functions run
}

// breakdown is an error that is no limit. It ends all work.
type breakdown struct{ error }

// interrupt deals with an error that stopped work on some trials under ctx.
func (c *checker) interrupt(ctx context.Context, err error, trials ...*trial) {
	switch {
	case errors.Is(err, limit.ErrMemory):
		for _, t := range trials {
			t.stoppedBy(err)
		}
	case ctx.Err() == nil:
		c.abort(breakdown{err})
	}
}

func (c *checker) progress(format string, args ...any) {
	if c.opts.Progress != nil {
		c.output.Lock()
		defer c.output.Unlock()
		c.opts.Progress(fmt.Sprintf(format, args...))
	}
}

func (c *checker) run(ctx context.Context) (err error) {
	if c.problem, err = translate(ctx, c.system, c.asked, c.opts.Memory); err != nil {
		return err
	}
	for _, t := range c.trials {
		t.gates = c.claims[t.Claim]
	}
	defer c.lanes.Wait()
	if !c.system.Scope.All() {
		return c.proveFromStart(ctx)
	}
	c.progress("looking for model errors")
	faulty := <-c.pool.submit(ctx, urgent, c.somewhere(c.fault))
	switch {
	case faulty.err != nil:
		return faulty.err
	case faulty.witness != nil:
		return c.system.Diagnose(faulty.Run, protocol.Conditions(c.asked))
	}
	for _, t := range c.trials {
		c.lanes.Go(func() {
			defer t.ripen()
			if err := c.refute(t); err != nil {
				c.interrupt(t.open, err, t)
			}
		})
	}
	c.proveFromAll(ctx)
	return nil
}
