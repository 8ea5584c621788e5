// Package configfile reads configurations that users write in JSON. Each names its own ring.
package configfile

import (
	"errors"
	"fmt"
	"iter"
	"slices"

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

// Parse checks one or more configurations, and returns them as a sequence that decodes each again when its turn comes.
// So a large file takes little more memory than its text. Without ids, a configuration has 1..n.
// Errors call the text name.
func Parse(model *protocol.Model, settings map[string]string, name, text string) (iter.Seq[Config], error) {
	values, err := jsonfile.ParseAll(name, text)
	if err != nil {
		return nil, err
	}
	r := &resolver{model: model, settings: settings}
	for value := range values {
		if _, err := r.decode(value); err != nil {
			return nil, err
		}
	}
	return func(yield func(Config) bool) {
		for value := range values {
			config, _ := r.decode(value) // it has been decoded before
			if !yield(config) {
				return
			}
		}
	}, nil
}

// resolver turns what users wrote into configurations of a model. Consecutive ones on a ring share an instance.
type resolver struct {
	model    *protocol.Model
	settings map[string]string

	lastRing     protocol.Ring // as it was written
	lastInstance *protocol.Instance
}

func (r *resolver) decode(value jsonfile.Value) (Config, error) {
	written, err := jsonfile.As[configJSON](value)
	if err != nil {
		return Config{}, err
	}
	position := value.Position()
	config, err := r.resolve(written)
	if err != nil {
		return Config{}, fmt.Errorf("%s: %w", position, err)
	}
	config.Position = position
	return config, nil
}

func (r *resolver) resolve(written configJSON) (Config, error) {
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
	return Config{Instance: instance, Config: config}, nil
}

func (r *resolver) instanceOn(ring protocol.Ring) (*protocol.Instance, error) {
	if r.lastInstance != nil && slices.Equal(ring.IDs, r.lastRing.IDs) && ring.Ports == r.lastRing.Ports {
		return r.lastInstance, nil
	}
	instance, err := r.model.On(ring, r.settings)
	if err != nil {
		return nil, err
	}
	r.lastRing = ring
	r.lastInstance = instance
	return instance, nil
}
