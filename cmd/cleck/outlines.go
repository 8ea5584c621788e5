package main

import (
	"fmt"
	"slices"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/counterexamples"
	"cleck/protocol"
)

// printOutlines tells each proof by refuting cycles, or where it stopped. Claims that share one are told together.
func printOutlines(ui *console, results *sweep.Results) error {
	claims := slices.DeleteFunc(slices.Clone(results.Summary.Claims), func(claim summary.Claim) bool {
		return results.Outlines[claim.Name] == nil
	})
	for len(claims) > 0 {
		verdict := claims[0].Verdict
		outline := results.Outlines[claims[0].Name]
		var names []string
		claims = slices.DeleteFunc(claims, func(claim summary.Claim) bool {
			same := slices.Equal(results.Outlines[claim.Name].Lines, outline.Lines)
			if same {
				names = append(names, claim.Name)
			}
			return same
		})

		heading := "The proof of"
		if verdict != protocol.Holds {
			heading = "Where the proof stops, for"
		}
		fmt.Fprintf(ui, "\n%s %s:\n%s\n", heading, strings.Join(names, ", "), strings.Join(outline.Lines, "\n"))
		if outline.Step == nil {
			continue
		}
		fmt.Fprintln(ui)
		if err := counterexamples.WriteRun(ui, results.Instance, *outline.Step); err != nil {
			return err
		}
	}
	return nil
}
