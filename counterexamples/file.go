package counterexamples

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"cleck/counterexamples/internal/judge"
	"cleck/counterexamples/internal/layout"
	"cleck/internal/base/jsonfile"
	"cleck/internal/base/spell"
	"cleck/internal/base/textfile"
	"cleck/protocol"
)

const (
	fileFormat   = 1
	maxFileBytes = 256 << 20 // two million node states of a dozen variables
)

// storedTrace is a trace file. It names rules, variables and values, so it does not depend on their numbering.
type storedTrace struct {
	Format    int                `json:"format"`
	Model     string             `json:"model"`
	Claim     string             `json:"claim"`
	Statement string             `json:"statement"`
	Kind      protocol.Kind      `json:"kind"`
	Length    *int               `json:"length"`
	Minimal   bool               `json:"minimal"`
	Loop      *int               `json:"loop,omitempty"`
	IDs       []int              `json:"ids"`
	Ports     string             `json:"ports"`
	Set       map[string]string  `json:"set,omitempty"`
	From      string             `json:"from"`
	Scheduler protocol.Scheduler `json:"scheduler"`
	Fairness  protocol.Fairness  `json:"fairness"`
	storedRun
	Origin  *storedRun        `json:"origin,omitempty"`
	Sources []protocol.Source `json:"sources"`
}

type storedRun struct {
	Steps          [][]storedActivation  `json:"steps"`
	Configurations [][]protocol.NodeJSON `json:"configurations"`
}

type storedActivation struct {
	Node *int   `json:"node"`
	Rule string `json:"rule"`
}

// MarshalJSON writes the trace file, with a line for each step and each node.
func (t *Trace) MarshalJSON() ([]byte, error) {
	if flaw := judge.New(t.System, t.Claim).Shape(t.Run); flaw != nil {
		return nil, rejection(flaw)
	}
	compact, err := json.Marshal(t.stored())
	return layout.JSON(compact, map[string]int{"steps": 1, "configurations": 2, "origin": 2, "sources": 1}), err
}

func (t *Trace) stored() *storedTrace {
	s := t.System
	stored := &storedTrace{
		Format: fileFormat, Model: s.Model.Name, Claim: t.Claim.Name, Statement: t.Claim.Statement,
		Kind: t.Kind, Length: new(len(t.Steps)), Minimal: t.Minimal,
		IDs: s.Ring.IDs, Ports: s.Ring.Ports, Set: s.Settings,
		From: s.Scope.String(), Scheduler: s.Scheduler, Fairness: s.Fairness,
		storedRun: storeRun(s.Instance, t.Run), Sources: s.Model.Sources,
	}
	if t.Kind == protocol.LassoKind {
		stored.Loop = new(t.Loop)
	}
	if t.Origin != nil {
		stored.Origin = new(storeRun(s.Instance, *t.Origin))
	}
	return stored
}

func storeRun(in *protocol.Instance, run protocol.Run) storedRun {
	stored := storedRun{Steps: make([][]storedActivation, len(run.Steps))}
	for i, step := range run.Steps {
		for _, a := range step {
			stored.Steps[i] = append(stored.Steps[i], storedActivation{new(a.Node), in.Model.Rules[a.Rule]})
		}
	}
	for _, config := range run.Configs {
		stored.Configurations = append(stored.Configurations, in.ConfigJSON(config))
	}
	return stored
}

// Read loads a trace file, and does not replay it. The error is a *Rejection where the file is well formed but names
// a value, rule or claim that its model lacks, or contradicts itself.
func Read(path string) (*Trace, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return parse(path, text)
}

func parse(name, text string) (*Trace, error) {
	// The version comes first: a newer format may give any other key a new type.
	version, err := jsonfile.Decode[struct{ Format int }](name, text)
	if err != nil {
		return nil, err
	}
	if version.Format > fileFormat {
		return nil, fmt.Errorf("%s: the trace has format %d, and this cleck reads format %d; use a newer cleck", name, version.Format, fileFormat)
	}
	stored, err := jsonfile.Decode[storedTrace](name, text)
	if err != nil {
		return nil, err
	}
	if key := stored.missingKey(); key != "" {
		return nil, fmt.Errorf("%s: not a trace file: it lacks %q (`cleck check --traces DIR` writes trace files)", name, key)
	}
	system, err := stored.system()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return stored.on(system)
}

func (s *storedTrace) missingKey() string {
	for _, key := range []struct {
		name    string
		present bool
	}{
		{"format", s.Format > 0}, {"claim", s.Claim != ""}, {"kind", s.Kind != ""}, {"ids", s.IDs != nil},
		{"from", s.From != ""}, {"scheduler", s.Scheduler != ""}, {"fairness", s.Fairness != ""},
		{"configurations", s.Configurations != nil}, {"steps", s.Steps != nil}, {"sources", s.Sources != nil},
	} {
		if !key.present {
			return key.name
		}
	}
	return ""
}

func (s *storedTrace) system() (protocol.System, error) {
	system := protocol.System{Scheduler: s.Scheduler, Fairness: s.Fairness}
	model, err := protocol.FromSources(s.Sources)
	if err != nil {
		return system, fmt.Errorf("in the model that it carries: %w", err)
	}
	if system.Instance, err = model.On(protocol.Ring{IDs: s.IDs, Ports: s.Ports}, s.Set); err != nil {
		return system, err
	}
	if system.Scope, err = protocol.ParseScope(s.From); err != nil {
		return system, err
	}
	return system, system.Validate()
}

// on resolves the stored names in a system. Its error is a *Rejection.
func (s *storedTrace) on(system protocol.System) (*Trace, error) {
	claim, err := system.Model.Claim(s.Claim)
	if err != nil {
		return nil, &Rejection{Reason: err.Error()}
	}
	t := &Trace{System: system, Claim: claim}
	t.Kind, t.Minimal = s.Kind, s.Minimal
	var origin *protocol.Run
	if s.Origin != nil {
		run, rejected := s.Origin.resolve(system.Instance)
		if origin = &run; rejected != nil {
			return nil, &Rejection{Reason: "origin: " + rejected.Error()}
		}
	}
	run, rejected := s.resolve(system.Instance)
	t.Run, t.Origin = run, origin
	if rejected != nil && len(run.Configs) > 0 {
		// An earlier step may be wrong already.
		if flaw := judge.New(system, claim).Path(t.Run); flaw != nil {
			rejected = rejection(flaw)
		}
	}
	switch lasso := s.Kind == protocol.LassoKind; {
	case rejected != nil:
		return nil, rejected
	case s.Length != nil && *s.Length != len(s.Steps):
		return nil, &Rejection{Reason: fmt.Sprintf(`"length" is %d, but "steps" has %d`, *s.Length, len(s.Steps))}
	case lasso != (s.Loop != nil):
		return nil, &Rejection{Reason: fmt.Sprintf(`a lasso has a "loop", and no other kind does; this trace's kind is %q`, s.Kind)}
	case lasso:
		t.Loop = *s.Loop
	}
	return t, nil
}

// resolve returns the run, or else the part of it that comes before the first unknown name or value.
func (s *storedRun) resolve(in *protocol.Instance) (protocol.Run, *Rejection) {
	var run protocol.Run
	if len(s.Configurations) != len(s.Steps)+1 {
		return run, &Rejection{Reason: fmt.Sprintf(`"steps" has %d, so "configurations" needs %d, but it has %d`, len(s.Steps), len(s.Steps)+1, len(s.Configurations))}
	}
	for i, nodes := range s.Configurations {
		config, err := in.ParseConfig(nodes)
		if err != nil {
			return run, &Rejection{i, fmt.Sprintf("configuration %d: %v", i, err)}
		}
		if i > 0 {
			step, err := resolveStep(in.Model, s.Steps[i-1])
			if err != nil {
				return run, &Rejection{i, err.Error()}
			}
			run.Steps = append(run.Steps, step)
		}
		run.Configs = append(run.Configs, config)
	}
	return run, nil
}

func resolveStep(m *protocol.Model, stored []storedActivation) (protocol.Step, error) {
	var step protocol.Step
	for _, a := range stored {
		rule := slices.Index(m.Rules, a.Rule)
		if rule < 0 {
			return nil, spell.Unknown("rule", a.Rule, m.Rules)
		}
		if a.Node == nil {
			return nil, errors.New("rule " + a.Rule + " fires at no node")
		}
		step = append(step, protocol.Activation{Node: *a.Node, Rule: rule})
	}
	slices.SortStableFunc(step, func(a, b protocol.Activation) int { return cmp.Compare(a.Node, b.Node) })
	return step, nil
}
