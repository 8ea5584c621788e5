package main

import (
	"fmt"
	"slices"

	"cleck/protocol"
)

// maxWarningsOnLoad keeps the warnings from pushing the results off the screen.
const maxWarningsOnLoad = 10

// loadModel loads a model that the user has named, and shows its warnings on standard error.
func loadModel(ui *console, name string) (*protocol.Model, error) {
	model, err := protocol.Load(name)
	if err != nil {
		return nil, err
	}
	// These are no notes: a note ends the command if nobody reads it, and a warning must change no result.
	warnings := slices.DeleteFunc(model.Warnings(), func(w protocol.Warning) bool { return ui.warned[w] })
	for i, warning := range warnings {
		if i == maxWarningsOnLoad {
			fmt.Fprintln(ui.stderr, `there are more warnings, which "cleck lint" lists`)
			break
		}
		fmt.Fprintln(ui.stderr, warning)
		ui.warned[warning] = true
	}
	return model, nil
}
