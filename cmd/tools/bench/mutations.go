//go:build unix

package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/cmd/tools/internal/tool"
	"cleck/invariants"
	"cleck/protocol"
)

// mutation changes one token in one definition of cle.
type mutation struct{ definition, from, to string }

var oneTokenMutations = []mutation{
	{"NextD", "v . d + 1", "v . d + 2"},
	{"Ahead", "u . B == v . B", "u . B != v . B"},
	{"Beats", "u . Bp > v . Bp", "u . Bp >= v . Bp"},
	{"Beats", "u . B > v . B", "u . B < v . B"},
	{"Wave_B", "forall", "exists"},
	{"Up_Back", "v . Bc == 0", "v . Bc == 1"},
	{"Er_Elec", "v . Bp <", "v . Bp <="},
	{"Er_d", "v . d !=", "v . d =="},
	{"Sum", "1 - v . dB", "1 * v . dB"},
	{"T_Reset", "exists", "forall"},
}

func mutations(w tool.Workshop) (tool.Table, error) {
	model, err := protocol.Load("cle")
	if err != nil {
		return nil, err
	}
	texts := map[string]string{}
	for _, d := range model.Declarations() {
		texts[d.Name.String()] = d.Text
	}
	table := tool.Table{{"Definition", "Mutation", "Time", "Answer", "Relations settled"}}
	for _, m := range oneTokenMutations {
		text := texts["def "+m.definition]
		if !strings.Contains(text, m.from) {
			return nil, fmt.Errorf("%s has no %q", m.definition, m.from)
		}
		if err := w.Write("mutant.ring", "extends \"cle\"\n"+strings.Replace(text, m.from, m.to, 1)); err != nil {
			return nil, err
		}
		// A mutant can reach far more states than cle does.
		r, err := w.Exec(strings.Fields("./cleck diff cle mutant.ring -n 5 --from start --json --timeout 30s")...)
		answer, settled := "model error", ""
		if r.Status != 2 {
			var readErr error
			if answer, settled, readErr = readDiff(r.Stdout); cmp.Or(err, readErr) != nil {
				return nil, cmp.Or(err, readErr)
			}
		} else if !strings.Contains(err.Error(), "model error") {
			return nil, err
		}
		compact := strings.NewReplacer(" . ", ".").Replace
		table.Add("`"+m.definition+"`", fmt.Sprintf("`%s` to `%s`", compact(m.from), compact(m.to)), tool.Seconds(r.Wall), answer, settled)
	}
	return table, nil
}

func readDiff(text string) (answer, settled string, err error) {
	var diff struct {
		Claims    []summary.Change
		Relations []struct{ Relation invariants.Strength }
	}
	err = json.Unmarshal([]byte(text), &diff)
	var regressions, decided int64
	for _, c := range diff.Claims {
		if c.Effect == summary.Regression {
			regressions++
		}
		if c.New == protocol.Unknown {
			answer = ", by timing out"
		}
	}
	for _, r := range diff.Relations {
		if r.Relation != invariants.Undecided {
			decided++
		}
	}
	return summary.Count(regressions, "regression") + answer, fmt.Sprintf("%d of %d", decided, len(diff.Relations)), err
}
