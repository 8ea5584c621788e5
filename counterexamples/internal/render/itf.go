package render

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"cleck/counterexamples/internal/explain"
	"cleck/protocol"
)

// itfHead is the keys of a file that come before "states" and "loop".
type itfHead struct {
	Meta itfMeta  `json:"#meta"`
	Vars []string `json:"vars"`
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
func ITF(w io.Writer, e *explain.Explanation) error {
	head, err := encodeITFHead(e)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // it keeps its first error for Flush
	out.Write(bytes.TrimSuffix(head, []byte("\n}\n")))
	out.WriteString(",\n  \"states\": [")
	for index := range e.Configs {
		if err := writeITFState(out, e, index); err != nil {
			return err
		}
	}
	out.WriteString("\n  ]")
	if e.IsLasso() {
		fmt.Fprintf(out, ",\n  \"loop\": %d", e.Trace.Loop)
	}
	out.WriteString("\n}\n")
	return out.Flush()
}

func encodeITFHead(e *explain.Explanation) ([]byte, error) {
	head := itfHead{
		Vars: e.Instance.Model.Variables,
		Meta: itfMeta{
			Format:      "ITF",
			Spec:        "https://apalache-mc.org/docs/adr/015adr-trace.html",
			Source:      e.ModelName,
			Description: e.Title + "; " + e.Setting,
			VarTypes:    map[string]string{},
		},
	}
	for variable, name := range head.Vars {
		head.Meta.VarTypes[name] = "(Int -> " + itfDomainType(e.Instance.Domains[variable]) + ")"
	}
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false) // for the -> of the types
	if err := encoder.Encode(head); err != nil {
		return nil, err
	}
	return IndentJSON(bytes.TrimSpace(encoded.Bytes()), map[string]int{"#meta": 1}), nil
}

// writeITFState writes an element of "states", with a line for each variable.
func writeITFState(out io.Writer, e *explain.Explanation, index int) error {
	state, err := newITFState(e, index)
	if err != nil {
		return err
	}
	compact, err := json.Marshal(state)
	if err != nil {
		return err
	}
	const indent = 2
	var element bytes.Buffer
	if index > 0 {
		element.WriteByte(',')
	}
	startLine(&element, indent)
	writeIndented(&element, compact, indent, 1, nil)
	_, err = element.WriteTo(out)
	return err
}

func newITFState(e *explain.Explanation, index int) (itfState, error) {
	in := e.Instance
	meta := itfStateMeta{Index: index}
	if index > 0 {
		for _, activation := range e.Trace.Steps[index-1] {
			meta.Step = append(meta.Step, itfActivation{Node: activation.Node, Rule: in.Model.Rules[activation.Rule]})
		}
	}
	encodedMeta, err := json.Marshal(meta)
	if err != nil {
		return nil, err
	}
	state := itfState{"#meta": encodedMeta}
	for variable, name := range in.Model.Variables {
		var pairs []string
		for node, digits := range e.Configs[index] {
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

// ⊥ is the None of Apalache's module Option. Its value is the one of the type UNIT, since Apalache refuses an empty
// record.
const (
	itfNone     = `{"tag":"None","value":"U_OF_UNIT"}`
	itfNoneType = "None(UNIT)"
)

func hasBottom(domain *protocol.Domain) bool {
	_, err := domain.ParseJSON(json.RawMessage(jsonBottom))
	return err == nil
}

// itfValue writes a digit. ITF has no null, so a domain with ⊥ becomes a variant.
func itfValue(domain *protocol.Domain, digit int) string {
	value := string(domain.JSON(digit))
	if value == jsonBottom {
		return itfNone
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
			return itfNoneType + " | Some(" + typeName + ")"
		}
		return typeName
	}
	return itfNoneType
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
