package sat

import (
	"context"
	"slices"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/cdcl"
	"cleck/internal/logic/drup"
)

// embeddedEngine gives all its queries to one incremental solver, and encodes each gate once.
type embeddedEngine struct {
	encoder      encoder
	encodedFacts int
	solver       *cdcl.Solver
	checker      *drup.Checker // nil unless it certifies

	encoderMemory, solverMemory, checkerMemory *limit.Account
}

func newEmbeddedEngine(graph *aig.Graph, memory *limit.Budget, certify bool) *embeddedEngine {
	e := &embeddedEngine{encoderMemory: memory.Open(), solverMemory: memory.Open(), checkerMemory: memory.Open()}
	opts := cdcl.Options{Memory: e.solverMemory}
	if certify {
		e.checker = drup.New(e.checkerMemory)
		opts.Proof = e.checker
	}
	e.solver = cdcl.New(opts)
	e.encoder = encoder{graph: graph, add: e.solver.AddClause}
	return e
}

func (e *embeddedEngine) solve(ctx context.Context, q query) (Result, error) {
	if err := e.encoderMemory.Hold(int64(e.encoder.graph.Len()) * encoderBytesPerNode); err != nil {
		return Unknown, err
	}
	if err := e.encoder.encode(ctx, q.facts[e.encodedFacts:], slices.Concat(q.expected, q.assumptions)); err != nil {
		return Unknown, err
	}
	e.encodedFacts = len(q.facts)
	for _, l := range q.expected {
		e.solver.Freeze(e.encoder.literal(l.Positive()))
	}
	var assumptions []int32
	for _, l := range q.assumptions {
		assumptions = append(assumptions, e.encoder.literal(l))
	}

	result, err := e.solver.Solve(ctx, assumptions...)
	if result == Unsatisfiable && e.checker != nil {
		if err := proofError(e.checker.Refutes(e.solver.Failed()...)); err != nil {
			return Unknown, err
		}
	}
	return result, err
}

func (e *embeddedEngine) value(input aig.Lit) bool {
	variable := e.encoder.variables[input.Node()]
	return variable != 0 && e.solver.Value(variable)
}

func (e *embeddedEngine) failed(assumptions []aig.Lit) []aig.Lit {
	failed := e.solver.Failed()
	return slices.DeleteFunc(slices.Clone(assumptions), func(l aig.Lit) bool {
		return !slices.Contains(failed, e.encoder.literal(l))
	})
}

func (e *embeddedEngine) close() {
	e.encoderMemory.Release()
	e.solverMemory.Release()
	e.checkerMemory.Release()
}
