package probe

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"cleck/encode"
	"cleck/explore/internal/keyset"
	"cleck/protocol"
)

// fullPace is the pace of a node that moves whenever it is enabled.
const fullPace = 16

// paces are what a node's pace is drawn from. Faults of a protocol show at many different relative speeds.
var paces = []int{fullPace, fullPace - 1, fullPace / 2, fullPace / 2, 2, 0}

// strategy is a scheduler whose choice looks random, but is a function of the configuration.
type strategy struct {
	seed uint64
	pace []int // by node: in how many of fullPace configurations it moves if it is enabled
	// rank may be nil. Where no node moves by its pace, the enabled one of least rank does, or else a random one.
	rank []int
}

// synchronous moves every enabled node where the system allows that. Such a run is fair to every node.
func synchronous(system protocol.System) *strategy {
	s := &strategy{pace: make([]int, system.Ring.Size())}
	if system.Scheduler != protocol.Central {
		s.pace = slices.Repeat([]int{fullPace}, len(s.pace))
	}
	return s
}

func drawStrategy(system protocol.System, random *rand.Rand) *strategy {
	s := synchronous(system)
	s.seed = random.Uint64()
	if random.IntN(3) == 0 {
		s.rank = random.Perm(len(s.pace))
	}
	if system.Scheduler != protocol.Distributed {
		return s
	}
	usual := paces[random.IntN(len(paces))]
	for node := range s.pace {
		s.pace[node] = usual
		if random.IntN(4) == 0 {
			s.pace[node] = paces[random.IntN(len(paces))]
		}
	}
	return s
}

// choose picks a step, given a configuration and its enabled moves in the order of their nodes. There must be one.
func (s *strategy) choose(key encode.Key, moves []protocol.Activation) protocol.Step {
	random := rand.New(rand.NewPCG(s.seed, keyset.Hash(key, 0)))
	var candidates, chosen protocol.Step // one move for each enabled node, and for each that moves
	for len(moves) > 0 {
		count := 1
		for count < len(moves) && moves[count].Node == moves[0].Node {
			count++
		}
		move := moves[random.IntN(count)]
		moves = moves[count:]
		candidates = append(candidates, move)
		if random.IntN(fullPace) < s.pace[move.Node] {
			chosen = append(chosen, move)
		}
	}
	switch {
	case chosen != nil:
		return chosen
	case s.rank == nil:
		return protocol.Step{candidates[random.IntN(len(candidates))]}
	}
	byRank := func(a, b protocol.Activation) int { return s.rank[a.Node] - s.rank[b.Node] }
	return protocol.Step{slices.MinFunc(candidates, byRank)}
}

// keyText is a key in a form that can index a map.
func keyText(key encode.Key) string {
	text := make([]byte, 0, 8*len(key))
	for _, word := range key {
		text = binary.LittleEndian.AppendUint64(text, word)
	}
	return string(text)
}
