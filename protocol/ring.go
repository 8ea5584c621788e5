package protocol

import (
	"fmt"
	"strings"

	"cleck/protocol/internal/typed"
)

// Limits on a ring. The largest id is the largest integer that every JSON reader keeps exact.
const (
	MinNodes = 3
	MaxNodes = 4096
	MaxID    = 1<<53 - 1
)

// Ring is a topology: the id of each node, and which way its ports point.
type Ring struct {
	IDs []int
	// Ports has a 0 for each node whose port 0 leads to node i-1, and a 1 where it leads to node i+1. Empty means all 0.
	Ports string
}

// NewRing returns the ring of n nodes with the ids 1..n in order.
func NewRing(n int) Ring {
	ids := make([]int, max(n, 0))
	for i := range ids {
		ids[i] = i + 1
	}
	return Ring{IDs: ids}
}

// Size is the number of nodes.
func (r Ring) Size() int {
	return len(r.IDs)
}

// Left is node i-1.
func (r Ring) Left(node int) int {
	return typed.Ring(r).Left(node)
}

// Right is node i+1.
func (r Ring) Right(node int) int {
	return typed.Ring(r).Right(node)
}

// Neighbour is the node behind a port, 0 or 1.
func (r Ring) Neighbour(node, port int) int {
	return typed.Ring(r).Neighbour(node, port)
}

// Validate reports what, if anything, keeps r from being a ring.
func (r Ring) Validate() error {
	if r.Size() < MinNodes || r.Size() > MaxNodes {
		return fmt.Errorf("a ring has %d to %d nodes, not %d", MinNodes, MaxNodes, r.Size())
	}
	seen := make(map[int]bool, r.Size())
	for _, id := range r.IDs {
		if id < 1 || id > MaxID {
			return fmt.Errorf("id %d is outside 1..%d", id, MaxID)
		}
		if seen[id] {
			return fmt.Errorf("id %d appears twice; ids must be distinct", id)
		}
		seen[id] = true
	}
	if r.Ports == "" {
		return nil
	}
	if len(r.Ports) != r.Size() || strings.Trim(r.Ports, "01") != "" {
		return fmt.Errorf("ports %q must be %d digits, each 0 or 1", r.Ports, r.Size())
	}
	return nil
}
