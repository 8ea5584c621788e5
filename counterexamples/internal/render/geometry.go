package render

import (
	"math"
	"slices"
	"strconv"

	"cleck/protocol"
)

const (
	minPanelWidth  = 240.0
	minDiscRadius  = 15.0
	minRingRadius  = 56.0
	idPadding      = 6.0  // between an id and the outline of its disc
	linkLength     = 42.0 // what shows of a link between two discs; it leaves room for an arrow
	labelClearance = 5.0  // between a disc and the lines beside it
	arrowClearance = 4.0  // between a disc and the end of an arrow
	arrowOffset    = 6.0  // between a link and an arrow of the first style
	arrowSpacing   = 5.0  // between the arrows of one style and those of the next
)

// ringGeometry is what all panels share, so that nothing jumps from one to the next.
type ringGeometry struct {
	nodes      int
	discRadius float64
	ringRadius float64 // of the circle through the centres of the discs
	centre     point
	panelSize  point
}

// newRingGeometry makes room for the longest id, and for the annotations of every panel.
func newRingGeometry(ring protocol.Ring, panels []annotations) ringGeometry {
	g := ringGeometry{nodes: ring.Size()}
	longestID := strconv.Itoa(slices.Max(ring.IDs))
	g.discRadius = max(minDiscRadius, float64(len(longestID))*glyphWidth/2+idPadding)
	chord := 2*g.discRadius + linkLength // from the centre of a disc to that of the next
	g.ringRadius = max(minRingRadius, chord/(2*math.Sin(math.Pi/float64(g.nodes))))

	// Measure how far things reach from the centre, which is still at (0, 0).
	var top, bottom, side float64
	for _, linesByNode := range panels {
		for node, lines := range linesByNode {
			discY := g.discCentre(node).y
			top = min(top, discY-g.discRadius)
			bottom = max(bottom, discY+g.discRadius)
			for _, l := range g.placeBeside(node, lines) {
				top = min(top, l.at.y-lineHeight/2)
				bottom = max(bottom, l.at.y+lineHeight/2)
				side = max(side, math.Abs(l.at.x)+l.width()/2)
			}
		}
	}
	g.panelSize = point{x: max(2*(side+margin), minPanelWidth), y: bottom - top + 2*margin}
	g.centre = point{x: g.panelSize.x / 2, y: margin - top}
	return g
}

// outward is the direction from the centre to a node. Node 0 is at the top, and the others follow clockwise.
func (g ringGeometry) outward(node int) point {
	sin, cos := math.Sincos(2 * math.Pi * float64(node) / float64(g.nodes))
	return point{sin, -cos}
}

func (g ringGeometry) discCentre(node int) point {
	return g.centre.plus(g.outward(node).times(g.ringRadius))
}

// placeBeside centres a block of lines outside a node, just clear of its disc.
func (g ringGeometry) placeBeside(node int, lines []label) []label {
	halfHeight := lineHeight * float64(len(lines)) / 2
	halfWidth := 0.0
	for _, l := range lines {
		halfWidth = max(halfWidth, l.width()/2)
	}

	// Push the block outwards until its nearest point is far enough from the centre of the disc.
	outward := g.outward(node)
	distance := g.discRadius
	for {
		dx := max(math.Abs(outward.x)*distance-halfWidth, 0)
		dy := max(math.Abs(outward.y)*distance-halfHeight, 0)
		if math.Hypot(dx, dy) >= g.discRadius+labelClearance {
			break
		}
		distance++
	}

	middle := g.centre.plus(outward.times(g.ringRadius + distance))
	placed := slices.Clone(lines)
	for i := range placed {
		placed[i].at = point{middle.x, middle.y - halfHeight + lineHeight*(float64(i)+0.5)}
		placed[i].centred = true
	}
	return placed
}

// place gives a panel its size, and its discs and annotations their positions.
func (g ringGeometry) place(p *panel, linesByNode annotations) {
	p.size = g.panelSize
	p.discRadius = g.discRadius
	for node := range p.discs {
		p.discs[node].centre = g.discCentre(node)
		p.labels = append(p.labels, g.placeBeside(node, linesByNode[node])...)
	}
}

// addArrow draws an arrow beside the link, on its own side, so that two nodes may point at each other.
func (p *panel) addArrow(from, to, style int) {
	start, end := p.discs[from].centre, p.discs[to].centre
	along := start.directionTo(end)
	aside := along.perpendicular().times(arrowOffset + arrowSpacing*float64(style))
	inset := p.discRadius + arrowClearance
	p.arrows = append(p.arrows, arrow{
		from:   from,
		to:     to,
		tail:   start.plus(along.times(inset)).plus(aside),
		tip:    end.plus(along.times(-inset)).plus(aside),
		colour: arrowStyles[style].colour,
	})
}
