//go:build unix

package main

import "cleck/cmd/tools/internal/tool"

var symbolicChecks = []command{
	check("cle-paper -n 3"),
	check("cle-paper -n 8"),
	check("cle -n 8 --claim tef_closed,cf_closed,ief_closed,le_closed"),
}

func withCadical(c command) command {
	c.args += " --solver cadical"
	return c
}

// symbolicTable compares the embedded SAT solver with CaDiCaL.
func (b *benchmark) symbolicTable(w *tool.Workspace) (tool.Table, error) {
	table := tool.Table{{"Run", "Embedded solver", "`--solver cadical`", "Embedded over CaDiCaL"}}
	for _, c := range symbolicChecks {
		embedded, err := b.measureCheck(w, c)
		if err != nil {
			return nil, err
		}
		cadical, err := b.measureCheck(w, withCadical(c))
		if err != nil {
			return nil, err
		}
		table.Add(tool.Code(c.String()),
			tool.Seconds(embedded.Wall), tool.Seconds(cadical.Wall), ratio(embedded.Wall, cadical.Wall))
	}
	return table, nil
}
