// Package itf writes a story in the Informal Trace Format of Apalache and Quint (Apalache's ADR 15).
// Each variable of the model becomes a map from node to value.
package itf

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"cleck/counterexamples/internal/layout"
	"cleck/counterexamples/internal/story"
	"cleck/protocol"
)

type file struct {
	Meta   meta                         `json:"#meta"`
	Vars   []string                     `json:"vars"`
	States []map[string]json.RawMessage `json:"states"`
	Loop   *int                         `json:"loop,omitempty"`
}

type meta struct {
	Format      string            `json:"format"`
	Spec        string            `json:"format-description"`
	Source      string            `json:"source"`
	Description string            `json:"description"`
	VarTypes    map[string]string `json:"varTypes"`
}

type stateMeta struct {
	Index int          `json:"index"`
	Step  []activation `json:"step,omitempty"` // that led here
}

type activation struct {
	Node int    `json:"node"`
	Rule string `json:"rule"`
}

// Encode writes a counterexample. The last state of a lasso equals the one that "loop" names.
func Encode(s *story.Story) (string, error) {
	f := file{Vars: s.In.Model.Variables, Meta: meta{
		Format: "ITF", Spec: "https://apalache-mc.org/docs/adr/015adr-trace.html", Source: s.Model,
		Description: s.Title + "; " + s.Setting, VarTypes: map[string]string{},
	}}
	for variable, name := range f.Vars {
		f.Meta.VarTypes[name] = "(Int -> " + typeOf(s.In.Domains[variable]) + ")"
	}
	for index, frame := range s.Frames {
		about := stateMeta{Index: index}
		for _, move := range frame.Moves {
			about.Step = append(about.Step, activation{move.Node, move.Rule})
		}
		encoded, err := json.Marshal(about)
		if err != nil {
			return "", err
		}
		state := map[string]json.RawMessage{"#meta": encoded}
		for variable, name := range f.Vars {
			var pairs []string
			for node, digits := range frame.Config {
				pairs = append(pairs, "["+bigint(fmt.Sprint(node))+","+value(s.In.Domains[variable], digits[variable])+"]")
			}
			state[name] = json.RawMessage(`{"#map":[` + strings.Join(pairs, ",") + "]}")
		}
		f.States = append(f.States, state)
	}
	if s.IsLasso() {
		f.Loop = &s.Counterexample.Loop
	}
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false) // for the -> of the types
	if err := encoder.Encode(f); err != nil {
		return "", err
	}
	return string(layout.JSON(bytes.TrimSpace(compact.Bytes()), map[string]int{"#meta": 1, "states": 2})), nil
}

func bigint(decimal string) string { return `{"#bigint":"` + decimal + `"}` }

func optional(d *protocol.Domain) bool {
	_, err := d.ParseJSON(json.RawMessage("null"))
	return err == nil
}

// value writes a digit. ITF has no null, so a domain with ⊥ becomes a variant.
func value(d *protocol.Domain, digit int) string {
	text, _ := translate(d.JSON(digit))
	switch {
	case text == "":
		return `{"tag":"None","value":{}}`
	case optional(d):
		return `{"tag":"Some","value":` + text + "}"
	}
	return text
}

func typeOf(d *protocol.Domain) string {
	name := ""
	for digit := 0; digit < d.Size() && name == ""; digit++ {
		_, name = translate(d.JSON(digit))
	}
	switch {
	case name == "":
		return "None({})"
	case optional(d):
		return "None({}) | Some(" + name + ")"
	}
	return name
}

// translate turns a value in cleck's JSON into ITF, and names its type. Both are empty for ⊥.
func translate(raw json.RawMessage) (text, typeName string) {
	switch raw[0] {
	case 'n':
		return "", ""
	case 't', 'f':
		return string(raw), "Bool"
	case '"':
		return string(raw), "Str"
	case '[':
		var parts []string
		for part := range strings.SplitSeq(strings.Trim(string(raw), "[]"), ",") {
			parts = append(parts, bigint(part))
		}
		return `{"#tup":[` + strings.Join(parts, ",") + "]}", "<<" + strings.Join(slices.Repeat([]string{"Int"}, len(parts)), ", ") + ">>"
	}
	return bigint(string(raw)), "Int"
}
