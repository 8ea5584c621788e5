package invariants

import (
	"cmp"
	"context"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic"
)

// answer says whether a term is true in some configuration. With neither field set, time ran out.
type answer struct {
	config     protocol.Config
	impossible bool
}

// satisfyAll answers for each goal, over all configurations. The first few get a smallest configuration; for the
// others any will do, and a random one usually does.
func satisfyAll(ctx context.Context, in *protocol.Instance, program *ir.Program, goals []ir.Ref, opts Options, smallest int) ([]answer, error) {
	answers := make([]answer, len(goals))
	sample(in, program, goals[smallest:], answers[smallest:])
	var group errgroup.Group
	group.SetLimit(cmp.Or(opts.Workers, runtime.GOMAXPROCS(0)))
	solver := opts.symbolic()
	solver.Workers, solver.Progress = 1, nil
	for i, goal := range goals {
		if answers[i].impossible = goal == ir.False; answers[i].impossible || answers[i].config != nil {
			continue
		}
		group.Go(func() error {
			config, err := symbolic.Satisfy(ctx, in, program, goal, solver)
			if err == nil {
				answers[i] = answer{config, config == nil}
			} else if ctx.Err() == nil {
				return err
			}
			return nil
		})
	}
	return answers, group.Wait()
}

func sample(in *protocol.Instance, program *ir.Program, goals []ir.Ref, answers []answer) {
	const samples = 2000
	machine, random := ir.NewMachine(program), rand.New(rand.NewPCG(1, 1))
	for range samples * min(len(goals), 1) {
		for slot := range machine.Digits {
			machine.Digits[slot] = random.IntN(program.Sizes[slot%len(program.Sizes)])
		}
		machine.Reset()
		for i, goal := range goals {
			if answers[i].config == nil && machine.Holds(goal) {
				answers[i].config = slices.Collect(slices.Chunk(slices.Clone(machine.Digits), len(in.Domains)))
			}
		}
	}
}
