// Package figure draws a story as a strip of rings. One layout, in points with y downwards, serves SVG, DOT and TikZ.
// What is drawn as an arrow or a badge comes from the model.
package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cleck/counterexamples/internal/layout"
	"cleck/counterexamples/internal/story"
	"cleck/protocol"
)

const (
	fontSize   = 12.0
	lineHeight = 15.0
	glyphWidth = 6.9 // a generous mean, since no font is at hand to measure
	margin     = 12.0
	// fewVariables is how many fit beside a node.
	fewVariables = 2
)

// Colours are hexadecimal RGB. They differ in lightness too, so that they survive a grey print.
const (
	inkColour    = "1F2430"
	mutedColour  = "667085"
	linkColour   = "C9CED6"
	paperColour  = "FFFFFF"
	movedColour  = "FFE29A"
	brokenColour = "C0262D"
	loopColour   = "EEF3FC"
)

var arrowColours = []string{"1D5FD1", "0B8A5F", "8A3FC7", "B25E09"}

type point struct{ x, y float64 }

func (p point) plus(q point, scale float64) point { return point{p.x + scale*q.x, p.y + scale*q.y} }

// label is one line of text. Its point is the middle of its left end, or of the whole where it is centred.
type label struct {
	point
	text, colour   string
	bold, centered bool
}

func (l label) width() float64 { return float64(layout.Width(l.text)) * glyphWidth }

type disc struct {
	point
	id                    string
	moved, badged, blamed bool
}

func (d disc) fill() string {
	if d.moved {
		return movedColour
	}
	return paperColour
}

func (d disc) outline() (colour string, width float64) {
	if d.blamed {
		return brokenColour, 2.6
	}
	return inkColour, 1.2
}

type arrow struct {
	from, to  int
	tail, tip point
	colour    string
}

// panel is one configuration.
type panel struct {
	size   point
	radius float64 // of a disc
	inLoop bool
	discs  []disc
	arrows []arrow
	labels []label
}

func (p panel) background() string {
	if p.inLoop {
		return loopColour
	}
	return paperColour
}

// Strip is the panels of a story, all of one width.
type Strip struct {
	story          *story.Story
	panels         []panel
	arrows, badges []string // the names that occur
}

// Draw lays out the rings of a counterexample. It fails where an arrow or a badge is a model error.
func Draw(s *story.Story) (*Strip, error) {
	strip := &Strip{story: s}
	arrows, notes := make([][]protocol.Mark, len(s.Frames)), make([][][]label, len(s.Frames))
	for i, frame := range s.Frames {
		var badges []protocol.Mark
		var err error
		if arrows[i], badges, err = s.In.At(frame.Config).Marks(); err != nil {
			return nil, fmt.Errorf("cannot draw configuration %d: %w", i, err)
		}
		strip.arrows, strip.badges = withNames(strip.arrows, arrows[i]), withNames(strip.badges, badges)
		strip.panels, notes[i] = append(strip.panels, panel{inLoop: s.InLoop(i), discs: discs(s, i, badges)}), nodeNotes(s, i, arrows[i], badges)
	}
	ring := newRing(s.In.Ring, notes)
	for i := range strip.panels {
		ring.place(&strip.panels[i], notes[i])
		for _, mark := range arrows[i] {
			if mark.Target != mark.Node {
				strip.panels[i].connect(mark, slices.Index(strip.arrows, mark.Name))
			}
		}
	}
	return strip, nil
}

func withNames(names []string, marks []protocol.Mark) []string {
	for _, mark := range marks {
		if !slices.Contains(names, mark.Name) {
			names = append(names, mark.Name)
		}
	}
	return names
}

// movesInto gives what led to a configuration: a step, or the faults.
func movesInto(s *story.Story, config int) []story.Move {
	if config == 0 {
		return s.Faults
	}
	return s.Frames[config].Moves
}

func discs(s *story.Story, config int, badges []protocol.Mark) []disc {
	discs := make([]disc, s.In.Ring.Size())
	for node, id := range s.In.Ring.IDs {
		discs[node].id = fmt.Sprint(id)
	}
	for _, move := range movesInto(s, config) {
		discs[move.Node].moved = true
	}
	for _, badge := range badges {
		discs[badge.Node].badged = true
	}
	for _, fact := range s.Frames[config].Facts {
		for _, node := range fact.Nodes {
			discs[node].blamed = discs[node].blamed || fact.Breaks
		}
	}
	return discs
}

// nodeNotes gives the lines that stand beside each node.
func nodeNotes(s *story.Story, config int, arrows, badges []protocol.Mark) [][]label {
	notes, variables := make([][]label, s.In.Ring.Size()), s.In.Model.Variables
	for node := range notes {
		notes[node] = []label{{text: fmt.Sprint("node ", node), colour: mutedColour}}
		for variable := 0; variable < len(variables) && len(variables) <= fewVariables; variable++ {
			text := variables[variable] + "=" + s.Value(s.Frames[config].Config, node, variable)
			notes[node] = append(notes[node], label{text: text, colour: inkColour})
		}
	}
	for _, mark := range arrows {
		if mark.Target == mark.Node {
			notes[mark.Node] = append(notes[mark.Node], label{text: mark.Name + ": itself", colour: inkColour})
		}
	}
	for _, mark := range badges {
		notes[mark.Node] = append(notes[mark.Node], label{text: mark.Name, colour: inkColour})
	}
	for _, move := range movesInto(s, config) {
		notes[move.Node] = append(notes[move.Node], label{text: move.Rule, colour: inkColour, bold: true})
	}
	return notes
}

// connect draws an arrow beside the link, on its own side, so that two nodes may point at each other.
func (p *panel) connect(mark protocol.Mark, kind int) {
	from, to := p.discs[mark.Node].point, p.discs[mark.Target].point
	length := math.Hypot(to.x-from.x, to.y-from.y)
	along := point{(to.x - from.x) / length, (to.y - from.y) / length}
	aside, offset := point{along.y, -along.x}, 6+5*float64(kind%len(arrowColours))
	p.arrows = append(p.arrows, arrow{
		mark.Node, mark.Target, from.plus(along, p.radius+4).plus(aside, offset), to.plus(along, -p.radius-4).plus(aside, offset),
		arrowColours[kind%len(arrowColours)],
	})
}

// Legend says what the marks mean.
func (s *Strip) Legend() string {
	parts := []string{"A circle holds a node's id, and is filled if the node has just moved"}
	if s.story.Faults != nil {
		parts[0] += " or was hit by a fault"
	}
	if s.badges != nil {
		parts = append(parts, "Double circle: "+strings.Join(s.badges, " or "))
	}
	for kind, name := range s.arrows {
		parts = append(parts, []string{"Blue", "Green", "Purple", "Brown"}[kind%len(arrowColours)]+" arrow: "+name)
	}
	if slices.ContainsFunc(s.panels, func(p panel) bool { return slices.ContainsFunc(p.discs, func(d disc) bool { return d.blamed }) }) {
		parts = append(parts, "Thick red outline: a node behind the false predicate")
	}
	if s.story.IsLasso() {
		parts = append(parts, "Tinted background: the loop")
	}
	return strings.Join(parts, ". ") + "."
}
