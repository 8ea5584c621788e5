package simulate

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"cleck/protocol"
)

// pollMoves is how many moves pass between looks at the context: a few times a second at the slowest.
const pollMoves = 1 << 16

// runner carries out one run.
type runner struct {
	*ring
	system   protocol.System
	strategy Strategy
	random   *rand.Rand

	step      protocol.Step // the step being chosen
	lastFired []int64       // by node and rule: the step in which it last fired
	tick      func(round int64)
	observe   func(step protocol.Step) // for tests: sees each step once taken, and nil where counting starts
}

func newRunner(system protocol.System, program *compiled, strategy Strategy, random *rand.Rand) *runner {
	return &runner{
		ring: newRing(program), system: system, strategy: strategy, random: random,
		lastFired: make([]int64, system.Ring.Size()*len(system.Model.Rules)),
	}
}

// run fills in a result that has its limits.
func (r *runner) run(ctx context.Context, result *Result) error {
	scope := r.system.Scope
	if scope.All() {
		return r.measure(ctx, r.randomConfig(), result.Window, result)
	}
	start, err := r.system.Start(scope.Start)
	if err != nil {
		return err
	}
	if scope.Faults == 0 {
		return r.measure(ctx, start, result.Window, result)
	}
	// The extra rounds let the faults meet any stage of what a stable ring keeps doing.
	before := *result
	if err := r.measure(ctx, start, result.Window+r.random.Int64N(result.Window), &before); err != nil || !before.Ending.Stabilized() {
		*result = before
		return err
	}
	config := r.config()
	result.Faults = r.corrupt(config, scope.Faults)
	return r.measure(ctx, config, result.Window, result)
}

func (r *runner) randomConfig() protocol.Config {
	config := r.system.NewConfig()
	for _, digits := range config {
		for variable, size := range r.sizes {
			digits[variable] = r.random.IntN(size)
		}
	}
	return config
}

// corrupt gives other values to as many variables as asked for, or as can change.
func (r *runner) corrupt(config protocol.Config, faults int) (done int) {
	for _, slot := range r.random.Perm(len(config) * len(r.sizes)) {
		digits, variable := config[slot/len(r.sizes)], slot%len(r.sizes)
		if size := r.sizes[variable]; size > 1 && done < faults {
			digits[variable] = (digits[variable] + 1 + r.random.IntN(size-1)) % size
			done++
		}
	}
	return done
}

// measure runs from a configuration until the target has lasted for a window of rounds, or something else ends it.
func (r *runner) measure(ctx context.Context, config protocol.Config, window int64, result *Result) error {
	r.load(config)
	if clear(r.lastFired); r.observe != nil {
		r.observe(nil)
	}
	var since Effort // when the target last became true
	var nextPoll int64
	inside := r.satisfied()
	for {
		if r.faulty() {
			return r.modelError()
		}
		if now := r.satisfied(); now && !inside {
			since, inside = r.spent, true
		} else if inside && !now {
			result.Lapses++
			result.LongestSpell, inside = max(result.LongestSpell, r.spent.Rounds-since.Rounds), false
		}
		switch silent := r.enabled() == 0; {
		case silent && inside:
			result.Ending, result.Effort = Silent, since
		case silent:
			result.Ending, result.Effort = Deadlock, r.spent
		case inside && r.completed-since.Rounds >= window:
			result.Ending, result.Effort = Stable, since
		case !inside && r.completed >= result.MaxRounds:
			result.Ending, result.Effort = Limit, r.spent
		case r.spent.Moves >= nextPoll && ctx.Err() != nil:
			result.Ending, result.Effort = Interrupted, r.spent
		default:
			if r.spent.Moves >= nextPoll {
				if nextPoll = r.spent.Moves + pollMoves; r.tick != nil {
					r.tick(r.completed)
				}
			}
			r.advance()
			continue
		}
		return nil
	}
}

func (r *runner) advance() {
	r.choose()
	r.take(r.step)
	if r.strategy != Random {
		for _, a := range r.step {
			r.lastFired[r.ruleSlot(a.Node, a.Rule)] = r.spent.Steps
		}
	}
	if r.observe != nil {
		r.observe(r.step)
	}
}

// modelError has the reference evaluator give the cause and its position. The run that led here is not kept.
func (r *runner) modelError() error {
	err := r.system.Diagnose(protocol.Run{Configs: []protocol.Config{r.config()}}, []*protocol.Condition{r.target})
	if fault, confirmed := errors.AsType[*protocol.ModelError](err); confirmed {
		return fmt.Errorf("model error after %d steps: %w", r.spent.Steps, fault.Cause)
	}
	return err
}
