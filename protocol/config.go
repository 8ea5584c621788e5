package protocol

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"cleck/internal/base/spell"
)

// Config is a configuration: for each node and variable, the digit of its value in the variable's [Domain].
type Config [][]int

// NewConfig returns the configuration whose digits are all 0.
func (in *Instance) NewConfig() Config {
	config := make(Config, in.Ring.Size())
	for node := range config {
		config[node] = make([]int, len(in.Domains))
	}
	return config
}

// Clone returns a copy that shares nothing with c.
func (c Config) Clone() Config {
	clone := make(Config, len(c))
	for node, digits := range c {
		clone[node] = slices.Clone(digits)
	}
	return clone
}

// Equal reports whether two configurations are the same.
func (c Config) Equal(other Config) bool {
	return slices.EqualFunc(c, other, slices.Equal)
}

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
			digit, err := in.Domains[i].ParseJSON(text)
			if err != nil {
				return nil, fmt.Errorf("node %d: %s: %w", node, name, err)
			}
			config[node][i] = digit
		}
	}
	return config, nil
}

// misspelling points out a key that is no variable but is near to the name of one, or returns "".
func (in *Instance) misspelling(values NodeJSON, name string) string {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if slices.Contains(in.Model.Variables, key) {
			continue
		}
		if hint := spell.Hint(key, []string{name}); hint != "" {
			return fmt.Sprintf(", but one for %q%s", key, hint)
		}
	}
	return ""
}
