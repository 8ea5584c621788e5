package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/configfile"
	"cleck/cmd/internal/summary"
	"cleck/counterexamples"
	"cleck/internal/base/textfile"
	"cleck/protocol"
)

var evalCommand = command{
	name: "eval", operands: "MODEL FILE", summary: "Show the predicates and enabled moves of each configuration in a JSON file, and why",
	examples: []string{
		"cleck eval cle-paper configurations.jsonl --json",
		`echo '{"ids": [1,2,3], "nodes": [{"x": 0}, {"x": 1}, {"x": 2}]}' | cleck eval kstate -`,
	},
	define: func(flags *pflag.FlagSet) action {
		var settings []string
		defineSettings(flags, &settings)
		asJSON := flags.Bool("json", false, "print a line of JSON for each configuration")
		return func(_ context.Context, ui *console, operands []string) (status, error) {
			configs, err := readConfigs(operands[0], operands[1], settings)
			for i, c := range configs {
				if *asJSON {
					err = printEvalJSON(ui, c)
				} else {
					err = printEval(ui, c, i)
				}
				if err != nil {
					return statusError, fmt.Errorf("%s: model error: %w", c.Position, err)
				}
			}
			return statusOK, err
		}
	},
}

func readConfigs(modelName, path string, settingList []string) ([]configfile.Config, error) {
	model, err := protocol.Load(modelName)
	if err != nil {
		return nil, err
	}
	settings, err := parseSettings(settingList)
	if err != nil {
		return nil, err
	}
	var text string
	if path == "-" {
		path = "standard input"
		text, err = textfile.ReadFrom(os.Stdin, path, configfile.MaxBytes)
	} else {
		text, err = textfile.Read(path, configfile.MaxBytes)
	}
	if err != nil {
		return nil, err
	}
	return configfile.Parse(model, settings, path, text)
}

type evalJSON struct {
	Predicates map[string]bool `json:"predicates"`
	Moves      []moveJSON      `json:"moves"`
}

type moveJSON struct {
	Node int               `json:"node"`
	Rule string            `json:"rule"`
	To   protocol.NodeJSON `json:"to"`
}

func printEvalJSON(ui *console, c configfile.Config) error {
	e, out := c.At(c.Config), evalJSON{map[string]bool{}, []moveJSON{}}
	moves, err := e.AllMoves()
	for _, move := range moves {
		out.Moves = append(out.Moves, moveJSON{move.Node, c.Model.Rules[move.Rule], c.NodeJSON(move.To)})
	}
	for _, p := range c.Model.Predicates {
		out.Predicates[p.Text], err = e.Holds(p)
	}
	if err == nil { // an Evaluator repeats its first error, so the last call tells of all
		printJSON(ui, out)
	}
	return err
}

func printEval(ui *console, c configfile.Config, index int) error {
	e := c.At(c.Config)
	moves, err := e.AllMoves()
	if err != nil {
		return err
	}
	lines := []string{fmt.Sprintf("%s: ids %s, ports %s", c.Position, summary.JoinIDs(c.Ring.IDs), c.Ring.Ports)}
	for _, p := range c.Model.Predicates {
		why, err := e.Why(p)
		if err != nil {
			return err
		}
		lines = append(lines, counterexamples.Explain(c.Instance, c.Config, why))
	}
	for _, move := range moves {
		why, err := e.WhyGuard(move.Activation)
		if err != nil {
			return err
		}
		var changes []string
		for i, digit := range move.To {
			if was, d := c.Config[move.Node][i], c.Domains[i]; digit != was {
				changes = append(changes, fmt.Sprintf("%s %s -> %s", c.Model.Variables[i], d.Format(was), d.Format(digit)))
			}
		}
		if changes == nil {
			changes = []string{"no change"}
		}
		lines = append(lines, fmt.Sprintf("node %d can fire %s: %s", move.Node, c.Model.Rules[move.Rule], strings.Join(changes, ", ")),
			"  "+counterexamples.Explain(c.Instance, c.Config, why))
	}
	if len(moves) == 0 {
		lines = append(lines, "no rule is enabled")
	}
	fmt.Fprintf(ui, "%s%s\n", strings.Repeat("\n", min(index, 1)), strings.Join(lines, "\n  "))
	return nil
}
