package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"

	"cleck/cmd/internal/summary"
	"cleck/internal/base/spell"
	"cleck/protocol"
)

// parseSettings reads the values of --set. It returns nil for none.
func parseSettings(items []string) (map[string]string, error) {
	if len(items) == 0 {
		return nil, nil
	}
	settings := map[string]string{}
	for _, item := range items {
		name, value, found := strings.Cut(item, "=")
		if !found {
			return nil, fmt.Errorf("--set %q: write NAME=VALUE", item)
		}
		value = strings.ReplaceAll(value, "−", "-") // the minus sign of text pasted from a paper
		settings[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	return settings, nil
}

// parseNumbers reads a list however it was typed or pasted: "1,2,3", "1, 2, 3", "[1 2 3]" or "1..3".
func parseNumbers(flag, text string) ([]int, error) {
	var numbers []int
	for _, word := range strings.FieldsFunc(text, isListPunctuation) {
		first, last, ok := parseRange(word)
		if !ok {
			hint := spell.Hint(word, []string{"all"})
			return nil, fmt.Errorf("%s: %q is neither a whole number nor a range such as 3..6%s", flag, word, hint)
		}
		for offset := range last - first + 1 { // counting up to last itself could overflow
			numbers = append(numbers, first+offset)
		}
	}
	if len(numbers) == 0 {
		return nil, fmt.Errorf("%s: %q has no number", flag, text)
	}
	return numbers, nil
}

func isListPunctuation(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune(`,;[]()"“”`, r)
}

// parseRange reads "3..6", or "3" as 3..3. No flag has a use for a range that is longer than the largest ring.
func parseRange(word string) (first, last int, ok bool) {
	firstText, lastText, isRange := strings.Cut(word, "..")
	if !isRange {
		lastText = firstText
	}
	first, err := strconv.Atoi(firstText)
	if err != nil {
		return 0, 0, false
	}
	last, err = strconv.Atoi(lastText)
	if err != nil {
		return 0, 0, false
	}
	ok = 0 <= first && first <= last && last-first <= protocol.MaxNodes
	return first, last, ok
}

// parseShard reads --shard. It returns nil where the flag is empty.
func parseShard(text string) (*summary.Shard, error) {
	if text == "" {
		return nil, nil
	}
	var shard summary.Shard
	_, err := fmt.Sscanf(text+"\n", "%d/%d\n", &shard.Index, &shard.Count) // the newline refuses trailing text
	if err != nil || !shard.Valid() {
		return nil, fmt.Errorf("--shard %q: write I/N, with I from 0 to N-1", text)
	}
	return &shard, nil
}

// minMemory catches a size whose unit was forgotten.
const minMemory = 1 << 10

// parseMemory reads --memory, and returns bytes.
func parseMemory(text string) (int64, error) {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes > math.MaxInt64 {
		return 0, fmt.Errorf("--memory %q: write a size with its unit, such as 512MiB or 2GiB", text)
	}
	if bytes < minMemory {
		return 0, fmt.Errorf("--memory %q: the least size is 1KiB, which is 1024 bytes; a usual one is 512MiB", text)
	}
	return int64(bytes), nil
}
