package protocol

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cleck/protocol/internal/typed"
)

// JSON writes a value as null, a number, a boolean, a string or an array. A pointer is its port.
func (d *Domain) JSON(digit int) json.RawMessage {
	components := d.values.Components(digit)
	if len(components) == 0 {
		return json.RawMessage("null")
	}
	switch d.values.Kind {
	case typed.EnumKind:
		text, _ := json.Marshal(d.values.Symbols[components[0]]) // a string cannot fail
		return text
	case typed.TupleKind:
		return json.RawMessage("[" + typed.JoinIntegers(components, ",") + "]")
	case typed.BoolKind:
		return strconv.AppendBool(nil, components[0] == 1)
	}
	return strconv.AppendInt(nil, components[0], 10)
}

// ParseJSON is the inverse of JSON.
func (d *Domain) ParseJSON(text json.RawMessage) (int, error) {
	if components, valid := d.parseComponents(text); valid {
		if digit, inside := d.values.Digit(components); inside {
			return digit, nil
		}
	}
	oneLine := strings.Join(strings.Fields(string(text)), " ")
	return 0, fmt.Errorf("%.60s is outside the domain %s", oneLine, d)
}

// parseComponents reads a value of the domain's kind, or ⊥. The domain need not have it.
func (d *Domain) parseComponents(text json.RawMessage) (components []int64, valid bool) {
	trimmed := strings.TrimSpace(string(text))
	if trimmed == "null" {
		return nil, true
	}
	var only int64
	switch d.values.Kind {
	case typed.TupleKind:
		return parseTuple(text)
	case typed.EnumKind:
		only, valid = parseSymbol(text, d.values.Symbols)
	case typed.BoolKind:
		only, valid = parseBool(trimmed)
	default:
		only, valid = parseWholeNumber(trimmed)
	}
	return []int64{only}, valid
}

func parseTuple(text json.RawMessage) (components []int64, valid bool) {
	var elements []json.RawMessage
	if err := json.Unmarshal(text, &elements); err != nil {
		return nil, false
	}
	for _, element := range elements {
		component, whole := parseWholeNumber(string(element))
		if !whole {
			return nil, false
		}
		components = append(components, component)
	}
	return components, len(components) > 0 // no components would be ⊥
}

func parseSymbol(text json.RawMessage, symbols []string) (number int64, valid bool) {
	var name string
	if err := json.Unmarshal(text, &name); err != nil {
		return 0, false
	}
	index := slices.Index(symbols, name)
	return int64(index), index >= 0
}

func parseBool(text string) (number int64, valid bool) {
	switch text {
	case "false":
		return 0, true
	case "true":
		return 1, true
	}
	return 0, false
}

// parseWholeNumber also reads 2.0, which is how some programs write 2, as far as such a number is exact.
func parseWholeNumber(text string) (number int64, valid bool) {
	if integer, err := strconv.ParseInt(text, 10, 64); err == nil {
		return integer, true
	}
	float, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, false
	}
	return int64(float), float == math.Trunc(float) && math.Abs(float) < MaxID
}
