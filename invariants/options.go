package invariants

import (
	"context"
	"fmt"
	"slices"
	"time"

	"cleck/explore"
	"cleck/internal/base/spell"
	"cleck/protocol"
	"cleck/symbolic"
)

// Engine names a way of deciding claims.
type Engine string

// The engines. The zero Engine is Auto.
const (
	Auto     Engine = "auto"     // explicit first, unless the scope is too large to list; then the other
	Explicit Engine = "explicit" // lists every configuration in scope
	Symbolic Engine = "symbolic" // SAT and BDDs
)

// SymbolicTimeLimit applies to the symbolic engine where the context has no deadline. A search that lists states
// shows its progress and is sure to end; a proof attempt does neither.
const SymbolicTimeLimit = 2 * time.Minute

// hintedTimeLimit is how far a proof from a model's hints may overrun SymbolicTimeLimit.
const hintedTimeLimit = 30 * time.Minute

// Options tune a check. The zero value checks every claim, on every core.
type Options struct {
	Claims  []string // by name; nil for all
	Engine  Engine
	Rounds  bool // also find worst cases in rounds
	Moves   bool // and in moves, each with a run that attains it
	Workers int
	Memory  int64  // in bytes; 0 for explore.DefaultMemory
	Solver  string // for the symbolic engine: "" or "embedded" for cleck's own, or "cadical"
	// Certify has a separate checker verify the proof of every unsatisfiable SAT query, and sets the Basis of each
	// verdict. No verdict is then taken from the Store, which keeps no proofs.
	Certify bool

	// Store keeps results and states, so that a check resumes, and after an edit reruns only what that can affect.
	Store *explore.Store
	// OneOfMany suits a check of one ring among many: the Store keeps no states, and traces are not shrunk.
	OneOfMany bool

	Progress func(status string) // called a few times a second, from another goroutine
	OnResult func(Result)        // called once for each claim, when the work on it is over; never concurrently
	// OnVerdict is called before OnResult for a claim whose verdict is known while a worst case or a shorter trace is
	// still sought. It is never called concurrently with itself or with OnResult.
	OnVerdict func(Result)

	patience       time.Duration // see symbolic.Options; set with hintedTimeLimit
	firstInterlude time.Duration // 0 for the usual one; tests make it earlier
	onListed       func()        // see explore.Options
}

// EngineFor is the engine that Check would begin with: never Auto.
func (o Options) EngineFor(system protocol.System) (Engine, error) {
	engine, err := o.engineBySize(system)
	if engine == Symbolic && o.Engine != Symbolic && o.wantsExpectedSteps(system.Model) && !beyondListing(system) {
		return Explicit, nil
	}
	return engine, err
}

// wantsExpectedSteps reports whether some claim that the options select has expected steps.
func (o Options) wantsExpectedSteps(model *protocol.Model) bool {
	claims, _ := Select(model, o.Claims) // Check reports a wrong name
	return slices.ContainsFunc(claims, func(claim *protocol.Claim) bool { return hasExpectedSteps(model, claim) })
}

// engineBySize is EngineFor, for work that either engine can do in full.
func (o Options) engineBySize(system protocol.System) (Engine, error) {
	if err := system.Validate(); err != nil {
		return "", err
	}
	switch o.Engine {
	case Explicit, Symbolic:
		return o.Engine, nil
	case Auto, "":
		if tooLargeToList(system) {
			return Symbolic, nil
		}
		return Explicit, nil
	default:
		known := []string{string(Auto), string(Explicit), string(Symbolic)}
		return "", spell.Unknown("engine", string(o.Engine), known)
	}
}

// withDefaultTimeLimit applies SymbolicTimeLimit where it is due.
func withDefaultTimeLimit(ctx context.Context, engine Engine) (context.Context, context.CancelFunc) {
	_, hasDeadline := ctx.Deadline()
	if engine != Symbolic || hasDeadline {
		return context.WithCancel(ctx)
	}
	cause := fmt.Errorf("the default time limit of %v ran out", SymbolicTimeLimit)
	return context.WithTimeoutCause(ctx, SymbolicTimeLimit, cause)
}

// withTimeLimitFor is withDefaultTimeLimit for a check, where hints may need longer.
func (o *Options) withTimeLimitFor(
	ctx context.Context, system protocol.System, engine Engine,
) (context.Context, context.CancelFunc) {
	_, hasDeadline := ctx.Deadline()
	if engine != Symbolic || hasDeadline || !system.Model.HasHints() || !system.Scope.All() {
		return withDefaultTimeLimit(ctx, engine)
	}
	o.patience = SymbolicTimeLimit
	cause := fmt.Errorf("the default time limit of %v ran out", hintedTimeLimit)
	return context.WithTimeoutCause(ctx, hintedTimeLimit, cause)
}

func (o Options) forExplicit() explore.Options {
	opts := explore.Options{
		Workers:  o.Workers,
		Memory:   o.Memory,
		Rounds:   o.Rounds,
		Moves:    o.Moves,
		Progress: o.Progress,
		OnListed: o.onListed,
	}
	if !o.OneOfMany {
		opts.Store = o.Store
	}
	return opts
}

func (o Options) forSymbolic() symbolic.Options {
	opts := symbolic.Options{
		Workers:  o.Workers,
		Memory:   o.Memory,
		Rounds:   o.Rounds,
		Moves:    o.Moves,
		Solver:   o.Solver,
		Certify:  o.Certify,
		Patience: o.patience,
		Progress: o.Progress,
	}
	if opts.Memory == 0 {
		opts.Memory = explore.DefaultMemory
	}
	return opts
}
