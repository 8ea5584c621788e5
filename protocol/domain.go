package protocol

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxDomain bounds the values of one variable. Lowering builds tables of up to this size.
const maxDomain = 1 << 20

// Domain is the set of values of one variable. A digit numbers them from 0, in the order of declaration.
type Domain struct {
	kind         kind
	symbols      []string
	alternatives []alternative
	size         int
}

// alternative is a box of values: no range for ⊥, one for each component of a tuple, and else one.
type alternative struct {
	first, size int
	ranges      [][2]int64
}

func (e *Evaluator) domain(v variable) *Domain {
	d := &Domain{kind: v.typ.kind, symbols: e.in.Model.symbols}
	for _, spec := range v.alternatives {
		alt := alternative{first: d.size, size: 1}
		switch spec.kind {
		case boolKind, nodeKind:
			alt.ranges = [][2]int64{{0, 1}}
		case enumKind:
			alt.ranges = [][2]int64{{int64(spec.symbol), int64(spec.symbol)}}
		}
		for _, ends := range spec.bounds {
			alt.ranges = append(alt.ranges, [2]int64{e.constant(ends[0]), e.constant(ends[1])})
		}
		for _, r := range alt.ranges {
			alt.size = int(min(int64(alt.size)*min(max(r[1]-r[0]+1, 0), maxDomain+1), maxDomain+1))
		}
		if alt.size == 0 {
			continue
		}
		if d.size += alt.size; d.size > maxDomain {
			e.fail(spec.pos, "the domain of %s has more than %d values", v.decl.Name, maxDomain)
			break
		}
		if slices.ContainsFunc(d.alternatives, alt.overlaps) {
			e.fail(spec.pos, "the alternatives of the domain of %s overlap", v.decl.Name)
		}
		d.alternatives = append(d.alternatives, alt)
	}
	if d.size == 0 {
		e.fail(v.decl.Expr.Pos, "the domain of %s is empty", v.decl.Name)
	}
	return d
}

func (a alternative) overlaps(b alternative) bool {
	return slices.EqualFunc(a.ranges, b.ranges, func(x, y [2]int64) bool { return x[0] <= y[1] && y[0] <= x[1] })
}

// Size is the number of values.
func (d *Domain) Size() int { return d.size }

// components gives the integers of a value: none for ⊥, and a port for a pointer.
func (d *Domain) components(digit int) []int64 {
	at, _ := slices.BinarySearchFunc(d.alternatives, digit+1, func(a alternative, next int) int { return a.first - next })
	alt := d.alternatives[at-1]
	rest, parts := int64(digit-alt.first), make([]int64, len(alt.ranges))
	for i, r := range slices.Backward(alt.ranges) {
		width := r[1] - r[0] + 1
		parts[i], rest = r[0]+rest%width, rest/width
	}
	return parts
}

// digit is the inverse of components.
func (d *Domain) digit(parts []int64) (int, bool) {
	for _, alt := range d.alternatives {
		if slices.EqualFunc(parts, alt.ranges, func(x int64, r [2]int64) bool { return r[0] <= x && x <= r[1] }) {
			offset := int64(0)
			for i, r := range alt.ranges {
				offset = offset*(r[1]-r[0]+1) + parts[i] - r[0]
			}
			return alt.first + int(offset), true
		}
	}
	return 0, false
}

// Format writes a value for people: ⊥, 3, true, plus, (1,0) or port 1.
func (d *Domain) Format(digit int) string { return formatParts(d.kind, d.components(digit), d.symbols) }

func formatParts(k kind, parts []int64, symbols []string) string {
	switch {
	case len(parts) == 0:
		return "⊥"
	case k == boolKind:
		return strconv.FormatBool(parts[0] == 1)
	case k == enumKind:
		return symbols[parts[0]]
	case k == nodeKind:
		return fmt.Sprint("port ", parts[0])
	case k == tupleKind:
		return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(parts), "[]"), " ", ",") + ")"
	}
	return fmt.Sprint(parts[0])
}

// String writes the domain as a model would.
func (d *Domain) String() string {
	var alternatives []string
	for _, alt := range d.alternatives {
		var ranges []string
		for _, r := range alt.ranges {
			if ranges = append(ranges, fmt.Sprint(r[0])); r[0] != r[1] {
				ranges[len(ranges)-1] += fmt.Sprint("..", r[1])
			}
		}
		text := strings.Join(ranges, ", ")
		switch {
		case alt.ranges == nil || d.kind == enumKind:
			text = d.Format(alt.first)
		case d.kind == boolKind:
			text = "bool"
		case d.kind == nodeKind:
			text = "port " + text
		case d.kind == tupleKind:
			text = "(" + text + ")"
		}
		alternatives = append(alternatives, text)
	}
	return strings.Join(alternatives, " | ")
}

// JSON writes a value as null, a number, a boolean, a string or an array. A pointer is its port.
func (d *Domain) JSON(digit int) json.RawMessage {
	parts := d.components(digit)
	var text []byte
	switch {
	case len(parts) == 0:
		text = []byte("null")
	case d.kind == enumKind:
		text, _ = json.Marshal(d.symbols[parts[0]])
	case d.kind == tupleKind:
		text, _ = json.Marshal(parts)
	case d.kind == boolKind:
		text = strconv.AppendBool(nil, parts[0] == 1)
	default:
		text = strconv.AppendInt(nil, parts[0], 10)
	}
	return text
}

// ParseJSON is the inverse of JSON.
func (d *Domain) ParseJSON(text json.RawMessage) (int, error) {
	if parts, ok := d.partsOfJSON(text); ok {
		if digit, ok := d.digit(parts); ok {
			return digit, nil
		}
	}
	return 0, fmt.Errorf("%.60s is outside the domain %s", strings.Join(strings.Fields(string(text)), " "), d)
}

func (d *Domain) partsOfJSON(text json.RawMessage) (parts []int64, ok bool) {
	trimmed := strings.TrimSpace(string(text))
	switch {
	case trimmed == "null":
		return nil, true
	case d.kind == boolKind:
		return []int64{boolean(trimmed == "true").number}, trimmed == "true" || trimmed == "false"
	case d.kind == enumKind:
		var name string
		ok = json.Unmarshal(text, &name) == nil
		return []int64{int64(slices.Index(d.symbols, name))}, ok
	case d.kind == tupleKind:
		var components []json.RawMessage
		ok = json.Unmarshal(text, &components) == nil && len(components) > 0
		for _, component := range components {
			number, whole := wholeNumber(string(component))
			parts, ok = append(parts, number), ok && whole
		}
		return parts, ok
	}
	number, whole := wholeNumber(trimmed)
	return []int64{number}, whole
}

// wholeNumber also reads 2.0, which is how some programs write 2.
func wholeNumber(text string) (int64, bool) {
	if number, err := strconv.ParseInt(text, 10, 64); err == nil {
		return number, true
	}
	number, err := strconv.ParseFloat(text, 64)
	return int64(number), err == nil && number == math.Trunc(number) && math.Abs(number) < MaxID
}

// ByPlainness lists the digits from the plainest value on: ⊥, then by distance from 0, and else as declared.
func (d *Domain) ByPlainness() []int {
	digits, weights := make([]int, d.size), make([]float64, d.size)
	for digit := range digits {
		digits[digit] = digit
		for _, x := range d.components(digit) {
			if weights[digit]++; d.kind != enumKind {
				weights[digit] += math.Abs(float64(x) - 0.25) // 1 goes before -1
			}
		}
	}
	slices.SortStableFunc(digits, func(a, b int) int { return cmp.Compare(weights[a], weights[b]) })
	return digits
}
