// Package naive is the test oracle: the semantics written down as directly as possible, for a few hundred
// configurations. It uses the reference evaluator and shares nothing with the engines.
package naive

import (
	"fmt"
	"slices"

	"cleck/protocol"
)

// Graph is a scope with all its steps.
type Graph struct {
	Configs     []protocol.Config // by distance from where the scope starts
	Transitions int

	system  protocol.System
	depth   []int
	edges   [][]edge
	enabled []mask
}

// mask has eight bits for each node, one for each rule.
type mask uint64

type edge struct {
	to    int
	fired mask
}

// nodes sets all the bits of each node that has one.
func (m mask) nodes() (wide mask) {
	for node := range 8 {
		if m>>(8*node)&255 != 0 {
			wide |= 255 << (8 * node)
		}
	}
	return wide
}

// Explore lists a scope. It fails where a rule is a model error in it.
func Explore(system protocol.System) (*Graph, error) {
	sources, err := sources(system)
	if err != nil {
		return nil, err
	}
	g, number := &Graph{system: system}, map[string]int{}
	add := func(config protocol.Config, depth int) int {
		key := fmt.Sprint(config)
		if _, seen := number[key]; !seen {
			number[key], g.Configs, g.depth = len(g.Configs), append(g.Configs, config), append(g.depth, depth)
		}
		return number[key]
	}
	for _, config := range sources {
		add(config, 0)
	}
	for s := 0; s < len(g.Configs); s++ {
		moves, err := system.At(g.Configs[s]).AllMoves()
		if err != nil {
			return nil, err
		}
		g.edges, g.enabled = append(g.edges, nil), append(g.enabled, maskOf(moves))
		for _, step := range steps(moves) {
			if system.Scheduler == protocol.Central && len(step) > 1 ||
				system.Scheduler == protocol.Synchronous && maskOf(step).nodes() != g.enabled[s].nodes() {
				continue
			}
			next := g.Configs[s].Clone()
			for _, move := range step {
				next[move.Node] = move.To
			}
			g.edges[s] = append(g.edges[s], edge{add(next, g.depth[s]+1), maskOf(step)})
			g.Transitions++
		}
	}
	return g, nil
}

func maskOf(moves []protocol.Move) (m mask) {
	for _, move := range moves {
		m |= 1 << (8*move.Node + move.Rule)
	}
	return m
}

// steps lists the non-empty sets of moves at distinct nodes.
func steps(moves []protocol.Move) [][]protocol.Move {
	all := [][]protocol.Move{nil}
	for _, move := range moves {
		for _, step := range all {
			if len(step) == 0 || step[len(step)-1].Node != move.Node {
				all = append(all, append(slices.Clone(step), move))
			}
		}
	}
	return all[1:]
}

// sources filters all configurations by how many variables set them apart from the scope without faults.
func sources(system protocol.System) ([]protocol.Config, error) {
	if scope := system.Scope; !scope.All() && scope.Faults == 0 {
		start, err := system.Start(scope.Start)
		return []protocol.Config{start}, err
	}
	all := []protocol.Config{system.NewConfig()}
	for node := range system.Ring.Size() {
		for variable, domain := range system.Domains {
			for _, config := range all {
				for digit := 1; digit < domain.Size(); digit++ {
					all = append(all, config.Clone())
					all[len(all)-1][node][variable] = digit
				}
			}
		}
	}
	if system.Scope.All() {
		return all, nil
	}
	faults := system.Scope.Faults
	system.Scope.Faults = 0
	clean, err := Explore(system)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(all, func(config protocol.Config) bool {
		return !slices.ContainsFunc(clean.Configs, func(origin protocol.Config) bool {
			changed := 0
			for node := range origin {
				for variable := range origin[node] {
					if origin[node][variable] != config[node][variable] {
						changed++
					}
				}
			}
			return changed <= faults
		})
	}), nil
}
