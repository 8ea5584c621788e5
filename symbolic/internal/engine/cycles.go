package engine

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic/internal/circuit"
	"cleck/symbolic/internal/cycle"
	"cleck/symbolic/internal/projection"
	"cleck/symbolic/internal/satcheck"
	"cleck/symbolic/internal/schedule"
)

const (
	// unhintedQueries is what a proof may spend without hints. It succeeds quickly or not at all.
	unhintedQueries = 4000
	// unhintedHeadStart is the longest that the BDDs wait for such a proof, unless it is to be certified.
	unhintedHeadStart = time.Second
)

// hinted reports whether the model has hints for this run.
func (e *engine) hinted() bool { return len(e.problem.Hints) > 0 }

// awaitCycleProof starts the proof of a claim by refuting its cycles, and returns once the BDDs should begin. The proof
// has a task of its own, which cancels the others if it succeeds.
func (e *engine) awaitCycleProof(t *schedule.Task, c *claim, stairs staircase) error {
	if c.gates.Bounded() || e.opts.WithoutCycles {
		return nil
	}
	var proof *schedule.Task
	t.Do(func() {
		c.proofUnderWay = true
		proof = e.spawn(c, func(t *schedule.Task, c *claim) error { return e.proveByCycles(t, c, stairs) })
		e.updateCosts()
	})
	if e.hinted() && !c.helper {
		var shortcut *schedule.Task
		t.Do(func() { shortcut = e.spawn(c, e.decideIfEasy) })
		defer shortcut.Cancel()
	}
	began := time.Now()
	return t.Await(func() bool {
		if c.outcome.Verdict == protocol.Fails {
			proof.Cancel()
		}
		mayWait := e.hinted() || e.opts.Certify || time.Since(began) < unhintedHeadStart
		return !slices.Contains(c.tasks, proof) || !mayWait
	})
}

// proveByCycles is one way to "holds" for a leadsto without a bound, or an "eventually always".
//
// Premises: the region is the core of a staircase, where every fair run ends up. For "P leadsto Q" it also has not Q,
// and P if that is closed. No deadlock in the region breaks the claim, and package cycle finds no fair cycle there that
// does: any cycle for a leadsto, and one that leaves P for "eventually always P".
//
// Conclusion: the claim holds. A fair run that breaks it is in the region from some point on. It ends in a deadlock
// there, or else the steps that it takes for ever form such a cycle.
func (e *engine) proveByCycles(t *schedule.Task, c *claim, stairs staircase) error {
	endProof := func() {
		t.Do(func() {
			c.proofUnderWay = false
			e.lastProofEnded = time.Now()
			e.updateCosts()
		})
	}
	defer endProof()

	question, err := e.cycleQuestion(t, c, stairs.core)
	if err != nil {
		return err
	}
	stuck, err := e.ask(t, func(ctx context.Context) (satcheck.Answer, error) {
		return e.queries.Deadlock(ctx, append([]aig.Lit{question.Visits}, question.Region...)...)
	})
	if !stuck.Impossible() {
		return err
	}

	attempt := &cycleAttempt{engine: e, task: t, claim: c, region: question.Region}
	var result cycle.Result
	err = e.memory.sat.use(t, func() (err error) {
		result, err = cycle.Refute(question, attempt.options())
		return err
	})
	if result.Proof == nil {
		if !e.hinted() && errors.Is(err, limit.ErrMemory) {
			return nil // it was only a try, and the user should hear of what stops the BDDs
		}
		return err
	}
	holds := protocol.Outcome{Verdict: protocol.Holds, Basis: stairs.basis, Outline: outlineOfProof(c, result.Proof)}
	if slices.ContainsFunc(result.Proof.Proved, func(h *circuit.Hint) bool { return h.Form == ir.Fixpoint }) {
		holds.Basis = protocol.Fixpoint
	}
	endProof()
	return e.provedBySAT(t, c, holds)
}

func (e *engine) cycleQuestion(t *schedule.Task, c *claim, core []aig.Lit) (cycle.Question, error) {
	question := cycle.Question{System: e.problem.System, Region: slices.Clone(core), Visits: aig.True, Hints: e.problem.Hints}
	if c.gates.Form == protocol.EventuallyAlways {
		question.Visits = c.gates.P.Not()
		return question, nil
	}
	question.Region = append(question.Region, c.gates.Q.Not())
	if c.gates.P == aig.True {
		return question, nil
	}
	closure, err := e.awaitClosure(t, c, c.gates.P)
	if closure.state == closureProved {
		question.Region = append(question.Region, c.gates.P)
	}
	return question, err
}

// cycleAttempt serves package cycle for one claim. Its workers are subtasks of the task, which waits meanwhile.
type cycleAttempt struct {
	engine *engine
	task   *schedule.Task
	claim  *claim
	region []aig.Lit
	hint   atomic.Pointer[circuit.Hint] // the last one that was taken up
}

func (a *cycleAttempt) options() cycle.Options {
	e := a.engine
	opts := cycle.Options{
		Backend:     e.queries.Backend.Embedded(), // it asks thousands of related queries
		Memory:      e.queries.Memory,
		GraphMemory: e.queries.GraphMemory,
		InParallel:  a.inParallel,
		Fixpoint:    a.proveFixpoint,
		OnHint:      a.showProgress,
		OnFailure:   a.noteFailure,
		Sabotage:    e.opts.Sabotage,
	}
	if !e.hinted() {
		opts.MaxQueries = unhintedQueries
	}
	return opts
}

func (a *cycleAttempt) inParallel(work func(context.Context) error) error {
	// Each worker builds the whole formula, and learns some lemmas that the others have too.
	const hintsPerWorker, mostWorkers = 100, 4
	workers := min(a.engine.opts.Workers, 1+len(a.engine.problem.Hints)/hintsPerWorker, mostWorkers)
	_, err := a.task.FindFirst(workers, func(t *schedule.Task, _ int) (bool, error) { return false, work(t.Context()) })
	return err
}

// proveFixpoint counts a lack of memory as a failure of the hint, since the proof may do without it.
func (a *cycleAttempt) proveFixpoint(ctx context.Context, hint *circuit.Hint) (bool, error) {
	question := projection.Question{
		System:  a.engine.problem.System,
		Goal:    hint.Gates[0],
		Region:  hint.Gates[1],
		Visited: hint.Gates[2:],
		Known:   a.region,
	}
	proved, err := projection.Prove(ctx, question, a.engine.memory.bdds.budget)
	if errors.Is(err, limit.ErrMemory) {
		return false, nil
	}
	return proved, err
}

func (a *cycleAttempt) showProgress(hint *circuit.Hint) {
	if last := a.hint.Swap(hint); last == nil || last.Name != hint.Name {
		a.engine.progress(a.task, "%s: proving the hint %s", a.claim.declared.Name, hint.Name)
	}
}

// noteFailure keeps the first case that survives for the user, and the configurations of all for the hunt.
func (a *cycleAttempt) noteFailure(survivor *cycle.Survivor) {
	e := a.engine
	a.task.Do(func() {
		if a.claim.survivor == nil {
			a.claim.survivor = survivor
		}
		e.leads = append(e.leads, survivor.Examples...)
		e.updateCosts()
	})
}

// updateCosts gives the time to a proof from hints while it goes well: the searches beside it are then likely to be vain.
func (e *engine) updateCosts() {
	promising := e.hinted() && slices.ContainsFunc(e.claims, func(c *claim) bool {
		return c.proofUnderWay && c.survivor == nil
	})
	for _, c := range e.claims {
		for t, usual := range c.sideTasks {
			if promising {
				t.SetCost(leftoverCost)
			} else {
				t.SetCost(usual)
			}
		}
	}
}

// setSideCost is SetCost for a task that should give way to such a proof.
func (e *engine) setSideCost(t *schedule.Task, c *claim, usual int) {
	t.Do(func() {
		c.sideTasks[t] = usual
		e.updateCosts()
	})
}
