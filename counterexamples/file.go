package counterexamples

import (
	"encoding/json"

	"cleck/counterexamples/internal/render"
	"cleck/protocol"
)

const fileFormat = 1

// storedTrace is a trace file. It names rules, variables and values, so it does not depend on their numbering.
// A number is a pointer where the reader must tell 0 from a missing key.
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
	stored := &storedTrace{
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
		storedRun: storeRun(system.Instance, t.Run),
		Sources:   system.Model.Sources,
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
	stored := storedRun{Steps: make([][]storedActivation, len(run.Steps))}
	for i, step := range run.Steps {
		for _, activation := range step {
			named := storedActivation{Node: new(activation.Node), Rule: in.Model.Rules[activation.Rule]}
			stored.Steps[i] = append(stored.Steps[i], named)
		}
	}
	for _, config := range run.Configs {
		stored.Configurations = append(stored.Configurations, in.ConfigJSON(config))
	}
	return stored
}
