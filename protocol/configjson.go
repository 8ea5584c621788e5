package protocol

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"cleck/internal/base/spell"
)

// NodeJSON is the state of one node in JSON: the value of each variable, by name.
type NodeJSON map[string]json.RawMessage

// NodeJSON writes the digits of one node.
func (in *Instance) NodeJSON(digits []int) NodeJSON {
	node := make(NodeJSON, len(digits))
	for i, name := range in.Model.Variables {
		node[name] = in.Domains[i].JSON(digits[i])
	}
	return node
}

// ConfigJSON writes a configuration.
func (in *Instance) ConfigJSON(config Config) []NodeJSON {
	nodes := make([]NodeJSON, len(config))
	for i, digits := range config {
		nodes[i] = in.NodeJSON(digits)
	}
	return nodes
}

// ParseConfig is the inverse of ConfigJSON. It ignores keys that name no variable.
func (in *Instance) ParseConfig(nodes []NodeJSON) (Config, error) {
	if len(nodes) != in.Ring.Size() {
		return nil, fmt.Errorf("%d nodes on a ring of %d", len(nodes), in.Ring.Size())
	}
	config := in.NewConfig()
	for node, values := range nodes {
		for i, name := range in.Model.Variables {
			text, given := values[name]
			if !given {
				return nil, fmt.Errorf("node %d has no value for %s%s", node, name, in.misspelling(values, name))
			}
			var err error
			if config[node][i], err = in.Domains[i].ParseJSON(text); err != nil {
				return nil, fmt.Errorf("node %d: %s: %w", node, name, err)
			}
		}
	}
	return config, nil
}

func (in *Instance) misspelling(values NodeJSON, name string) string {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if hint := spell.Hint(key, []string{name}); hint != "" && !slices.Contains(in.Model.Variables, key) {
			return fmt.Sprintf(", but one for %q%s", key, hint)
		}
	}
	return ""
}
