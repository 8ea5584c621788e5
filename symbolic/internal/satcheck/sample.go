package satcheck

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/protocol"
)

// Sampler draws configurations where some gates hold. They are varied, though far from uniform.
type Sampler struct {
	queries Queries
	solver  *sat.Solver
	random  *rand.Rand
}

// NewSampler returns a Sampler, which must be closed. There must be such a configuration.
func (q Queries) NewSampler(random *rand.Rand, conditions ...aig.Lit) *Sampler {
	q.Backend = q.Backend.Embedded() // it asks many related queries
	s := &Sampler{queries: q, solver: q.openConfigurations(), random: random}
	s.solver.Assert(conditions...)
	return s
}

// Close gives the memory back.
func (s *Sampler) Close() { s.solver.Close() }

// Next wishes for a random value of every bit, and gives up one wish from each conflict until the rest can be met.
func (s *Sampler) Next(ctx context.Context) (protocol.Config, error) {
	system := s.queries.System
	var wishes []aig.Lit
	for _, position := range s.random.Perm(len(system.Bits)) {
		wishes = append(wishes, system.Bits[position].NotIf(s.random.IntN(2) == 0))
	}
	for {
		result, err := s.solver.Solve(ctx, wishes...)
		if err != nil {
			return nil, err
		}
		if result == sat.Satisfiable {
			return system.ConfigIn(s.solver.Model(), system.Bits), nil
		}
		conflict := s.solver.Failed()
		if len(conflict) == 0 {
			return nil, errors.New("internal error: there is no configuration to draw")
		}
		last := slices.Index(wishes, conflict[len(conflict)-1])
		wishes = slices.Delete(wishes, last, last+1)
	}
}
