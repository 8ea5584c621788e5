package render

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"cleck/counterexamples/internal/explain"
	"cleck/protocol"
)

// reasonTable is every reason of a page, as page.js reads it. Equal texts and equal reasons are stored once, across
// configurations too; as trees they would be exponentially large.
type reasonTable struct {
	Texts []string `json:"texts"`
	// An entry is a reason: its call, value, formula and reads, as indices into Texts, and then its causes, as indices
	// into Entries.
	Entries [][]int `json:"entries"`

	textIndex  map[string]int
	entryIndex map[string]int // by the entry, printed
}

func newReasonTable() *reasonTable {
	return &reasonTable{textIndex: map[string]int{}, entryIndex: map[string]int{}}
}

func (t *reasonTable) internText(text string) int {
	index, known := t.textIndex[text]
	if !known {
		index = len(t.Texts)
		t.Texts = append(t.Texts, text)
		t.textIndex[text] = index
	}
	return index
}

func (t *reasonTable) internEntry(entry []int) int {
	key := fmt.Sprint(entry)
	index, known := t.entryIndex[key]
	if !known {
		index = len(t.Entries)
		t.Entries = append(t.Entries, entry)
		t.entryIndex[key] = index
	}
	return index
}

// add stores a reason with all its causes, and returns the index of its entry.
func (t *reasonTable) add(run *explain.Run, config protocol.Config, root *protocol.Reason) int {
	visited := map[*protocol.Reason]int{}
	var visit func(*protocol.Reason) int
	visit = func(reason *protocol.Reason) int {
		if index, known := visited[reason]; known {
			return index
		}
		entry := []int{
			t.internText(describeCall(reason)),
			t.internText(reason.Value),
			t.internText(reason.Formula),
			t.internText(describeReads(run, config, reason)),
		}
		for _, cause := range reason.Because {
			entry = append(entry, visit(cause))
		}
		index := t.internEntry(entry)
		visited[reason] = index
		return index
	}
	return visit(root)
}

// describeCall writes "Legit" or "Token(node 2)".
func describeCall(reason *protocol.Reason) string {
	firstArgumentIsNode := reason.Node >= 0
	switch {
	case firstArgumentIsNode:
		return reason.Name + "(node " + reason.Arguments + ")"
	case reason.Arguments != "":
		return reason.Name + "(" + reason.Arguments + ")"
	}
	return reason.Name
}

// describeReads writes "node 1: d=0, B=2; node 2: d=1".
func describeReads(run *explain.Run, config protocol.Config, reason *protocol.Reason) string {
	byNode := map[int][]string{}
	for _, at := range reason.Reads {
		name := run.Instance.Model.Variables[at.Variable]
		byNode[at.Node] = append(byNode[at.Node], name+"="+run.Value(config, at.Node, at.Variable))
	}
	var parts []string
	for _, node := range slices.Sorted(maps.Keys(byNode)) {
		parts = append(parts, fmt.Sprintf("node %d: %s", node, strings.Join(byNode[node], ", ")))
	}
	return strings.Join(parts, "; ")
}
