package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cleck/counterexamples/internal/explain"
	"cleck/protocol"
)

// maxVariablesBesideNode is how many variables a model may have for their values to be shown in its pictures.
const maxVariablesBesideNode = 2

// maxDrawnNodes bounds the nodes of all the rings of a picture, which is laid out in memory. At this size its file has
// a hundred megabytes or more, and is of no use to a viewer.
const maxDrawnNodes = 250_000

// checkDrawable refuses a counterexample that is too long for a picture.
func checkDrawable(e *explain.Explanation) error {
	n := e.Instance.Ring.Size()
	if len(e.Configs)*n > maxDrawnNodes {
		const message = "%d steps are too many to draw: on %d nodes the most is %d; the formats text and itf take any"
		return fmt.Errorf(message, e.Last(), n, maxDrawnNodes/n-1)
	}
	return nil
}

// picture is the panels of a counterexample, all of one size and without captions. What is drawn as an arrow or a
// badge comes from the model.
type picture struct {
	explanation *explain.Explanation
	frames      []explain.Frame // by configuration
	panels      []panel         // likewise
	arrowNames  []string        // those that occur, in order of appearance
	badgeNames  []string
}

// annotations is the lines that stand beside each node of one panel, by node, before they have a position.
type annotations [][]label

// newPicture lays out the rings of a counterexample. It fails where an arrow or a badge is a model error.
func newPicture(e *explain.Explanation) (*picture, error) {
	if err := checkDrawable(e); err != nil {
		return nil, err
	}
	pic := &picture{explanation: e}
	arrowsOf := make([][]protocol.Mark, len(e.Configs))
	annotationsOf := make([]annotations, len(e.Configs))
	for config := range e.Configs {
		frame := e.Frame(config)
		pic.frames = append(pic.frames, frame)
		arrows, badges, err := e.Instance.At(frame.Config).Marks()
		if err != nil {
			return nil, fmt.Errorf("cannot draw configuration %d: %w", config, err)
		}
		pic.arrowNames = appendNewNames(pic.arrowNames, arrows)
		pic.badgeNames = appendNewNames(pic.badgeNames, badges)
		pic.panels = append(pic.panels, panel{inLoop: e.InLoop(config), discs: newDiscs(e, frame, badges)})
		arrowsOf[config] = arrows
		annotationsOf[config] = annotate(e, frame, arrows, badges)
	}

	// The geometry depends on the annotations of all panels, so positions come second.
	geometry := newRingGeometry(e.Instance.Ring, annotationsOf)
	for config := range pic.panels {
		p := &pic.panels[config]
		geometry.place(p, annotationsOf[config])
		for _, mark := range arrowsOf[config] {
			if mark.Target != mark.Node {
				style := slices.Index(pic.arrowNames, mark.Name) % len(arrowStyles)
				p.addArrow(mark.Node, mark.Target, style)
			}
		}
	}
	return pic, nil
}

func appendNewNames(names []string, marks []protocol.Mark) []string {
	for _, mark := range marks {
		if !slices.Contains(names, mark.Name) {
			names = append(names, mark.Name)
		}
	}
	return names
}

func newDiscs(e *explain.Explanation, frame explain.Frame, badges []protocol.Mark) []disc {
	discs := make([]disc, e.Instance.Ring.Size())
	for node, id := range e.Instance.Ring.IDs {
		discs[node].id = strconv.Itoa(id)
	}
	for _, event := range frame.Events {
		discs[event.Node].moved = true
	}
	for _, badge := range badges {
		discs[badge.Node].hasBadge = true
	}
	for _, fact := range frame.Facts {
		if !fact.Violating {
			continue
		}
		for _, node := range fact.Why.Nodes {
			discs[node].violating = true
		}
	}
	return discs
}

func annotate(e *explain.Explanation, frame explain.Frame, arrows, badges []protocol.Mark) annotations {
	lines := make(annotations, e.Instance.Ring.Size())
	add := func(node int, line label) {
		lines[node] = append(lines[node], line)
	}
	variables := e.Instance.Model.Variables
	for node := range lines {
		add(node, label{text: fmt.Sprint("node ", node), colour: mutedColour})
		if len(variables) > maxVariablesBesideNode {
			continue
		}
		for variable, name := range variables {
			value := e.Value(frame.Config, node, variable)
			add(node, label{text: name + "=" + value, colour: inkColour})
		}
	}
	for _, mark := range arrows {
		if mark.Target == mark.Node {
			add(mark.Node, label{text: mark.Name + ": itself", colour: inkColour})
		}
	}
	for _, mark := range badges {
		add(mark.Node, label{text: mark.Name, colour: inkColour})
	}
	for _, event := range frame.Events {
		add(event.Node, label{text: event.Name, colour: inkColour, bold: true})
	}
	return lines
}

// legend says what the marks mean.
func (pic *picture) legend() string {
	circles := "A circle holds a node's id, and is filled if the node has just moved"
	if len(pic.explanation.Faults) > 0 {
		circles += " or was hit by a fault"
	}
	sentences := []string{circles}
	if len(pic.badgeNames) > 0 {
		sentences = append(sentences, "Double circle: "+strings.Join(pic.badgeNames, " or "))
	}
	for i, name := range pic.arrowNames {
		style := arrowStyles[i%len(arrowStyles)]
		sentences = append(sentences, style.name+" arrow: "+name)
	}
	if pic.hasViolatingNode() {
		sentences = append(sentences, "Thick red outline: a node behind the false predicate")
	}
	if pic.explanation.IsLasso() {
		sentences = append(sentences, "Tinted background: the loop")
	}
	return strings.Join(sentences, ". ") + "."
}

func (pic *picture) hasViolatingNode() bool {
	for _, p := range pic.panels {
		for _, d := range p.discs {
			if d.violating {
				return true
			}
		}
	}
	return false
}
