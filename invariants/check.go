// Package invariants turns claims into verdicts. It is the package that a Go program calls.
//
// It picks an engine, shrinks each counterexample and replays it with the reference evaluator before reporting it.
// A verdict of Holds always covers the whole scope; where a limit cuts a search short, the verdict is Unknown.
package invariants

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"time"

	"cleck/counterexamples"
	"cleck/encode"
	"cleck/explore"
	"cleck/internal/base/spell"
	"cleck/protocol"
	"cleck/symbolic"
)

// Engine names a way of deciding claims.
type Engine string

// The engines. The zero Engine is Auto.
const (
	Auto     Engine = "auto"     // explicit, unless the scope is too large to list
	Explicit Engine = "explicit" // lists every configuration in scope
	Symbolic Engine = "symbolic" // SAT and BDDs
)

// SymbolicTimeLimit applies to the symbolic engine where the context has no deadline. A search that lists states
// shows its progress and is sure to end; a proof attempt does neither.
const SymbolicTimeLimit = 2 * time.Minute

// Options tune a check. The zero value checks every claim, on every core.
type Options struct {
	Claims  []string // by name; nil for all
	Engine  Engine
	Rounds  bool // also find worst cases in rounds
	Workers int
	Memory  int64  // in bytes; 0 for explore.DefaultMemory
	Solver  string // for the symbolic engine: "" for the embedded one, or "cadical"

	// Store keeps results and states, so that a check resumes, and after an edit reruns only what that can affect.
	Store *explore.Store
	// OneOfMany suits a check of one ring among many: the Store keeps no states, and traces are not shrunk.
	OneOfMany bool

	Progress func(status string) // called a few times a second, from another goroutine
	OnResult func(Result)        // called as each verdict arrives, never concurrently
}

// Result is the answer to one claim. Its Counterexample, if any, is that of Trace.
type Result struct {
	protocol.Outcome
	Claim  *protocol.Claim
	Engine Engine
	Trace  *counterexamples.Trace // replayed; nil unless the claim fails
	Cached bool                   // the outcome came from the Store
}

// Report is the answers to the claims of one system.
type Report struct {
	System  protocol.System
	Results []Result        // in the order of the model
	Counts  *explore.Counts // nil unless the explicit engine listed the scope
}

// Check decides claims. A model error in scope is returned as a *protocol.ModelError, and then no verdict counts.
func Check(ctx context.Context, system protocol.System, opts Options) (*Report, error) {
	claims, err := Select(system.Model, opts.Claims)
	if err != nil {
		return nil, err
	}
	engine, err := opts.EngineFor(system)
	if err != nil {
		return nil, err
	}
	ctx, cancel := engine.limited(ctx)
	defer cancel(nil)
	c := &checker{ctx: ctx, Options: opts, engine: engine, claims: claims, report: &Report{System: system, Results: make([]Result, len(claims))}}
	if c.cache, err = openCache(system, claims, engine, opts); err != nil {
		return nil, err
	}
	open, err := c.recall()
	if err != nil || len(open) == 0 && len(claims) > 0 {
		return c.finish(err)
	}
	var failure error
	report := func(claim *protocol.Claim, outcome protocol.Outcome) {
		if failure == nil {
			failure = c.accept(claim, outcome, false)
		}
		if failure == nil {
			failure = c.cache.keep(claim, outcome)
		}
		if failure != nil {
			cancel(failure)
		}
	}
	if engine == Symbolic {
		err = symbolic.Check(ctx, system, open, opts.symbolic(), report)
	} else if c.report.Counts, err = explore.Check(ctx, system, open, opts.explicit(), report); err == nil {
		err = c.cache.keepCounts(c.report.Counts)
	}
	return c.finish(cmp.Or(failure, err))
}

// Select finds claims by name, in the order of the model. No names means all claims.
func Select(model *protocol.Model, names []string) ([]*protocol.Claim, error) {
	for _, name := range names {
		if _, err := model.Claim(name); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(slices.Clone(model.Claims), func(c *protocol.Claim) bool {
		return len(names) > 0 && !slices.Contains(names, c.Name)
	}), nil
}

// maxListedWork is where Auto stops listing scope all: about a minute of steps, taking every node to be enabled.
const maxListedWork = 1 << 33

// EngineFor is the engine that Check would use: never Auto.
func (o Options) EngineFor(system protocol.System) (Engine, error) {
	if err := system.Validate(); err != nil {
		return "", err
	}
	switch o.Engine {
	case Explicit, Symbolic:
		return o.Engine, nil
	case Auto, "":
	default:
		return "", spell.Unknown("engine", string(o.Engine), []string{string(Auto), string(Explicit), string(Symbolic)})
	}
	stepBits := 6 // what one configuration costs even with few steps
	if system.Scheduler == protocol.Distributed {
		stepBits = max(stepBits, system.Ring.Size())
	}
	work := new(big.Int).Lsh(system.Configurations(), uint(stepBits))
	if _, tooWide := encode.Packed(system.Instance); tooWide != nil || system.Scope.All() && work.Cmp(big.NewInt(maxListedWork)) > 0 {
		return Symbolic, nil
	}
	return Explicit, nil
}

func (e Engine) limited(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	stopTimer := func() {}
	if _, limited := ctx.Deadline(); e == Symbolic && !limited {
		ctx, stopTimer = context.WithTimeoutCause(ctx, SymbolicTimeLimit, fmt.Errorf("the default time limit of %v ran out", SymbolicTimeLimit))
	}
	ctx, cancel := context.WithCancelCause(ctx)
	return ctx, func(cause error) { cancel(cause); stopTimer() }
}

func (o Options) explicit() explore.Options {
	opts := explore.Options{Workers: o.Workers, Memory: o.Memory, Rounds: o.Rounds, Progress: o.Progress}
	if !o.OneOfMany {
		opts.Store = o.Store
	}
	return opts
}

func (o Options) symbolic() symbolic.Options {
	return symbolic.Options{Workers: o.Workers, Memory: cmp.Or(o.Memory, explore.DefaultMemory), Rounds: o.Rounds, Solver: o.Solver, Progress: o.Progress}
}

// checker is one call of Check.
type checker struct {
	Options
	ctx    context.Context
	engine Engine
	claims []*protocol.Claim
	cache  *cache
	report *Report
}

// recall accepts the outcomes that the cache has, and returns the other claims.
func (c *checker) recall() (open []*protocol.Claim, err error) {
	if c.report.Counts, err = c.cache.counts(); err != nil {
		return nil, err
	}
	for _, claim := range c.claims {
		outcome, err := c.cache.outcome(claim)
		if err != nil {
			return nil, err
		}
		// A run that was killed between its last verdict and its counts must go through the engine once more.
		if outcome == nil || c.engine == Explicit && c.report.Counts == nil {
			open = append(open, claim)
		} else if err := c.accept(claim, *outcome, true); err != nil {
			return nil, err
		}
	}
	return open, nil
}

func (c *checker) accept(claim *protocol.Claim, outcome protocol.Outcome, cached bool) error {
	result := Result{Outcome: outcome, Claim: claim, Engine: c.engine, Cached: cached}
	if outcome.Verdict == protocol.Fails {
		result.Trace = &counterexamples.Trace{System: c.report.System, Claim: claim, Counterexample: *outcome.Counterexample}
		if !c.OneOfMany {
			result.Trace = result.Trace.Shrink(c.ctx)
		}
		if err := result.Trace.Replay(); err != nil {
			return fmt.Errorf("internal error: the %s engine's counterexample to %s does not replay: %v", c.engine, claim.Name, err)
		}
		result.Counterexample = &result.Trace.Counterexample
	}
	if c.report.Results[slices.Index(c.claims, claim)] = result; c.OnResult != nil {
		c.OnResult(result)
	}
	return nil
}

func (c *checker) finish(err error) (*Report, error) {
	if err != nil {
		return nil, err
	}
	return c.report, nil
}
