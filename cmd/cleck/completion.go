package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/simulate"
	"cleck/counterexamples"
	"cleck/internal/base/spell"
	"cleck/protocol"
)

// Each script passes the words so far to "cleck completion --words", and adds file names itself.
var completionScripts = map[string]string{
	"bash": `_cleck() {
  local IFS=$'\n'
  COMPREPLY=($(cleck completion --words -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _cleck cleck
`,
	"zsh": `#compdef cleck
_cleck() {
  local -a choices
  choices=(${(f)"$(cleck completion --words -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
  compadd -a choices
  _files
}
compdef _cleck cleck
`,
	"fish": `complete -c cleck -a '(cleck completion --words -- (commandline -opc)[2..] (commandline -ct | string collect --allow-empty) 2>/dev/null)'
`,
}

func completionCommand() command {
	return command{
		name: "completion", operands: "SHELL…", summary: "Print the completion script for bash, zsh or fish",
		examples: []string{"source <(cleck completion bash)", "cleck completion fish > ~/.config/fish/completions/cleck.fish"},
		define: func(flags *pflag.FlagSet) action {
			words := flags.Bool("words", false, "")
			flags.Lookup("words").Hidden = true
			return func(_ context.Context, ui *console, operands []string) (status, error) {
				if *words {
					for _, choice := range choices(operands[:len(operands)-1], operands[len(operands)-1]) {
						if strings.HasPrefix(choice, operands[len(operands)-1]) {
							fmt.Fprintln(ui, choice)
						}
					}
					return statusOK, nil
				}
				script, known := completionScripts[operands[0]]
				if !known {
					return statusError, spell.Unknown("shell", operands[0], slices.Sorted(maps.Keys(completionScripts)))
				}
				fmt.Fprint(ui, script)
				return statusOK, nil
			}
		},
	}
}

// choices lists what may follow some words.
func choices(before []string, partial string) []string {
	if len(before) == 0 || before[0] == "help" {
		return commandNames()
	}
	at := slices.Index(commandNames(), before[0])
	if at < 0 {
		return nil
	}
	c := commands()[at]
	flags, _ := c.flags()
	if strings.HasPrefix(partial, "-") {
		return flagNames(flags)
	}
	name, isFlag := strings.CutPrefix(before[len(before)-1], "--")
	if flag := flags.Lookup(name); isFlag && flag != nil && flag.NoOptDefVal == "" {
		_ = flags.Parse(before[1 : len(before)-1]) // whatever it can read of an unfinished line
		return flagChoices(c, name, flags.Arg(0))
	}
	switch {
	case c.name == "completion":
		return slices.Sorted(maps.Keys(completionScripts))
	case strings.Contains(c.operands, "MODEL") || c.name == "diff" || c.name == "models":
		return modelNames()
	}
	return nil
}

func flagChoices(c command, flag, modelName string) (values []string) {
	switch flag {
	case "scheduler":
		return []string{"distributed", "central", "synchronous"}
	case "fairness":
		return []string{"none", "node", "rule"}
	case "engine":
		return []string{"auto", "explicit", "symbolic"}
	case "solver":
		return []string{"gophersat", "cadical"}
	case "ids", "ports":
		if c.name == "simulate" {
			return []string{"shuffled"}
		}
		return []string{"all"}
	case "strategy":
		return simulate.Strategies
	case "model":
		return modelNames()
	case "format":
		return map[string][]string{"trace": counterexamples.Formats, "export": exportFormats}[c.name]
	}
	model, err := protocol.Load(modelName)
	switch {
	case err == nil && flag == "from":
		return append([]string{"all"}, model.Starts...)
	case err == nil && flag == "target":
		for _, predicate := range model.Predicates {
			values = append(values, predicate.Text)
		}
	case err == nil && flag == "claim":
		for _, claim := range model.Claims {
			values = append(values, claim.Name)
		}
	}
	return values
}
