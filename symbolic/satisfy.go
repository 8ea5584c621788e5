package symbolic

import (
	"context"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic/internal/circuit"
)

// Satisfy finds a configuration where a term of the instance's program is true, or nil if there is none. As many of
// its variables as possible have their plainest value. If a limit ends the search, it returns the limit as the error,
// together with the plainest configuration so far, if it has one.
func Satisfy(ctx context.Context, in *protocol.Instance, program *ir.Program, goal ir.Ref, opts Options) (protocol.Config, error) {
	return satisfy(ctx, in, program, goal, opts, true)
}

// Find is Satisfy where any configuration will do, which takes one query.
func Find(ctx context.Context, in *protocol.Instance, program *ir.Program, goal ir.Ref, opts Options) (protocol.Config, error) {
	return satisfy(ctx, in, program, goal, opts, false)
}

func satisfy(ctx context.Context, in *protocol.Instance, program *ir.Program, goal ir.Ref, opts Options, smallest bool) (protocol.Config, error) {
	opts = opts.withDefaults()
	pool, err := newPool(opts)
	if err != nil {
		return nil, err
	}
	defer pool.Close()
	var system circuit.System
	// The goal is about one configuration, so the rules need no gates.
	ruleless := &ir.Program{Graph: program.Graph, Sizes: program.Sizes, Moves: make([][]ir.Move, len(program.Moves)), Faults: make([]ir.Ref, len(program.Moves))}
	if err := limit.Run(func() { system.Ring = circuit.New(ctx, opts.Memory, ruleless, goal) }); err != nil {
		return nil, err
	}
	var plainest []int
	for _, domain := range in.Domains {
		plainest = append(plainest, domain.ByPlainness()[0])
	}
	var best protocol.Config
	// The fewest unusual variables that will do lie in low..high, or there is no configuration at all.
	for low, high := 0, len(plainest)*in.Ring.Size()+1; low < high; {
		allowed := (low + high) / 2
		if best == nil {
			allowed = high - 1
		}
		found, err := pool.solve(ctx, func(g *aig.Graph) *circuit.Query {
			query := system.Somewhere(g, system.Terms[0])
			query.Require(func(row []aig.Lit) aig.Lit { return g.AtMost(allowed, unusual(g, system.Ring, row, plainest)) })
			return query
		})
		switch {
		case err != nil:
			return best, err
		case found == nil:
			low = allowed + 1
		case !smallest:
			return found.Configs[0], nil
		default:
			best, high = found.Configs[0], 0
			for _, l := range unusual(aig.New(ctx, opts.Memory), system.Ring, system.Encode(best), plainest) {
				high += int(l - aig.False)
			}
		}
	}
	return best, nil
}

// unusual says, for each variable of each node, whether it differs in a row from its plainest value.
func unusual(g *aig.Graph, ring *circuit.Ring, row []aig.Lit, plainest []int) []aig.Lit {
	var differs []aig.Lit
	for node := range ring.Nodes() {
		for variable, plain := range plainest {
			digit := ring.Digit(row, node, variable)
			differs = append(differs, g.Equal(digit, aig.Number(int64(plain), len(digit))).Not())
		}
	}
	return differs
}
