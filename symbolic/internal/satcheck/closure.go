package satcheck

import (
	"context"
	"fmt"
	"slices"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/protocol"
)

// maxLocalNodes is the most nodes that a local condition reads: one and its two neighbours.
const maxLocalNodes = 3

// Breaks asks for a step that begins inside a predicate, ends where the gate kept holds, and makes one of some groups
// of conjuncts false.
//
// A solver settles this far sooner case by case than whole. So one incremental solver takes group after group. Once a
// group is proved to hold after every such step, that is a lemma for the groups that follow.
func (q Queries) Breaks(ctx context.Context, inside, kept aig.Lit, groups [][]aig.Lit) (Answer, error) {
	s, err := q.openSteps(ctx)
	if err != nil {
		return Answer{}, err
	}
	defer s.solver.Close()
	return s.breaks(ctx, inside, kept, groups)
}

// BreaksGroup is Breaks for one group and no kept gate, in a formula that has no more than that takes.
//
// Only the nodes that the group reads may move. That loses no answer: a step that breaks the group moves one of them,
// and without its other moves it is still a step, unless the scheduler is synchronous.
func (q Queries) BreaksGroup(ctx context.Context, inside aig.Lit, group []aig.Lit) (Answer, error) {
	read := q.System.Reads(group...)
	s, err := q.openStepsOf(ctx, func(node int) bool {
		return q.System.Scheduler == protocol.Synchronous || slices.Contains(read, node)
	})
	if err != nil {
		return Answer{}, err
	}
	defer s.solver.Close()
	return s.breaks(ctx, inside, aig.True, [][]aig.Lit{group})
}

func (s *stepSolver) breaks(ctx context.Context, inside, kept aig.Lit, groups [][]aig.Lit) (Answer, error) {
	var intact []aig.Lit // by group: it holds after the step
	err := limit.Run(func() {
		s.solver.Assert(s.step.Before(inside), s.step.After(kept))
		for _, group := range groups {
			all := aig.True
			for _, conjunct := range group {
				all = s.graph.And(all, s.step.After(conjunct))
			}
			intact = append(intact, all)
			s.solver.Expect(all, all.Not())
		}
	})
	if err != nil {
		return Answer{}, err
	}

	for _, group := range intact {
		result, err := s.solver.Solve(ctx, group.Not())
		switch result {
		case sat.Satisfiable:
			return Answer{Result: result, Run: s.step.RunIn(s.solver.Model())}, nil
		case sat.Unsatisfiable:
			s.solver.Assert(group)
		default:
			return Answer{}, err
		}
	}
	return Answer{Result: sat.Unsatisfiable}, nil
}

// GroupConjuncts puts local conjuncts that read the same nodes together, and first. Each other is a group by itself.
func (q Queries) GroupConjuncts(ctx context.Context, conjuncts []aig.Lit) ([][]aig.Lit, error) {
	var local, global [][]aig.Lit
	groupOf := map[string]int{} // by the nodes read
	for _, conjunct := range conjuncts {
		if err := limit.Check(ctx); err != nil {
			return nil, err
		}
		nodes := q.System.Reads(conjunct)
		if len(nodes) > maxLocalNodes {
			global = append(global, []aig.Lit{conjunct})
			continue
		}
		key := fmt.Sprint(nodes)
		group, found := groupOf[key]
		if !found {
			group = len(local)
			groupOf[key] = group
			local = append(local, nil)
		}
		local[group] = append(local[group], conjunct)
	}
	return append(local, global...), nil
}
