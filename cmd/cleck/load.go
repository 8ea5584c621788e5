package main

import "cleck/protocol"

// loadModel loads a model that the user has named.
func loadModel(_ *console, name string) (*protocol.Model, error) {
	return protocol.Load(name)
}
