package encode

import (
	"cmp"
	"slices"
	"strings"

	"cleck/protocol"
)

// Images lists the rings that a model cannot tell from the given one, itself first: its rotations unless the model
// reads an index, and their mirror images unless it also knows left from right. Mirroring swaps every node's ports.
func Images(model *protocol.Model, ring protocol.Ring) []protocol.Ring {
	n := ring.Size()
	ring.Ports = cmp.Or(ring.Ports, strings.Repeat("0", n))
	if !model.Rotates {
		return []protocol.Ring{ring}
	}
	sides := []protocol.Ring{ring}
	if model.Mirrors {
		ids, ports := make([]int, n), make([]byte, n)
		for i := range n {
			ids[n-1-i], ports[n-1-i] = ring.IDs[i], '0'+'1'-ring.Ports[i]
		}
		sides = append(sides, protocol.Ring{IDs: ids, Ports: string(ports)})
	}
	var images []protocol.Ring
	for _, side := range sides {
		for by := range n {
			images = append(images, protocol.Ring{IDs: slices.Concat(side.IDs[by:], side.IDs[:by]), Ports: side.Ports[by:] + side.Ports[:by]})
		}
	}
	return images
}

// NormalForm is the least of a ring's Images. Rings with one normal form have the same verdicts and counts.
func NormalForm(model *protocol.Model, ring protocol.Ring) protocol.Ring {
	return slices.MinFunc(Images(model, ring), CompareRings)
}

// CompareRings orders rings by their ids, and then by their ports.
func CompareRings(a, b protocol.Ring) int {
	return cmp.Or(slices.Compare(a.IDs, b.IDs), strings.Compare(a.Ports, b.Ports))
}
