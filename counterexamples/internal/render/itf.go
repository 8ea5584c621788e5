package render

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"

	"cleck/counterexamples/internal/explain"
	"cleck/protocol"
)

type itfFile struct {
	Meta   itfMeta    `json:"#meta"`
	Vars   []string   `json:"vars"`
	States []itfState `json:"states"`
	Loop   *int       `json:"loop,omitempty"`
}

type itfMeta struct {
	Format      string            `json:"format"`
	Spec        string            `json:"format-description"`
	Source      string            `json:"source"`
	Description string            `json:"description"`
	VarTypes    map[string]string `json:"varTypes"`
}

// itfState has a key for each variable, and "#meta" for its itfStateMeta.
type itfState map[string]json.RawMessage

type itfStateMeta struct {
	Index int             `json:"index"`
	Step  []itfActivation `json:"step,omitempty"` // that led here
}

type itfActivation struct {
	Node int    `json:"node"`
	Rule string `json:"rule"`
}

// ITF writes a counterexample in the Informal Trace Format of Apalache and Quint (Apalache's ADR 15). Each variable of
// the model becomes a map from node to value. The last state of a lasso equals the one that "loop" names.
func ITF(e *explain.Explanation) (string, error) {
	file := itfFile{
		Vars: e.Instance.Model.Variables,
		Meta: itfMeta{
			Format:      "ITF",
			Spec:        "https://apalache-mc.org/docs/adr/015adr-trace.html",
			Source:      e.ModelName,
			Description: e.Title + "; " + e.Setting,
			VarTypes:    map[string]string{},
		},
	}
	for variable, name := range file.Vars {
		file.Meta.VarTypes[name] = "(Int -> " + itfDomainType(e.Instance.Domains[variable]) + ")"
	}
	for index, frame := range e.Frames {
		state, err := newITFState(e.Instance, index, frame)
		if err != nil {
			return "", err
		}
		file.States = append(file.States, state)
	}
	if e.IsLasso() {
		file.Loop = &e.Trace.Loop
	}

	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false) // for the -> of the types
	if err := encoder.Encode(file); err != nil {
		return "", err
	}
	compact := bytes.TrimSpace(encoded.Bytes())
	return string(IndentJSON(compact, map[string]int{"#meta": 1, "states": 2})), nil
}

func newITFState(in *protocol.Instance, index int, frame explain.Frame) (itfState, error) {
	meta := itfStateMeta{Index: index}
	for _, move := range frame.Moves {
		meta.Step = append(meta.Step, itfActivation{Node: move.Node, Rule: move.Name})
	}
	encodedMeta, err := json.Marshal(meta)
	if err != nil {
		return nil, err
	}
	state := itfState{"#meta": encodedMeta}
	for variable, name := range in.Model.Variables {
		var pairs []string
		for node, digits := range frame.Config {
			key := itfInteger(strconv.Itoa(node))
			value := itfValue(in.Domains[variable], digits[variable])
			pairs = append(pairs, "["+key+","+value+"]")
		}
		state[name] = json.RawMessage(`{"#map":[` + strings.Join(pairs, ",") + "]}")
	}
	return state, nil
}

func itfInteger(decimal string) string {
	return `{"#bigint":"` + decimal + `"}`
}

// jsonBottom is ⊥ in cleck's JSON.
const jsonBottom = "null"

func hasBottom(domain *protocol.Domain) bool {
	_, err := domain.ParseJSON(json.RawMessage(jsonBottom))
	return err == nil
}

// itfValue writes a digit. ITF has no null, so a domain with ⊥ becomes a variant.
func itfValue(domain *protocol.Domain, digit int) string {
	value := string(domain.JSON(digit))
	if value == jsonBottom {
		return `{"tag":"None","value":{}}`
	}
	text, _ := translateToITF(value)
	if hasBottom(domain) {
		return `{"tag":"Some","value":` + text + "}"
	}
	return text
}

// itfDomainType names the type of a domain, after its first value other than ⊥.
func itfDomainType(domain *protocol.Domain) string {
	for digit := range domain.Size() {
		value := string(domain.JSON(digit))
		if value == jsonBottom {
			continue
		}
		_, typeName := translateToITF(value)
		if hasBottom(domain) {
			return "None({}) | Some(" + typeName + ")"
		}
		return typeName
	}
	return "None({})"
}

// translateToITF turns a value other than ⊥ from cleck's JSON into ITF, and names its type.
func translateToITF(value string) (text, typeName string) {
	switch {
	case value == "true" || value == "false":
		return value, "Bool"
	case strings.HasPrefix(value, `"`):
		return value, "Str"
	case strings.HasPrefix(value, "["):
		var components, types []string
		for decimal := range strings.SplitSeq(strings.Trim(value, "[]"), ",") {
			components = append(components, itfInteger(decimal))
			types = append(types, "Int")
		}
		text = `{"#tup":[` + strings.Join(components, ",") + "]}"
		typeName = "<<" + strings.Join(types, ", ") + ">>"
		return text, typeName
	default:
		return itfInteger(value), "Int"
	}
}
