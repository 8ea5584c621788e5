package figure

import (
	"fmt"
	"math"
	"slices"

	"cleck/counterexamples/internal/layout"
	"cleck/counterexamples/internal/story"
	"cleck/protocol"
)

const (
	minPanelWidth = 240.0
	maxRowWidth   = 1060.0
	gap           = 10.0
	linkLength    = 42.0 // what shows of a link between two discs; it leaves room for an arrow
)

// ring is the geometry that all panels share, so that nothing jumps from one to the next.
type ring struct {
	n             int
	radius, orbit float64 // of a disc, and of the circle through the discs
	centre, size  point
}

func newRing(r protocol.Ring, notes [][][]label) ring {
	g := ring{n: r.Size(), radius: max(15, float64(len(fmt.Sprint(slices.Max(r.IDs))))*glyphWidth/2+6)}
	g.orbit = max(56, (2*g.radius+linkLength)/(2*math.Sin(math.Pi/float64(g.n))))
	var top, bottom, side float64
	for _, frame := range notes {
		for node, lines := range frame {
			disc := g.direction(node).y * g.orbit
			top, bottom = min(top, disc-g.radius), max(bottom, disc+g.radius)
			for _, l := range g.beside(node, lines) {
				top, bottom, side = min(top, l.y-lineHeight/2), max(bottom, l.y+lineHeight/2), max(side, math.Abs(l.x)+l.width()/2)
			}
		}
	}
	g.size = point{max(2*(side+margin), minPanelWidth), bottom - top + 2*margin}
	g.centre = point{g.size.x / 2, margin - top}
	return g
}

// direction leads from the centre to a node. Node 0 is at the top, and the others follow clockwise.
func (g ring) direction(node int) point {
	sin, cos := math.Sincos(2 * math.Pi * float64(node) / float64(g.n))
	return point{sin, -cos}
}

// beside centres a block of lines outside a node, just clear of its disc.
func (g ring) beside(node int, lines []label) []label {
	half := point{0, lineHeight * float64(len(lines)) / 2}
	for _, l := range lines {
		half.x = max(half.x, l.width()/2)
	}
	out, distance := g.direction(node), g.radius
	for math.Hypot(max(math.Abs(out.x)*distance-half.x, 0), max(math.Abs(out.y)*distance-half.y, 0)) < g.radius+5 {
		distance++
	}
	middle, placed := g.centre.plus(out, g.orbit+distance), slices.Clone(lines)
	for i := range placed {
		placed[i].point, placed[i].centered = point{middle.x, middle.y - half.y + lineHeight*(float64(i)+0.5)}, true
	}
	return placed
}

func (g ring) place(p *panel, notes [][]label) {
	p.size, p.radius = g.size, g.radius
	for node := range p.discs {
		p.discs[node].point = g.centre.plus(g.direction(node), g.orbit)
		p.labels = append(p.labels, g.beside(node, notes[node])...)
	}
}

// write adds wrapped text at the bottom of a panel.
func (p *panel) write(text, colour string, bold bool) {
	for _, line := range layout.Wrap(text, int((p.size.x-2*margin)/glyphWidth)) {
		p.labels = append(p.labels, label{point: point{margin, p.size.y + lineHeight/2}, text: line, colour: colour, bold: bold})
		p.size.y += lineHeight
	}
}

// captioned returns a panel with its caption below. A brief one leaves the reasons to a table.
func (s *Strip) captioned(config int, brief bool) panel {
	p, frame := s.panels[config], s.story.Frames[config]
	p.labels = slices.Clone(p.labels)
	heading := "configuration 0"
	if config > 0 {
		heading = fmt.Sprint("after step ", config)
	}
	if p.write(heading, inkColour, true); frame.Note != "" {
		p.write(frame.Note, arrowColours[0], true)
	}
	if !brief {
		p.describe(movesInto(s.story, config))
	}
	for _, fact := range frame.Facts {
		text, colour := fact.Head, inkColour
		if fact.Breaks {
			colour = brokenColour
		}
		if fact.Breaks && !brief {
			text = fact.String()
		}
		if fact.Matters {
			p.write(text, colour, false)
		}
	}
	p.size.y += margin
	return p
}

// describe gives each fault, and why each rule fired at the first of its nodes. All the changes would bury the ring.
func (p *panel) describe(moves []story.Move) {
	for i, move := range moves {
		switch {
		case move.Why.Head == "":
			p.write(fmt.Sprintf("%s at node %d, %s", move.Rule, move.Node, move.Changes), mutedColour, false)
		case move.Why.Cause != "" && !slices.ContainsFunc(moves[:i], func(m story.Move) bool { return m.Rule == move.Rule }):
			p.write(fmt.Sprintf("%s at node %d, since %s", move.Rule, move.Node, move.Why.Cause), mutedColour, false)
		}
	}
}

// rows spreads the captioned panels evenly over rows. Those of a row have one height.
func (s *Strip) rows(brief bool) [][]panel {
	fit := max(1, int(maxRowWidth/(s.panels[0].size.x+gap)))
	count := (len(s.panels) + fit - 1) / fit
	panels := make([]panel, len(s.panels))
	for i := range panels {
		panels[i] = s.captioned(i, brief)
	}
	rows := slices.Collect(slices.Chunk(panels, (len(panels)+count-1)/count))
	for _, row := range rows {
		height := 0.0
		for _, p := range row {
			height = max(height, p.size.y)
		}
		for i := range row {
			row[i].size.y = height
		}
	}
	return rows
}

// sheet is a whole picture: the panels with their top left corners, and the text around them.
type sheet struct {
	panel
	panels  []panel
	corners []point
}

func (s *Strip) sheet() sheet {
	rows := s.rows(false)
	var sh sheet
	sh.size = point{max(float64(len(rows[0]))*(s.panels[0].size.x+gap)-gap+2*margin, 2*minPanelWidth), margin}
	sh.write(s.story.Title, inkColour, true)
	sh.write(s.story.Setting, mutedColour, false)
	sh.write(s.story.Summary, inkColour, false)
	for _, row := range rows {
		for i, p := range row {
			sh.panels, sh.corners = append(sh.panels, p), append(sh.corners, point{margin + float64(i)*(p.size.x+gap), sh.size.y + gap})
		}
		sh.size.y += gap + row[0].size.y
	}
	sh.size.y += gap
	sh.write(s.Legend(), mutedColour, false)
	sh.size.y += margin
	return sh
}
