package render

import (
	"bytes"
	"encoding/json"
	"strings"
)

// IndentJSON spreads an object, as json.Marshal wrote it, over lines: one for each key, and within a key as many levels
// deep as levelsByKey says. The standard indentation would give each number a line of its own.
func IndentJSON(compact []byte, levelsByKey map[string]int) []byte {
	var out bytes.Buffer
	writeIndented(&out, compact, 0, 1, levelsByKey)
	out.WriteByte('\n')
	return out.Bytes()
}

// writeIndented gives a line to each member of a value, some levels deep, and deeper under the keys of extraLevels.
func writeIndented(out *bytes.Buffer, value []byte, indent, levels int, extraLevels map[string]int) {
	opening, closing := value[0], value[len(value)-1]
	hasMembers := (opening == '[' || opening == '{') && len(value) > len("[]")
	if levels == 0 || !hasMembers {
		out.Write(value)
		return
	}

	// The value comes from json.Marshal, so the decoder cannot fail.
	decoder := json.NewDecoder(bytes.NewReader(value))
	_, _ = decoder.Token() // the opening bracket
	out.WriteByte(opening)
	for decoder.More() {
		startLine(out, indent+1)
		memberLevels := levels - 1
		if opening == '{' {
			key, _ := decoder.Token()
			quotedKey, _ := json.Marshal(key)
			out.Write(quotedKey)
			out.WriteString(": ")
			memberLevels += extraLevels[key.(string)]
		}
		var member json.RawMessage
		_ = decoder.Decode(&member)
		writeIndented(out, member, indent+1, memberLevels, nil)
		if decoder.More() {
			out.WriteByte(',')
		}
	}
	startLine(out, indent)
	out.WriteByte(closing)
}

func startLine(out *bytes.Buffer, indent int) {
	out.WriteByte('\n')
	out.WriteString(strings.Repeat("  ", indent))
}
