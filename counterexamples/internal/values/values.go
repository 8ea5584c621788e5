// Package values words the state of a ring for people, the same way in every format.
package values

import (
	"fmt"
	"strconv"
	"strings"

	"cleck/protocol"
)

// Format writes the value of a variable. A pointer is the node that it leads to, since readers follow nodes, not ports.
func Format(in *protocol.Instance, config protocol.Config, at protocol.Read) string {
	text := in.Domains[at.Variable].Format(config[at.Node][at.Variable])
	if port, pointer := strings.CutPrefix(text, "port "); pointer {
		return fmt.Sprint("node ", in.Ring.Neighbour(at.Node, int(port[0]-'0')))
	}
	return text
}

// Nodes names some nodes, given in order: "node 2", or "nodes 0-2, 5".
func Nodes(nodes []int) string {
	var runs []string
	for first := 0; first < len(nodes); {
		last := first
		for last+1 < len(nodes) && nodes[last+1] == nodes[last]+1 {
			last++
		}
		if last < first+2 {
			runs, first = append(runs, strconv.Itoa(nodes[first])), first+1
		} else {
			runs, first = append(runs, fmt.Sprintf("%d-%d", nodes[first], nodes[last])), last+1
		}
	}
	if len(nodes) == 1 {
		return "node " + runs[0]
	}
	return "nodes " + strings.Join(runs, ", ")
}

// Count writes "1 step" or "2 steps".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Groups collects the nodes that share a text. The texts keep the order in which they first came.
type Groups struct {
	Texts []string
	Nodes map[string][]int
}

// Add puts a node in the group of a text.
func (g *Groups) Add(text string, node int) {
	if g.Nodes == nil {
		g.Nodes = map[string][]int{}
	}
	if g.Nodes[text] == nil {
		g.Texts = append(g.Texts, text)
	}
	g.Nodes[text] = append(g.Nodes[text], node)
}

// Phrases writes each group as "TEXT at NODES".
func (g *Groups) Phrases() []string {
	var phrases []string
	for _, text := range g.Texts {
		phrases = append(phrases, text+" at "+Nodes(g.Nodes[text]))
	}
	return phrases
}
