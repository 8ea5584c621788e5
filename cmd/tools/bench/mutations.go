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

// writeMutants writes a model for each mutation, and returns the commands that compare them with cle. The comparison
// with the release runs them.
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

// predicateEdits each break the closure of one predicate of cle.
var predicateEdits = []string{
	"predicate TEF = forall(v ∈ V: ¬Er_Nd(v))",
	"predicate CF = TEF ∧ L > 0 ∧ forall(v ∈ V: ¬lambda(v))",
	"predicate IEF = CF ∧ exists(v ∈ V: v.id == maxId ∧ v.leader == 1) ∧ FairContest",
	"predicate LE = L == 1",
}

// predicatesTable gives the time that diff takes over all configurations of eight nodes.
func (b *benchmark) predicatesTable(w *tool.Workspace) (tool.Table, error) {
	diffEdit := command{args: "diff cle edit.ring -n 8"}
	table := tool.Table{{tool.Code(diffEdit.String()), "Answer", "Time"}}
	for _, edit := range predicateEdits {
		if err := w.Write("edit.ring", "extends \"cle\"\n"+edit); err != nil {
			return nil, err
		}
		run, err := diffEdit.runner(w, tool.Cleck)()
		if err != nil {
			return nil, err
		}
		diff, err := readDiff(run.Process)
		if err != nil {
			return nil, err
		}
		table.Add(tool.Code(edit), diff.regressions(), tool.Seconds(run.Wall))
	}
	return table, nil
}

func isModelError(p tool.Process) bool {
	const errorStatus = 2
	return p.Status == errorStatus && strings.Contains(p.Stderr, "model error")
}

// diffOutput is what the benchmark reads of the output of "cleck diff --json".
type diffOutput struct {
	SameBehaviour bool `json:"same_behaviour"`
	Claims        []summary.Change
	Relations     []struct {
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
	var names []string
	for _, claim := range d.Claims {
		if claim.Effect == summary.Regression {
			names = append(names, tool.Code(claim.Name))
		}
	}
	if len(names) == 0 {
		return "no regression"
	}
	return "regression in " + strings.Join(names, ", ")
}
