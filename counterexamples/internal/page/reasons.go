package page

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"cleck/counterexamples/internal/story"
	"cleck/protocol"
)

// reasons is every explanation of a page, as the script reads it. Equal texts and equal reasons are stored once, across
// configurations too; as trees they would be exponentially large.
type reasons struct {
	Texts []string `json:"texts"`
	// Each entry is its call, value, formula and reads, as texts, and then the entries of its causes.
	Entries [][]int `json:"entries"`

	texts, entries map[string]int
}

func newReasons() *reasons { return &reasons{texts: map[string]int{}, entries: map[string]int{}} }

func (rs *reasons) text(text string) int {
	if _, known := rs.texts[text]; !known {
		rs.texts[text], rs.Texts = len(rs.Texts), append(rs.Texts, text)
	}
	return rs.texts[text]
}

// add stores a reason, and returns the number of its entry.
func (rs *reasons) add(s *story.Story, config protocol.Config, root *protocol.Reason) int {
	numbers := map[*protocol.Reason]int{}
	var add func(*protocol.Reason) int
	add = func(r *protocol.Reason) int {
		if number, known := numbers[r]; known {
			return number
		}
		entry := []int{rs.text(call(r)), rs.text(r.Value), rs.text(r.Formula), rs.text(reads(s, config, r))}
		for _, cause := range r.Because {
			entry = append(entry, add(cause))
		}
		key := fmt.Sprint(entry)
		if _, known := rs.entries[key]; !known {
			rs.entries[key], rs.Entries = len(rs.Entries), append(rs.Entries, entry)
		}
		numbers[r] = rs.entries[key]
		return numbers[r]
	}
	return add(root)
}

func call(r *protocol.Reason) string {
	switch {
	case r.Node >= 0:
		return r.Name + "(node " + r.Arguments + ")"
	case r.Arguments != "":
		return r.Name + "(" + r.Arguments + ")"
	}
	return r.Name
}

// reads writes "node 1: d=0, B=2; node 2: d=1".
func reads(s *story.Story, config protocol.Config, r *protocol.Reason) string {
	byNode := map[int][]string{}
	for _, at := range r.Reads {
		byNode[at.Node] = append(byNode[at.Node], s.In.Model.Variables[at.Variable]+"="+s.Value(config, at.Node, at.Variable))
	}
	var nodes []string
	for _, node := range slices.Sorted(maps.Keys(byNode)) {
		nodes = append(nodes, fmt.Sprintf("node %d: %s", node, strings.Join(byNode[node], ", ")))
	}
	return strings.Join(nodes, "; ")
}
