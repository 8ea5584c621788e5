// Package spell suggests the name that a user probably meant.
package spell

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Hint returns `; did you mean "x"?` for the candidate nearest to word, or "" if none is near.
func Hint(word string, candidates []string) string {
	best, bestDistance := "", min(3, 1+len(word)/4)+1
	for _, candidate := range slices.Sorted(slices.Values(candidates)) {
		if candidate == word || max(len(candidate)-len(word), len(word)-len(candidate)) >= bestDistance {
			continue
		}
		a, b := strings.ToLower(word), strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(a, b)
		if distance == 2 && slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b)))) {
			distance = 1 // two letters swapped
		}
		if distance < bestDistance && distance < max(len(a), len(b)) {
			best, bestDistance = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// Unknown is the error for a name that is none of the choices. It suggests the nearest, or else lists them.
func Unknown(what, name string, choices []string) error {
	hint := Hint(name, choices)
	switch {
	case len(choices) == 0:
		hint = "; there is none to choose from"
	case hint == "":
		hint = "; choose from " + strings.Join(choices, ", ")
	}
	return fmt.Errorf("unknown %s %q%s", what, name, hint)
}
