// Package layout arranges text for people to read: JSON with a line for each record, aligned tables, wrapped lines.
package layout

import (
	"bytes"
	"encoding/json"
	"strings"
)

// JSON spreads a compact object over lines: one for each key, and within a key as many levels deep as depths says.
// The standard indentation would give each number a line of its own.
func JSON(compact []byte, depths map[string]int) []byte {
	var out bytes.Buffer
	spread(&out, compact, 0, 1, depths)
	return append(out.Bytes(), '\n')
}

func spread(out *bytes.Buffer, value []byte, indent, depth int, depths map[string]int) {
	if depth == 0 || len(value) <= len("[]") || value[0] != '[' && value[0] != '{' {
		out.Write(value)
		return
	}
	// The value comes from json.Marshal, so the decoder cannot fail.
	decoder := json.NewDecoder(bytes.NewReader(value))
	_, _ = decoder.Token()
	for separator := value[0]; decoder.More(); separator = ',' {
		out.WriteString(string(separator) + "\n" + strings.Repeat("  ", indent+1))
		inner := depth - 1
		if value[0] == '{' {
			key, _ := decoder.Token()
			quoted, _ := json.Marshal(key)
			out.Write(append(quoted, ": "...))
			inner += depths[key.(string)]
		}
		var member json.RawMessage
		_ = decoder.Decode(&member)
		spread(out, member, indent+1, inner, nil)
	}
	out.WriteString("\n" + strings.Repeat("  ", indent) + string(value[len(value)-1]))
}
