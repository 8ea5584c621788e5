package encode

import (
	"slices"
	"strings"

	"cleck/protocol"
)

// Images lists the rings that a model cannot tell from the given one, itself first: its rotations unless the model
// reads an index, and their mirror images unless it also knows left from right. Mirroring swaps every node's ports.
func Images(model *protocol.Model, ring protocol.Ring) []protocol.Ring {
	if ring.Ports == "" {
		ring.Ports = strings.Repeat("0", ring.Size())
	}
	if !model.Rotates {
		return []protocol.Ring{ring}
	}
	images := appendRotations(nil, ring)
	if model.Mirrors {
		images = appendRotations(images, mirror(ring))
	}
	return images
}

// appendRotations appends the ring as it is seen from each of its nodes, beginning with node 0.
func appendRotations(rings []protocol.Ring, ring protocol.Ring) []protocol.Ring {
	for first := range ring.Size() {
		rings = append(rings, protocol.Ring{
			IDs:   slices.Concat(ring.IDs[first:], ring.IDs[:first]),
			Ports: ring.Ports[first:] + ring.Ports[:first],
		})
	}
	return rings
}

// mirror lists the nodes backwards. Left and right change places, so each node's ports must be swapped for them to
// lead to the same neighbours.
func mirror(ring protocol.Ring) protocol.Ring {
	ids := slices.Clone(ring.IDs)
	slices.Reverse(ids)
	ports := make([]byte, 0, len(ids))
	for node := len(ids) - 1; node >= 0; node-- {
		if ring.Ports[node] == '0' {
			ports = append(ports, '1')
		} else {
			ports = append(ports, '0')
		}
	}
	return protocol.Ring{IDs: ids, Ports: string(ports)}
}

// NormalForm is the least of a ring's Images. Rings with one normal form have the same verdicts and counts.
func NormalForm(model *protocol.Model, ring protocol.Ring) protocol.Ring {
	return slices.MinFunc(Images(model, ring), CompareRings)
}

// CompareRings orders rings by their ids, and then by their ports.
func CompareRings(a, b protocol.Ring) int {
	if order := slices.Compare(a.IDs, b.IDs); order != 0 {
		return order
	}
	return strings.Compare(a.Ports, b.Ports)
}
