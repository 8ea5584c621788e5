package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"cleck/internal/base/spell"
	"cleck/protocol"
)

var modelsCommand = command{
	name:     "models",
	operands: "[NAME]",
	summary:  "List the bundled models, or print one",
	examples: []string{
		"cleck models",
		"cleck models kstate > my.ring",
	},
	define: func(*pflag.FlagSet) action { return runModels },
}

func runModels(_ context.Context, ui *console, operands []string) (status, error) {
	if len(operands) == 0 {
		listModels(ui)
		return statusOK, nil
	}
	name := operands[0]
	for _, source := range protocol.Bundled() {
		if source.Name == name {
			fmt.Fprint(ui, source.Text)
			return statusOK, nil
		}
	}
	return statusError, spell.Unknown("model", name, modelNames())
}

// listModels describes each bundled model by the first sentence of the comment that opens it.
func listModels(ui *console) {
	var rows [][]string
	for _, source := range protocol.Bundled() {
		comment := strings.TrimPrefix(source.Text, "# ")
		firstLine, _, _ := strings.Cut(comment, "\n")
		firstSentence, _, _ := strings.Cut(firstLine+" ", ". ") // the space finds a full stop that ends the line
		rows = append(rows, []string{source.Name, firstSentence})
	}
	printColumns(ui, rows)
}

func modelNames() []string {
	var names []string
	for _, source := range protocol.Bundled() {
		names = append(names, source.Name)
	}
	return names
}
