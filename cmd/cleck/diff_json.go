package main

import (
	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/invariants"
	"cleck/protocol"
)

// diffJSON is what diff --json prints. Here and below, a struct is embedded so that its keys stand beside the others.
type diffJSON struct {
	Format int    `json:"format"`
	Old    string `json:"old"`
	New    string `json:"new"`
	From   string `json:"from"`
	invariants.Edit
	SameBehaviour bool             `json:"same_behaviour"` // on every ring asked for
	Relations     []relationJSON   `json:"relations"`
	Claims        []summary.Change `json:"claims"`
}

type relationJSON struct {
	protocol.Name
	N        int                 `json:"n"`
	Relation invariants.Strength `json:"relation"`
	OnlyOld  *witnessJSON        `json:"only_old,omitempty"`
	OnlyNew  *witnessJSON        `json:"only_new,omitempty"`
}

// witnessJSON is a configuration as eval reads it.
type witnessJSON struct {
	summary.Ring
	Nodes    []protocol.NodeJSON `json:"nodes"`
	Smallest bool                `json:"smallest"`
	Node     *int                `json:"node,omitempty"` // nil for a condition on the whole ring
}

// newDiffJSON describes an edit before any size is added.
func newDiffJSON(oldModel, newModel *protocol.Model, scope protocol.Scope) *diffJSON {
	return &diffJSON{
		Format:        summary.Format,
		Old:           oldModel.Name,
		New:           newModel.Name,
		From:          scope.String(),
		Edit:          invariants.EditOf(oldModel, newModel),
		SameBehaviour: true,
		Relations:     []relationJSON{},
		Claims:        []summary.Change{},
	}
}

// add includes the results of one size.
func (d *diffJSON) add(diff *sweep.Difference) {
	for _, relation := range diff.Comparison.Relations {
		d.Relations = append(d.Relations, relationJSON{
			Name:     relation.Name,
			N:        diff.Instance.Ring.Size(),
			Relation: relation.Strength,
			OnlyOld:  newWitnessJSON(diff.Instance, relation.OnlyOld),
			OnlyNew:  newWitnessJSON(diff.Instance, relation.OnlyNew),
		})
	}
	if !diff.Comparison.SameBehaviour {
		d.SameBehaviour = false
	}
	d.Claims = append(d.Claims, diff.Changes...)
}

func newWitnessJSON(instance *protocol.Instance, witness *invariants.Witness) *witnessJSON {
	if witness == nil {
		return nil
	}
	converted := &witnessJSON{
		Ring:     summary.Ring(instance.Ring),
		Nodes:    instance.ConfigJSON(witness.Config),
		Smallest: witness.Smallest,
	}
	if witness.Node >= 0 {
		converted.Node = &witness.Node
	}
	return converted
}
