// Package why turns the evaluator's tree of reasons into text.
package why

import (
	"fmt"
	"strings"

	"cleck/protocol"
)

// Line explains a reason on one line.
func Line(in *protocol.Instance, config protocol.Config, r *protocol.Reason) string {
	var names []string
	for at := r; len(at.Because) > 0; {
		at = at.Because[0]
		names = append(names, at.Name)
	}
	return fmt.Sprintf("%s is %s: %s", r.Name, r.Value, strings.Join(names, " > "))
}
