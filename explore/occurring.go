package explore

import (
	"context"
	"errors"

	"cleck/explore/internal/statespace"
	"cleck/internal/base/limit"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// Occurring tells, for each condition of a program lowered from the system, whether it holds somewhere in scope.
// Their faults must be ir.False. Where a limit is hit, the first result is nil and the second says which.
//
// Deprecated: This is a step of cleck's own coverage report, and needs a program built by hand. Use invariants.Cover
// for that report. To learn whether P occurs, Check the claim "always not P".
func Occurring(ctx context.Context, system protocol.System, program *ir.Program,
	opts Options) (occurs []bool, reason string, err error) {
	engine := statespace.NewEngine(ctx, system, opts.resources(), opts.tuning)
	defer func() {
		err = errors.Join(err, engine.Close())
	}()

	graph, err := engine.ExploreProgram(program)
	if limit.Reached(err) {
		return nil, err.Error(), nil
	}
	if err != nil {
		return nil, "", err
	}
	for _, states := range graph.Labels {
		occurs = append(occurs, states.Count() > 0)
	}
	return occurs, "", nil
}
