//go:build unix

// Command results makes the verdict tables of RESULTS.md.
//
//	go run ./cmd/tools/results [--write] [TABLE…]
package main

import (
	"fmt"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/cmd/tools/internal/tool"
	"cleck/protocol"
)

func main() {
	tool.Main([]tool.Job{
		{Name: "paper", Make: byClaim("cle-paper --rounds", 3, 8)},
		{Name: "paper-reset", Make: byClaim("cle-paper --from reset", 3, 8)},
		{Name: "errata", Make: byClaim("cle-errata --from start", 3, 5)},
		{Name: "cle-start", Make: byRun(
			"cle -n 3 --from start --ids all --ports all", "cle -n 4 --from start --ids all --ports all",
			"cle -n 5 --from start --ids all --ports all", "cle -n 7 --from start --ids all",
			"cle --from start --ids 2,30,17,31 --ports all", "cle --from start --ids 12,13,14,15 --ports all", "cle -n 8 --from start --rounds")},
		{Name: "cle-long-sweeps", Make: byRun("cle -n 6 --from start --ids all --ports all", "cle -n 8 --from start --ids all")},
		{Name: "cle-faults", Make: byRun(
			"cle -n 3 --from start+faults:1 --ids all --ports all", "cle -n 4 --from start+faults:1 --ids all",
			"cle -n 5 --from start+faults:1", "cle -n 6 --from start+faults:1")},
		{Name: "cle-closures", Make: closures},
		{Name: "cle-all", Make: byRun("cle -n 3 --timeout 10m", "cle -n 4 "+attraction+" --timeout 10m")},
		{Name: "cle-beyond", Make: byClaim("cle "+attraction+" --solver cadical --timeout 20s --memory 2GiB", 5, 8)},
		{Name: "kstate-symbolic", Make: byRun("kstate -n 9", "kstate -n 10 --timeout 10m")},
		{Name: "classics", Make: byRun(
			"kstate -n 6 --rounds", "three-state -n 7 --rounds", "matching -n 8 --scheduler central --rounds")},
	})
}

const attraction = "--claim cf_attracts,ief_attracts,le_attracts,theorem"

// closures adds the claim that cle has no deadlock at all, and so no illegitimate one.
func closures(w tool.Workshop) (tool.Table, error) {
	if err := w.Write("live.ring", "extends \"cle\"\nclaim live: always exists(v in V: enabled(v))\n"); err != nil {
		return nil, err
	}
	return byClaim("live.ring --claim tef_closed,cf_closed,ief_closed,le_closed,live --solver cadical --timeout 20m", 3, 8)(w)
}

// byClaim has a row for each claim, and a column for each size of ring.
func byClaim(args string, smallest, largest int) func(tool.Workshop) (tool.Table, error) {
	return func(w tool.Workshop) (tool.Table, error) {
		table := tool.Table{{"`cleck check " + args + "`"}}
		for n := smallest; n <= largest; n++ {
			s, r, err := w.Check(fmt.Sprintf("%s -n %d", args, n))
			if err != nil {
				return nil, err
			}
			size, _, _ := strings.Cut(s.Totals(), ":")
			var column []string
			for _, c := range s.Claims {
				if column = append(column, cell(c)); n == smallest {
					table.Add("`" + c.Name + "`")
				}
			}
			if n == smallest {
				table = append(table, []string{"Scope"}, []string{"Time"})
			}
			for i, text := range append(append([]string{fmt.Sprint("n=", n)}, column...), strings.TrimSuffix(size, " configurations"), tool.Seconds(r.Wall)) {
				table[i] = append(table[i], text)
			}
		}
		return table, nil
	}
}

func cell(c summary.Claim) string {
	switch c.Verdict {
	case protocol.Fails:
		return strings.NewReplacer(" steps", "", " step (", " (").Replace(strings.TrimSuffix(c.Detail(), " step"))
	case protocol.Vacuous:
		return "vacuous"
	case protocol.Holds:
		return strings.TrimSuffix("**holds**, "+c.Detail(), ", ")
	}
	return "unknown;" + c.Reason[strings.LastIndex(c.Reason, "; ")+1:]
}

// byRun has a row for each command.
func byRun(runs ...string) func(tool.Workshop) (tool.Table, error) {
	return func(w tool.Workshop) (tool.Table, error) {
		table := tool.Table{{"`cleck check`", "Scope", "Verdicts", "Last `leadsto`", "Time"}}
		for _, args := range runs {
			s, r, err := w.Check(args)
			if err != nil {
				return nil, err
			}
			size, verdicts, _ := strings.Cut(s.Totals(), ": ")
			var last string
			for _, c := range s.Claims {
				if strings.Contains(c.Statement, "leadsto") {
					last = c.Detail()
				}
			}
			table.Add("`"+args+"`", size, verdicts, last, tool.Seconds(r.Wall))
		}
		return table, nil
	}
}
