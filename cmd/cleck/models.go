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
	name: "models", operands: "[NAME]", summary: "List the bundled models, or print one",
	examples: []string{"cleck models", "cleck models kstate > my.ring"},
	define: func(*pflag.FlagSet) action {
		return func(_ context.Context, ui *console, operands []string) (status, error) {
			var rows [][]string
			for _, source := range protocol.Bundled() {
				if len(operands) == 1 && operands[0] == source.Name {
					fmt.Fprint(ui, source.Text)
					return statusOK, nil
				}
				firstLine, _, _ := strings.Cut(strings.TrimPrefix(source.Text, "# "), "\n")
				firstSentence, _, _ := strings.Cut(firstLine+" ", ". ")
				rows = append(rows, []string{source.Name, firstSentence})
			}
			if len(operands) == 1 {
				return statusError, spell.Unknown("model", operands[0], modelNames())
			}
			printColumns(ui, rows)
			return statusOK, nil
		}
	},
}

func modelNames() (names []string) {
	for _, source := range protocol.Bundled() {
		names = append(names, source.Name)
	}
	return names
}
