// Package configfile reads configurations that users write in JSON. Each names its own ring.
package configfile

import (
	"errors"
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

// configJSON is a configuration as users write it.
type configJSON struct {
	IDs   []int               `json:"ids"`
	Ports string              `json:"ports"`
	Nodes []protocol.NodeJSON `json:"nodes"`
}

// Parse reads one or more configurations. Without ids, a configuration has 1..n. Errors call the text name.
func Parse(model *protocol.Model, settings map[string]string, name, text string) ([]Config, error) {
	items, err := jsonfile.DecodeAll[configJSON](name, text)
	if err != nil {
		return nil, err
	}
	r := resolver{model: model, settings: settings, instances: map[string]*protocol.Instance{}}
	configs := make([]Config, len(items))
	for i, item := range items {
		configs[i], err = r.resolve(item)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", item.Position, err)
		}
	}
	return configs, nil
}

// resolver turns what users wrote into configurations of a model. Those on the same ring share an instance.
type resolver struct {
	model     *protocol.Model
	settings  map[string]string
	instances map[string]*protocol.Instance // by the ring, printed
}

func (r resolver) resolve(item jsonfile.Item[configJSON]) (Config, error) {
	written := item.Value
	if written.Nodes == nil {
		return Config{}, errors.New(`a configuration needs "nodes", a list with the variables of each node`)
	}
	ring := protocol.Ring{IDs: written.IDs, Ports: written.Ports}
	if ring.IDs == nil {
		ring.IDs = protocol.NewRing(len(written.Nodes)).IDs
	}
	instance, err := r.instanceOn(ring)
	if err != nil {
		return Config{}, err
	}
	config, err := instance.ParseConfig(written.Nodes)
	if err != nil {
		return Config{}, err
	}
	return Config{Instance: instance, Config: config, Position: item.Position}, nil
}

func (r resolver) instanceOn(ring protocol.Ring) (*protocol.Instance, error) {
	key := fmt.Sprint(ring)
	if instance, found := r.instances[key]; found {
		return instance, nil
	}
	instance, err := r.model.On(ring, r.settings)
	if err != nil {
		return nil, err
	}
	r.instances[key] = instance
	return instance, nil
}
