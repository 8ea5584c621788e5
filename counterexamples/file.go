package counterexamples

import (
	"encoding/json"

	"cleck/counterexamples/internal/render"
	"cleck/protocol"
)

const fileFormat = 1

// storedTrace is a trace file. It names rules, variables and values, so it does not depend on their numbering.
type storedTrace struct {
	storedHeader
	storedRun
	Origin  *storedRun        `json:"origin,omitempty"`
	Sources []protocol.Source `json:"sources"`
}

// storedHeader is the small keys of a trace file. A number is a pointer where 0 must differ from a missing key.
type storedHeader struct {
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
}

type storedRun struct {
	Steps          lazyList[[]storedActivation]  `json:"steps"`
	Configurations lazyList[[]protocol.NodeJSON] `json:"configurations"`
}

// lazyList makes an element only when it is asked for, since a whole run in this form would take many times the memory
// of its file. The zero value stands for a missing key.
type lazyList[T any] struct {
	length int
	at     func(index int) T
}

// MarshalJSON implements json.Marshaler.
func (l lazyList[T]) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for index := range l.length {
		element, err := json.Marshal(l.at(index))
		if err != nil {
			return nil, err
		}
		if index > 0 {
			text = append(text, ',')
		}
		text = append(text, element...)
	}
	return append(text, ']'), nil
}

type storedActivation struct {
	Node *int   `json:"node"`
	Rule string `json:"rule"`
}

// MarshalJSON writes the trace file, with a line for each step and each node.
func (t *Trace) MarshalJSON() ([]byte, error) {
	if err := checkWellFormed(t.System.Instance, t.Run); err != nil {
		return nil, err
	}
	compact, err := json.Marshal(t.stored())
	if err != nil {
		return nil, err
	}
	levelsByKey := map[string]int{"steps": 1, "configurations": 2, "origin": 2, "sources": 1}
	return render.IndentJSON(compact, levelsByKey), nil
}

// stored returns the file form of a well-formed trace.
func (t *Trace) stored() *storedTrace {
	system := t.System
	header := storedHeader{
		Format:    fileFormat,
		Model:     system.Model.Name,
		Claim:     t.Claim.Name,
		Statement: t.Claim.Statement,
		Kind:      t.Kind,
		Length:    new(len(t.Steps)),
		Minimal:   t.Minimal,
		IDs:       system.Ring.IDs,
		Ports:     system.Ring.Ports,
		Set:       system.Settings,
		From:      system.Scope.String(),
		Scheduler: system.Scheduler,
		Fairness:  system.Fairness,
	}
	stored := &storedTrace{
		storedHeader: header,
		storedRun:    storeRun(system.Instance, t.Run),
		Sources:      system.Model.Sources,
	}
	if t.Kind == protocol.LassoKind {
		stored.Loop = new(t.Loop)
	}
	if t.Origin != nil {
		stored.Origin = new(storeRun(system.Instance, *t.Origin))
	}
	return stored
}

func storeRun(in *protocol.Instance, run protocol.Run) storedRun {
	stepAt := func(index int) []storedActivation {
		var named []storedActivation
		for _, activation := range run.Steps[index] {
			named = append(named, storedActivation{Node: new(activation.Node), Rule: in.Model.Rules[activation.Rule]})
		}
		return named
	}
	configAt := func(index int) []protocol.NodeJSON { return in.ConfigJSON(run.Configs[index]) }
	return storedRun{
		Steps:          lazyList[[]storedActivation]{length: len(run.Steps), at: stepAt},
		Configurations: lazyList[[]protocol.NodeJSON]{length: len(run.Configs), at: configAt},
	}
}
