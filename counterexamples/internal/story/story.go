// Package story works out what there is to say about a run, so that every format tells the same story.
// A Story of a counterexample exists only where the judge has accepted it.
package story

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"cleck/counterexamples/internal/judge"
	"cleck/counterexamples/internal/layout"
	"cleck/counterexamples/internal/values"
	"cleck/counterexamples/internal/why"
	"cleck/protocol"
)

// Story is a run with its explanations. That of a bare run has only In, Frames, Origin and Faults.
type Story struct {
	In     *protocol.Instance
	Frames []Frame
	// Origin leads to the configuration in which Faults struck, where the scope has them.
	Origin []Frame
	Faults []Move

	System         protocol.System
	Claim          *protocol.Claim
	Counterexample *protocol.Counterexample
	Witness        int    // the configuration that the failure turns on
	Model          string // its name, safe to print
	Title          string // "closure fails: closed Legit"
	Setting        string // the model, ring, scope, scheduler and fairness
	Summary        string // how the run breaks the claim
	Ending         []string
}

// Frame is a configuration, and the step that led to it.
type Frame struct {
	Config  protocol.Config
	Moves   []Move
	Enabled []protocol.Move
	Facts   []Fact
	Note    string // such as "round 1 is complete"
}

// Move is what happened to one node.
type Move struct {
	Node    int
	Rule    string
	Changes string // "x: 0→1, up: true→false"
	Why     why.Summary
}

// Fact is the value of the claim's P or Q in a configuration.
type Fact struct {
	Condition *protocol.Condition
	Holds     bool
	Breaks    bool // this value is part of the failure
	Matters   bool // the failure cannot be told without it
	why.Summary
}

// OfRun tells a run that is well formed. Its last configuration may be a model error.
func OfRun(in *protocol.Instance, run protocol.Run) *Story {
	s := &Story{In: in, Frames: frames(in, run)}
	if run.Origin != nil {
		s.Origin = frames(in, *run.Origin)
		for node := range run.Configs[0] {
			if changes := changes(in, s.Origin[len(s.Origin)-1].Config, run.Configs[0], node); changes != "" {
				s.Faults = append(s.Faults, Move{Node: node, Rule: "fault", Changes: changes})
			}
		}
	}
	return s
}

func frames(in *protocol.Instance, run protocol.Run) []Frame {
	frames := []Frame{{Config: run.Configs[0]}}
	for i, step := range run.Steps {
		before, frame := run.Configs[i], Frame{Config: run.Configs[i+1]}
		evaluator := in.At(before)
		for _, a := range step {
			move := Move{Node: a.Node, Rule: in.Model.Rules[a.Rule], Changes: changes(in, before, frame.Config, a.Node)}
			if move.Changes == "" {
				move.Changes = "changes nothing"
			}
			if reason, err := evaluator.WhyGuard(a); err == nil {
				move.Why = why.Summarize(in, before, reason)
			}
			frame.Moves = append(frame.Moves, move)
		}
		frames = append(frames, frame)
	}
	return frames
}

func changes(in *protocol.Instance, before, after protocol.Config, node int) string {
	var changes []string
	for variable, name := range in.Model.Variables {
		if at := (protocol.Read{Node: node, Variable: variable}); before[node][variable] != after[node][variable] {
			changes = append(changes, name+": "+values.Format(in, before, at)+"→"+values.Format(in, after, at))
		}
	}
	return strings.Join(changes, ", ")
}

// Of tells a counterexample, or returns its flaw.
func Of(system protocol.System, claim *protocol.Claim, c *protocol.Counterexample) (*Story, *judge.Flaw) {
	finding, flaw := judge.New(system, claim).Check(c)
	if flaw != nil {
		return nil, flaw
	}
	s := OfRun(system.Instance, c.Run)
	s.System, s.Claim, s.Counterexample, s.Witness = system, claim, c, finding.Witness
	s.Model = layout.Printable(system.Model.Name)
	s.Title = layout.Printable(claim.Name + " fails: " + claim.Statement)
	s.Setting, s.Summary, s.Ending = s.setting(), s.summary(), s.ending(finding)
	for i := range s.Frames {
		s.Frames[i].Enabled, s.Frames[i].Facts = finding.Moves[i], s.facts(i, finding)
	}
	for round, step := range finding.Rounds {
		s.Frames[step].Note = fmt.Sprintf("round %d is complete", round+1)
	}
	if s.IsLasso() {
		s.Frames[c.Loop].Note = "the loop starts here"
		s.Frames[len(c.Steps)].Note = fmt.Sprint("back at configuration ", c.Loop)
	}
	if c.Kind == protocol.DeadlockKind {
		s.Frames[len(c.Steps)].Note = "deadlock"
	}
	return s, nil
}

// IsLasso reports whether the run ends in a loop.
func (s *Story) IsLasso() bool {
	return s.Counterexample != nil && s.Counterexample.Kind == protocol.LassoKind
}

// InLoop reports whether a configuration lies on the loop.
func (s *Story) InLoop(config int) bool { return s.IsLasso() && config >= s.Counterexample.Loop }

// Value writes a variable of a configuration.
func (s *Story) Value(config protocol.Config, node, variable int) string {
	return values.Format(s.In, config, protocol.Read{Node: node, Variable: variable})
}

func (s *Story) setting() string {
	ring := s.In.Ring
	parts := []string{s.Model, fmt.Sprint("n=", ring.Size()), "ids " + strings.ReplaceAll(strings.Trim(fmt.Sprint(ring.IDs), "[]"), " ", ",")}
	if strings.Contains(ring.Ports, "1") {
		parts = append(parts, "ports "+ring.Ports)
	}
	for _, name := range slices.Sorted(maps.Keys(s.In.Settings)) {
		parts = append(parts, name+"="+s.In.Settings[name])
	}
	fairness := string(s.System.Fairness)
	if s.System.Fairness == protocol.NoFairness {
		fairness = "no"
	}
	return fmt.Sprintf("%s, from %s, %s scheduler, %s fairness", strings.Join(parts, ", "), s.System.Scope, s.System.Scheduler, fairness)
}

func (s *Story) facts(config int, finding *judge.Finding) []Fact {
	var facts []Fact
	evaluator := s.In.At(s.Frames[config].Config)
	add := func(c *protocol.Condition, holds, breaks, matters bool) {
		if c.Text != "true" {
			reason, _ := evaluator.Why(c) // the judge has evaluated it
			facts = append(facts, Fact{c, holds, breaks, matters, why.Summarize(s.In, s.Frames[config].Config, reason)})
		}
	}
	p, witness := finding.P[config], config == s.Witness
	if s.Claim.Q != nil {
		waiting := config >= s.Witness || s.InLoop(config)
		add(s.Claim.P, p, false, witness)
		add(s.Claim.Q, finding.Q[config], waiting, waiting)
		return facts
	}
	breaks := witness || s.InLoop(config) && !p
	add(s.Claim.P, p, breaks, breaks || s.InLoop(config) || s.Claim.Form == protocol.Closed && config == s.Witness-1)
	return facts
}
