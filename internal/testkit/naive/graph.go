// Package naive is the oracle of both engines: docs/semantics.md written down as directly as possible, for a few
// hundred configurations.
//
// It stores every step, and answers each question by a search for shortest paths. It has no components, no fixpoints
// and no reductions. It uses the reference evaluator, and shares nothing with the engines.
package naive

import (
	"fmt"
	"math"
	"slices"

	"cleck/internal/base/limit"
	"cleck/protocol"
)

// Graph is a scope with all its steps. A state is the number of a configuration: its index in Configs.
type Graph struct {
	Configs     []protocol.Config // by distance from where the scope starts
	Transitions int

	system  protocol.System
	depth   []int     // by state: the fewest steps to it from where the scope starts
	enabled []ruleSet // by state
	steps   [][]step  // by state
}

// step is one choice of the scheduler.
type step struct {
	fired ruleSet
	to    int
}

// Explore lists a scope. It fails where a rule is a model error in it.
func Explore(system protocol.System) (*Graph, error) {
	return ExploreAtMost(system, math.MaxInt)
}

// ExploreAtMost is Explore that returns a limit on finding more than some number of configurations.
func ExploreAtMost(system protocol.System, maxConfigs int) (*Graph, error) {
	initial, err := initialConfigs(system, maxConfigs)
	if err != nil {
		return nil, err
	}
	g := &Graph{system: system}
	var found configSet
	for _, config := range initial {
		if _, isNew := found.add(config); isNew {
			g.depth = append(g.depth, 0)
		}
	}
	// A breadth-first search, whose queue is the rest of the list.
	for state := 0; state < len(found.list); state++ {
		if len(found.list) > maxConfigs {
			return nil, limit.Errorf("the scope has more than %d configurations", maxConfigs)
		}
		config := found.list[state]
		moves, err := system.At(config).AllMoves()
		if err != nil {
			return nil, err
		}
		var steps []step
		for _, chosen := range choices(system.Scheduler, moves) {
			to, isNew := found.add(after(config, chosen))
			if isNew {
				g.depth = append(g.depth, g.depth[state]+1)
			}
			steps = append(steps, step{fired: rulesOf(chosen), to: to})
		}
		g.enabled = append(g.enabled, rulesOf(moves))
		g.steps = append(g.steps, steps)
		g.Transitions += len(steps)
	}
	g.Configs = found.list
	return g, nil
}

// choices lists what a scheduler may pick from the enabled moves: some enabled nodes, and one move for each.
func choices(scheduler protocol.Scheduler, moves []protocol.Move) [][]protocol.Move {
	enabledNodes := rulesOf(moves).nodes()
	var allowed [][]protocol.Move
	for _, chosen := range oneMoveANode(moves) {
		var picks bool
		switch scheduler {
		case protocol.Distributed:
			picks = len(chosen) > 0
		case protocol.Central:
			picks = len(chosen) == 1
		case protocol.Synchronous:
			picks = len(chosen) > 0 && rulesOf(chosen).nodes() == enabledNodes
		default:
			panic(fmt.Sprintf("naive: unknown scheduler %q", scheduler))
		}
		if picks {
			allowed = append(allowed, chosen)
		}
	}
	return allowed
}

// oneMoveANode lists the subsets of some moves in which no node has two, the empty set included.
func oneMoveANode(moves []protocol.Move) [][]protocol.Move {
	subsets := [][]protocol.Move{nil}
	for _, move := range moves {
		sameNode := func(other protocol.Move) bool {
			return other.Node == move.Node
		}
		var extended [][]protocol.Move
		for _, subset := range subsets {
			if !slices.ContainsFunc(subset, sameNode) {
				extended = append(extended, append(slices.Clone(subset), move))
			}
		}
		subsets = append(subsets, extended...)
	}
	return subsets
}

// after is the configuration that some moves make, all at once.
func after(config protocol.Config, moves []protocol.Move) protocol.Config {
	next := config.Clone()
	for _, move := range moves {
		next[move.Node] = move.To
	}
	return next
}

func (g *Graph) isDeadlock(state int) bool {
	return len(g.steps[state]) == 0
}
