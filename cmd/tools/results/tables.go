//go:build unix

package main

import (
	"fmt"
	"strings"
	"time"

	"cleck/cmd/internal/summary"
	"cleck/cmd/tools/internal/tool"
	"cleck/protocol"
)

// check runs "cleck check" with some arguments, which are split at spaces.
func check(w *tool.Workspace, args string) (*summary.Summary, time.Duration, error) {
	process, err := w.Run(nil, tool.Cleck, strings.Fields("check --json "+args)...)
	if err != nil {
		return nil, 0, err
	}
	results, err := process.Summary()
	return results, process.Wall, err
}

// byClaim makes a table with a row for each claim, and a column for each size of ring.
func byClaim(args string, smallest, largest int) func(*tool.Workspace) (tool.Table, error) {
	return func(w *tool.Workspace) (tool.Table, error) {
		var table tool.Table
		for n := smallest; n <= largest; n++ {
			results, wall, err := check(w, fmt.Sprintf("%s -n %d", args, n))
			if err != nil {
				return nil, err
			}
			if n == smallest {
				table = firstColumn(args, results)
			}
			for row, cell := range ringColumn(results, wall) {
				table[row] = append(table[row], cell)
			}
		}
		return table, nil
	}
}

// firstColumn names the rows that ringColumn fills.
func firstColumn(args string, results *summary.Summary) tool.Table {
	var table tool.Table
	table.Add(tool.Code("cleck check " + args))
	for _, claim := range results.Claims {
		table.Add(tool.Code(claim.Name))
	}
	table.Add("Scope")
	table.Add("Time")
	return table
}

func ringColumn(results *summary.Summary, wall time.Duration) []string {
	column := []string{fmt.Sprint("n=", results.N)}
	for _, claim := range results.Claims {
		column = append(column, verdictCell(claim))
	}
	scope, _ := scopeAndVerdicts(results)
	return append(column, strings.TrimSuffix(scope, " configurations"), tool.Seconds(wall))
}

// verdictCell is shorter than what cleck prints, since a row has up to six of them.
func verdictCell(claim summary.Claim) string {
	switch claim.Verdict {
	case protocol.Holds:
		if worstCase := claim.Detail(); worstCase != "" {
			return "**holds**, " + worstCase
		}
		return "**holds**"
	case protocol.Fails:
		withoutUnit := strings.NewReplacer(" steps", "", " step", "")
		return withoutUnit.Replace(claim.Detail())
	case protocol.Vacuous:
		return "vacuous"
	default:
		// The last part of a reason says what was ruled out.
		parts := strings.Split(claim.Reason, "; ")
		return "unknown; " + parts[len(parts)-1]
	}
}

// byRun makes a table with a row for each command.
func byRun(runs ...string) func(*tool.Workspace) (tool.Table, error) {
	return func(w *tool.Workspace) (tool.Table, error) {
		table := tool.Table{{"`cleck check`", "Scope", "Verdicts", "Last `leadsto`", "Time"}}
		for _, args := range runs {
			results, wall, err := check(w, args)
			if err != nil {
				return nil, err
			}
			scope, verdicts := scopeAndVerdicts(results)
			table.Add(tool.Code(args), scope, verdicts, lastLeadsTo(results), tool.Seconds(wall))
		}
		return table, nil
	}
}

// scopeAndVerdicts splits a line such as "81 states, 417 transitions: 2 hold".
func scopeAndVerdicts(results *summary.Summary) (scope, verdicts string) {
	scope, verdicts, _ = strings.Cut(results.Totals(), ": ")
	return scope, verdicts
}

// lastLeadsTo is the worst case, or the counterexample, of the last claim of that form.
func lastLeadsTo(results *summary.Summary) string {
	detail := ""
	for _, claim := range results.Claims {
		if strings.Contains(claim.Statement, "leadsto") {
			detail = claim.Detail()
		}
	}
	return detail
}
