// Package page writes one self-contained HTML file: a table of verdicts, if there is one, and a viewer for each trace.
// Users' text reaches the page only through html/template and textContent, and the page's policy forbids every request.
package page

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"

	"cleck/counterexamples/internal/figure"
	"cleck/counterexamples/internal/story"
	"cleck/protocol"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// Row is a line of the table of verdicts.
type Row struct {
	Claim, Statement, Verdict, Scope, Detail string
	Trace                                    int // its number among the stories, from 1, or 0
}

type document struct {
	Title   string
	Rows    []Row
	Traces  []trace
	Reasons *reasons
	Style   template.CSS
	Script  template.JS
	Policy  string
}

type trace struct {
	*story.Story
	Number, Last int
	Legend       string
	Views        []view
}

// view is the part of the viewer that belongs to one configuration.
type view struct {
	story.Frame
	InLoop     bool
	Ring       template.HTML
	Nodes      []node
	Fired      []explained // the moves that led here
	Conditions []explained // the facts
	Guards     [][]int     // by node and rule
}

type node struct {
	ID      int
	Moved   bool
	Cells   []cell
	Enabled []string
}

type cell struct {
	Value, Was string // Was is set where the value has changed
	Idle       bool
}

// explained is a line that unfolds into a reason.
type explained struct {
	Head, Text, Why string
	Breaks          bool
	Reason          int
}

// Write writes the page. Without rows it shows the one story alone.
func Write(w io.Writer, title string, rows []Row, stories []*story.Story) error {
	digest := sha256.Sum256([]byte(script))
	doc := document{
		Title: title, Rows: rows, Reasons: newReasons(), Style: template.CSS(style), Script: template.JS(script),
		Policy: "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'",
	}
	for i, s := range stories {
		strip, err := figure.Draw(s)
		if err != nil {
			return err
		}
		t := trace{Story: s, Number: i + 1, Last: len(s.Frames) - 1, Legend: strip.Legend()}
		idle := s.Idle()
		for config, frame := range s.Frames {
			// RingSVG escapes the text that it draws.
			v := view{Frame: frame, InLoop: s.InLoop(config), Ring: template.HTML(strip.RingSVG(config)), Nodes: nodes(s, config, idle)}
			v.explain(s, config, doc.Reasons, t.Views)
			t.Views = append(t.Views, v)
		}
		doc.Traces = append(doc.Traces, t)
	}
	// Parsed on demand, so that other commands do not pay for it.
	page, err := template.New("page").Parse(markup)
	if err != nil {
		return err
	}
	return page.Execute(w, doc)
}

// nodes fills the table of a configuration. It takes a value out of idle once it has changed.
func nodes(s *story.Story, config int, idle map[protocol.Read]bool) []node {
	frame := s.Frames[config]
	before := frame.Config
	if config > 0 {
		before = s.Frames[config-1].Config
	} else if s.Origin != nil {
		before = s.Origin[len(s.Origin)-1].Config
	}
	nodes := make([]node, len(before))
	for i, id := range s.In.Ring.IDs {
		nodes[i].ID = id
		for variable, digit := range frame.Config[i] {
			at, c := protocol.Read{Node: i, Variable: variable}, cell{Value: s.Value(frame.Config, i, variable)}
			if digit != before[i][variable] {
				c.Was = s.Value(before, i, variable)
				delete(idle, at)
			}
			c.Idle = idle[at]
			nodes[i].Cells = append(nodes[i].Cells, c)
		}
	}
	for _, move := range frame.Moves {
		nodes[move.Node].Moved = true
	}
	for _, move := range frame.Enabled {
		nodes[move.Node].Enabled = append(nodes[move.Node].Enabled, s.In.Model.Rules[move.Rule])
	}
	return nodes
}

// explain gathers the reasons of a configuration. The judge has evaluated all that they speak of, so none fails.
func (v *view) explain(s *story.Story, config int, all *reasons, earlier []view) {
	evaluator := s.In.At(v.Config)
	for _, fact := range v.Facts {
		reason, _ := evaluator.Why(fact.Condition)
		v.Conditions = append(v.Conditions, explained{Head: fact.Head, Text: fact.Cause, Breaks: fact.Breaks, Reason: all.add(s, v.Config, reason)})
	}
	v.Guards = make([][]int, len(v.Config))
	for node := range v.Config {
		for rule := range s.In.Model.Rules {
			reason, _ := evaluator.WhyGuard(protocol.Activation{Node: node, Rule: rule})
			v.Guards[node] = append(v.Guards[node], all.add(s, v.Config, reason))
		}
	}
	for _, move := range v.Moves {
		guard := earlier[config-1].Guards[move.Node][slices.Index(s.In.Model.Rules, move.Rule)]
		v.Fired = append(v.Fired, explained{Head: fmt.Sprintf("%s at node %d", move.Rule, move.Node), Text: move.Changes, Why: move.Why.Cause, Reason: guard})
	}
}
