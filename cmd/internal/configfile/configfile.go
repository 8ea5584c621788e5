// Package configfile reads configurations that users write in JSON. Each names its own ring.
package configfile

import (
	"fmt"

	"cleck/internal/base/jsonfile"
	"cleck/protocol"
)

// MaxBytes bounds a file: about a quarter of a million configurations of cle-paper.
const MaxBytes = 256 << 20

// Config is a configuration, the instance that it belongs to, and where it stands in its file.
type Config struct {
	*protocol.Instance
	Config   protocol.Config
	Position string
}

type written struct {
	IDs   []int               `json:"ids"`
	Ports string              `json:"ports"`
	Nodes []protocol.NodeJSON `json:"nodes"`
}

// Parse reads one or more configurations. Without ids, a configuration has 1..n. Errors call the text name.
func Parse(model *protocol.Model, settings map[string]string, name, text string) ([]Config, error) {
	items, err := jsonfile.DecodeAll[written](name, text)
	if err != nil {
		return nil, err
	}
	instances := map[string]*protocol.Instance{}
	configs := make([]Config, len(items))
	for i, item := range items {
		if item.Value.Nodes == nil {
			return nil, fmt.Errorf(`%s: a configuration needs "nodes", a list with the variables of each node`, item.Position)
		}
		ring := protocol.Ring{IDs: item.Value.IDs, Ports: item.Value.Ports}
		if ring.IDs == nil {
			ring.IDs = protocol.NewRing(len(item.Value.Nodes)).IDs
		}
		key := fmt.Sprint(ring)
		if instances[key] == nil {
			instances[key], err = model.On(ring, settings)
		}
		if configs[i] = (Config{Instance: instances[key], Position: item.Position}); err == nil {
			configs[i].Config, err = instances[key].ParseConfig(item.Value.Nodes)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", item.Position, err)
		}
	}
	return configs, nil
}
