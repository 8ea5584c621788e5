// Package spell suggests the name that a user probably meant.
package spell

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// maxWordBytes is that of a file's name. To compare two words takes the product of their lengths.
const maxWordBytes = 255

// Hint returns `; did you mean "x"?` for the Nearest candidate, or "" if none is near.
func Hint(word string, candidates []string) string {
	nearest, found := Nearest(word, candidates)
	if !found {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}

// Nearest finds the candidate of which word is most likely a misspelling, if any is near.
// Of those that are equally near, it takes the first in sorted order.
func Nearest(word string, candidates []string) (nearest string, found bool) {
	if len(word) > maxWordBytes {
		return "", false
	}
	maxDistance := min(3, 1+len(word)/4) // a longer word may have more slips
	lowerWord := strings.ToLower(word)
	for _, candidate := range slices.Sorted(slices.Values(candidates)) {
		lengthDifference := max(len(candidate), len(word)) - min(len(candidate), len(word))
		if candidate == word || lengthDifference > maxDistance {
			continue
		}
		lowerCandidate := strings.ToLower(candidate)
		distance := editDistance(lowerWord, lowerCandidate)
		rewritesAll := distance >= max(utf8.RuneCountInString(word), utf8.RuneCountInString(candidate))
		if distance <= maxDistance && !rewritesAll {
			nearest = candidate
			maxDistance = distance - 1 // only a nearer one may replace it
		}
	}
	return nearest, nearest != ""
}

// editDistance is the Levenshtein distance, except that two swapped letters count as one slip.
func editDistance(a, b string) int {
	distance := levenshtein.ComputeDistance(a, b)
	if distance == 2 && slices.Equal(sortedLetters(a), sortedLetters(b)) {
		return 1
	}
	return distance
}

func sortedLetters(word string) []rune {
	letters := []rune(word)
	slices.Sort(letters)
	return letters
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
