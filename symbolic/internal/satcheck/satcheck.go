// Package satcheck answers, by SAT, questions about all configurations of a system that has no model error.
//
// Each function opens its own solvers, so its answer depends on its arguments alone. An error is a limit, or a solver
// that broke down. With an error nothing is proved: each result's zero value means "not known".
package satcheck

import (
	"context"
	"slices"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// Queries is a system and the means to ask about it. Any number of goroutines may use it at once.
type Queries struct {
	System      circuit.System
	Backend     sat.Backend
	Memory      *limit.Budget // for all solvers together
	GraphMemory int64         // the most for the gates of one formula
}

// Answer says whether there is a run of some sort.
type Answer struct {
	Result sat.Result
	Run    protocol.Run // where the result is Satisfiable
}

// Found reports whether there is such a run.
func (a Answer) Found() bool { return a.Result == sat.Satisfiable }

// Impossible reports whether it is proved that there is none.
func (a Answer) Impossible() bool { return a.Result == sat.Unsatisfiable }

// Somewhere asks for a configuration where some gates hold, as a run of no steps.
func (q Queries) Somewhere(ctx context.Context, conditions ...aig.Lit) (Answer, error) {
	solver := q.openConfigurations()
	defer solver.Close()
	solver.Assert(conditions...)
	result, err := solver.Solve(ctx)
	if result != sat.Satisfiable {
		return Answer{Result: result}, err
	}
	config := q.System.ConfigIn(solver.Model(), q.System.Bits)
	return Answer{Result: result, Run: protocol.Run{Configs: []protocol.Config{config}}}, nil
}

// Deadlock asks for a deadlock where some gates hold.
func (q Queries) Deadlock(ctx context.Context, conditions ...aig.Lit) (Answer, error) {
	conditions = slices.Clone(conditions)
	for _, enabled := range q.System.Enabled {
		conditions = append(conditions, enabled.Not())
	}
	return q.Somewhere(ctx, conditions...)
}

// Counterexample asks for a counterexample of a shape. The caller must know that none is shorter.
func (q Queries) Counterexample(
	ctx context.Context, claim circuit.Claim, shape circuit.Shape,
) (sat.Result, *protocol.Counterexample, error) {
	g := aig.New(ctx, q.GraphMemory)
	var unrolling *circuit.Unrolling
	if err := limit.Run(func() { unrolling = circuit.Unroll(q.System, g, claim, shape) }); err != nil {
		return sat.Unknown, nil, err
	}
	solver := q.Backend.Open(g, q.Memory)
	defer solver.Close()
	solver.Assert(unrolling.Goals...)
	result, err := solver.Solve(ctx)
	if result != sat.Satisfiable {
		return result, nil, err
	}
	return result, unrolling.CounterexampleIn(solver.Model()), nil
}

// openConfigurations returns a solver over the gates of the ring, whose models are the configurations.
func (q Queries) openConfigurations() *sat.Solver {
	solver := q.Backend.Open(q.System.Gates, q.Memory)
	solver.Assert(q.System.Valid)
	return solver
}

// stepSolver is a solver whose models are the steps.
type stepSolver struct {
	graph  *aig.Graph
	step   *circuit.Step
	solver *sat.Solver
}

func (q Queries) openSteps(ctx context.Context) (*stepSolver, error) {
	return q.openStepsOf(ctx, func(int) bool { return true })
}

// openStepsOf keeps to the steps in which only some nodes move.
func (q Queries) openStepsOf(ctx context.Context, mayMove func(node int) bool) (*stepSolver, error) {
	s := &stepSolver{graph: aig.New(ctx, q.GraphMemory)}
	if err := limit.Run(func() { s.step = circuit.NewStepOf(q.System, s.graph, mayMove) }); err != nil {
		return nil, err
	}
	s.solver = q.Backend.Open(s.graph, q.Memory)
	s.solver.Assert(s.step.Legal)
	return s, nil
}
