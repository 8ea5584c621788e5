//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/cmd/tools/internal/tool"
	"cleck/invariants"
	"cleck/protocol"
)

// mutation changes one token in one definition of cle. Its texts have a space between any two tokens, as a
// protocol.Declaration has.
type mutation struct {
	definition string
	from       string
	to         string
}

var mutations = []mutation{
	{definition: "NextD", from: "v . d + 1", to: "v . d + 2"},
	{definition: "Ahead", from: "u . B == v . B", to: "u . B != v . B"},
	{definition: "Beats", from: "u . Bp > v . Bp", to: "u . Bp >= v . Bp"},
	{definition: "Beats", from: "u . B > v . B", to: "u . B < v . B"},
	{definition: "Wave_B", from: "forall", to: "exists"},
	{definition: "Up_Back", from: "v . Bc == 0", to: "v . Bc == 1"},
	{definition: "Er_Elec", from: "v . Bp <", to: "v . Bp <="},
	{definition: "Er_d", from: "v . d !=", to: "v . d =="},
	{definition: "Sum", from: "1 - v . dB", to: "1 * v . dB"},
	{definition: "T_Reset", from: "exists", to: "forall"},
}

// String says what changes, in Markdown.
func (m mutation) String() string {
	from := strings.ReplaceAll(m.from, " . ", ".")
	to := strings.ReplaceAll(m.to, " . ", ".")
	return tool.Code(from) + " to " + tool.Code(to)
}

// writeMutants writes a model for each mutation, and returns the commands that compare them with cle.
func writeMutants(w *tool.Workspace) ([]command, error) {
	model, err := protocol.Load("cle")
	if err != nil {
		return nil, err
	}
	texts := map[protocol.Name]string{}
	for _, declaration := range model.Declarations() {
		texts[declaration.Name] = declaration.Text
	}

	var commands []command
	for i, m := range mutations {
		original := texts[protocol.Name{Kind: "def", Name: m.definition}]
		if !strings.Contains(original, m.from) {
			return nil, fmt.Errorf("%s has no %q", m.definition, m.from)
		}
		file := fmt.Sprintf("mutant-%d-%s.ring", i+1, m.definition)
		mutated := strings.Replace(original, m.from, m.to, 1)
		if err := w.Write(file, "extends \"cle\"\n"+mutated); err != nil {
			return nil, err
		}
		// There is a time limit because a mutant can reach far more states than cle does.
		commands = append(commands, command{args: "diff cle " + file + " -n 5 --from start --timeout 30s"})
	}
	return commands, nil
}

// mutationsTable gives the time that it takes to check an edit.
func (b *benchmark) mutationsTable(w *tool.Workspace) (tool.Table, error) {
	commands, err := writeMutants(w)
	if err != nil {
		return nil, err
	}
	table := tool.Table{{"Definition", "Mutation", "Time", "Answer", "Relations settled"}}
	for i, m := range mutations {
		run, err := b.measure(w, commands[i])
		if err != nil {
			return nil, err
		}
		row := []string{tool.Code(m.definition), m.String(), tool.Seconds(run.Wall)}
		if isModelError(run.Process) {
			table.Add(append(row, "model error", "")...)
			continue
		}
		diff, err := readDiff(run.Process)
		if err != nil {
			return nil, err
		}
		table.Add(append(row, diff.regressions(), diff.settledRelations())...)
	}
	return table, nil
}

func isModelError(p tool.Process) bool {
	const errorStatus = 2
	return p.Status == errorStatus && strings.Contains(p.Stderr, "model error")
}

// diffOutput is what the benchmark reads of the output of "cleck diff --json".
type diffOutput struct {
	Claims    []summary.Change
	Relations []struct {
		Name     string
		Kind     string
		Relation invariants.Strength
	}
}

func readDiff(p tool.Process) (*diffOutput, error) {
	if !p.GaveVerdicts() {
		return nil, p.Failure()
	}
	var diff diffOutput
	if err := json.Unmarshal([]byte(p.Stdout), &diff); err != nil {
		return nil, fmt.Errorf("the output of %v: %w", p.Args, err)
	}
	return &diff, nil
}

func (d *diffOutput) regressions() string {
	var count int64
	timedOut := false
	for _, claim := range d.Claims {
		if claim.Effect == summary.Regression {
			count++
		}
		if claim.New == protocol.Unknown {
			timedOut = true
		}
	}
	text := summary.Count(count, "regression")
	if timedOut {
		text += ", by timing out"
	}
	return text
}

func (d *diffOutput) settledRelations() string {
	settled := 0
	for _, r := range d.Relations {
		if r.Relation != invariants.Undecided {
			settled++
		}
	}
	return fmt.Sprintf("%d of %d", settled, len(d.Relations))
}
