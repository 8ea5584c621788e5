// Package invariants turns claims into verdicts. It is the package that a Go program calls.
//
// It picks an engine, shrinks each counterexample and replays it with the reference evaluator before reporting it.
// A verdict of Holds always covers the whole scope; where a limit cuts a search short, the verdict is Unknown.
package invariants

import (
	"context"
	"fmt"
	"slices"

	"cleck/counterexamples"
	"cleck/explore"
	"cleck/protocol"
	"cleck/symbolic"
)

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
	ctx, cancel := withDefaultTimeLimit(ctx, engine)
	defer cancel()

	cache, err := openCache(system, claims, engine, opts)
	if err != nil {
		return nil, err
	}
	r := &reporter{
		opts:   opts,
		engine: engine,
		claims: claims,
		cache:  cache,
		report: &Report{System: system, Results: make([]Result, len(claims))},
	}
	undecided, err := r.reportCached(ctx)
	if err != nil {
		return nil, err
	}
	// A model without claims still goes to the engine, for its counts and its model errors.
	if len(claims) > 0 && len(undecided) == 0 {
		return r.report, nil
	}
	if err := r.runEngine(ctx, undecided); err != nil {
		return nil, err
	}
	return r.report, nil
}

// Select finds claims by name, in the order of the model. No names means all claims.
func Select(model *protocol.Model, names []string) ([]*protocol.Claim, error) {
	for _, name := range names {
		if _, err := model.Claim(name); err != nil {
			return nil, err
		}
	}
	unwanted := func(claim *protocol.Claim) bool {
		return len(names) > 0 && !slices.Contains(names, claim.Name)
	}
	return slices.DeleteFunc(slices.Clone(model.Claims), unwanted), nil
}

// reporter fills in the Report of one call of Check, from the cache and then from an engine.
type reporter struct {
	opts   Options
	engine Engine            // never Auto
	claims []*protocol.Claim // in the order of report.Results
	cache  *cache
	report *Report
}

// reportCached reports the outcomes that the cache has, and returns the other claims.
func (r *reporter) reportCached(ctx context.Context) (undecided []*protocol.Claim, err error) {
	counts, err := r.cache.loadCounts()
	if err != nil {
		return nil, err
	}
	r.report.Counts = counts
	// A run that was killed between its last verdict and its counts must go through the engine once more.
	countsMissing := r.engine == Explicit && counts == nil

	for _, claim := range r.claims {
		outcome, err := r.cache.loadOutcome(claim)
		if err != nil {
			return nil, err
		}
		if outcome == nil || countsMissing || r.opts.Certify {
			undecided = append(undecided, claim)
			continue
		}
		result, err := r.resultOf(ctx, claim, *outcome)
		if err != nil {
			return nil, err
		}
		result.Cached = true
		r.publish(result)
	}
	return undecided, nil
}

// runEngine decides some claims, and reports and caches each outcome as it arrives.
func (r *reporter) runEngine(ctx context.Context, claims []*protocol.Claim) error {
	ctx, stopEngine := context.WithCancelCause(ctx)
	defer stopEngine(nil)

	// The engines' callback has no error result, so the first error is kept here, and stops the engine.
	var reportErr error
	callback := func(report reportFunc) func(*protocol.Claim, protocol.Outcome) {
		return func(claim *protocol.Claim, outcome protocol.Outcome) {
			if reportErr != nil {
				return
			}
			reportErr = report(ctx, claim, outcome)
			if reportErr != nil {
				stopEngine(reportErr)
			}
		}
	}

	var engineErr error
	system := r.report.System
	if r.engine == Symbolic {
		opts := r.opts.forSymbolic()
		opts.OnVerdict = callback(r.reportEarly)
		engineErr = symbolic.Check(ctx, system, claims, opts, callback(r.reportNew))
	} else {
		r.report.Counts, engineErr = explore.Check(ctx, system, claims, r.opts.forExplicit(), callback(r.reportNew))
	}
	if reportErr != nil {
		return reportErr
	}
	if engineErr != nil {
		return engineErr
	}
	return r.cache.saveCounts(r.report.Counts)
}

type reportFunc func(context.Context, *protocol.Claim, protocol.Outcome) error

// reportEarly passes on a verdict whose details are still sought.
func (r *reporter) reportEarly(ctx context.Context, claim *protocol.Claim, outcome protocol.Outcome) error {
	if r.opts.OnVerdict == nil {
		return nil
	}
	result, err := r.resultOf(ctx, claim, outcome)
	if err != nil {
		return err
	}
	r.opts.OnVerdict(result)
	return nil
}

// reportNew reports an outcome that the engine has just found, and caches it.
func (r *reporter) reportNew(ctx context.Context, claim *protocol.Claim, outcome protocol.Outcome) error {
	result, err := r.resultOf(ctx, claim, outcome)
	if err != nil {
		return err
	}
	r.publish(result)
	return r.cache.saveOutcome(claim, outcome)
}

// resultOf turns an outcome into a Result. No counterexample is believed until it has been replayed, whether it comes
// from an engine or from the cache.
func (r *reporter) resultOf(ctx context.Context, claim *protocol.Claim, outcome protocol.Outcome) (Result, error) {
	result := Result{Outcome: outcome, Claim: claim, Engine: r.engine}
	if r.opts.Certify && r.engine == Explicit {
		result.Basis = explicitBasis(outcome.Verdict)
	}
	if outcome.Verdict != protocol.Fails {
		return result, nil
	}
	trace := &counterexamples.Trace{System: r.report.System, Claim: claim, Counterexample: *outcome.Counterexample}
	if !r.opts.OneOfMany {
		trace = trace.Shrink(ctx)
	}
	if err := trace.Replay(); err != nil {
		const format = "internal error: the %s engine's counterexample to %s does not replay: %v"
		return Result{}, fmt.Errorf(format, r.engine, claim.Name, err)
	}
	result.Trace = trace
	result.Counterexample = &trace.Counterexample
	return result, nil
}

func explicitBasis(verdict protocol.Verdict) protocol.Basis {
	switch verdict {
	case protocol.Unknown:
		return ""
	case protocol.Fails:
		return protocol.Replayed
	}
	return protocol.Enumeration
}

// publish puts a result in its place in the report, and tells the caller of Check.
func (r *reporter) publish(result Result) {
	position := slices.Index(r.claims, result.Claim)
	r.report.Results[position] = result
	if r.opts.OnResult != nil {
		r.opts.OnResult(result)
	}
}
