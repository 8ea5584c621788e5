package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/counterexamples"
	"cleck/internal/base/textfile"
	"cleck/invariants"
	"cleck/protocol"
)

// finish writes and prints all that follows the table of verdicts. The baseline is nil without --against.
// An output that fails does not keep the others from being made, since the search may have taken hours.
func (f *checkFlags) finish(
	ctx context.Context, ui *console, results *sweep.Results, baseline *summary.Summary,
) (status, error) {
	// The saved file is written before Changes is set, so that it does not depend on --against.
	saveErr := f.saveResults(ctx, ui, results.Summary)
	reportErr := f.writeReport(ui, results)

	code := statusOfVerdicts(results.Summary)
	if baseline != nil {
		results.Summary.Changes = summary.Changes(baseline, results.Summary)
		code = statusOfChanges(results.Summary.Changes)
	}
	if f.json {
		printJSON(ui, results.Summary)
		return code, errors.Join(saveErr, reportErr)
	}

	if f.certify {
		printBases(ui, results.Summary.Claims)
	}
	if results.Summary.Coverage != nil {
		printCoverage(ui, results.Summary.From, results.Summary.Coverage)
	}
	if baseline != nil {
		printAgainst(ui, f.against, results.Summary.Changes)
	}
	var explainErr error
	if f.explain {
		explainErr = printCounterexamples(ui, results)
	}
	tracesShown := f.explain || f.traces != "" || f.report != ""
	if len(results.Traces) > 0 && !tracesShown && ui.interactive {
		ui.note("Add --explain to read the counterexamples, or --report FILE.html to step through them.")
	}
	return code, errors.Join(saveErr, reportErr, explainErr)
}

// saveResults serves --save. An interrupted run leaves the file alone.
func (f *checkFlags) saveResults(ctx context.Context, ui *console, s *summary.Summary) error {
	if f.save == "" {
		return nil
	}
	if errors.Is(context.Cause(ctx), errInterrupted) {
		ui.note("interrupted, so " + f.save + " is not written")
		return nil
	}
	return textfile.Write(f.save, s.JSON())
}

// writeReport serves --report.
func (f *checkFlags) writeReport(ui *console, results *sweep.Results) error {
	if f.report == "" {
		return nil
	}
	var rows []counterexamples.ReportRow
	for _, claim := range results.Summary.Claims {
		rows = append(rows, counterexamples.ReportRow{
			Claim:     claim.Name,
			Statement: claim.Statement,
			Verdict:   string(claim.Verdict),
			Scope:     results.Summary.From,
			Detail:    claim.Detail(),
			Trace:     results.Traces[claim.Name],
		})
	}
	return writeOutput(ui, f.report, func(w io.Writer) error {
		return counterexamples.WriteReport(w, results.Summary.Title(), rows)
	})
}

// basisHeadings say what each basis means to a reader who wants to know what to trust.
var basisHeadings = []struct {
	basis   protocol.Basis
	heading string
}{
	{protocol.CheckedProofs, "Certified, by SAT proofs that a separate checker verified:"},
	{protocol.Replayed, "Certified, by a counterexample that the reference evaluator replayed:"},
	{protocol.Fixpoint, "Not certified, since they rest on BDD fixpoints:"},
	{protocol.Enumeration, "Not certified, since they rest on the explicit engine's search:"},
}

func printBases(ui *console, claims []summary.Claim) {
	for _, group := range basisHeadings {
		var names []string
		for _, claim := range claims {
			if claim.Basis == group.basis {
				names = append(names, claim.Name)
			}
		}
		if len(names) > 0 {
			fmt.Fprintf(ui, "\n%s\n  %s\n", group.heading, strings.Join(names, ", "))
		}
	}
}

func printCoverage(ui *console, scope string, coverage *invariants.Coverage) {
	fmt.Fprintf(ui, "\nCoverage from %s:\n", scope)
	printList(ui, "never fires:", coverage.NeverFires)
	printList(ui, "never true:", coverage.NeverTrue)
	printList(ui, "never false:", coverage.NeverFalse)
	printList(ui, "never used:", coverage.Unused)
	gaps := slices.Concat(coverage.NeverFires, coverage.NeverTrue, coverage.NeverFalse, coverage.Unused)
	switch {
	case coverage.Unknown != "":
		fmt.Fprintln(ui, "incomplete:", coverage.Unknown)
	case len(gaps) == 0:
		fmt.Fprintln(ui, "every rule fires, and every condition is both true and false")
	}
}

// printAgainst lists the claims whose results differ from those in a file.
func printAgainst(ui *console, path string, changes []summary.Change) {
	var different []summary.Change
	for _, change := range changes {
		if change.Effect != summary.Same {
			different = append(different, change)
		}
	}
	fmt.Fprintf(ui, "\nAgainst %s:\n", path)
	printChanges(ui, different)
	printRegressionCount(ui, changes)
}

func printCounterexamples(ui *console, results *sweep.Results) error {
	var failures []error
	for _, claim := range results.Summary.Claims {
		trace := results.Traces[claim.Name]
		if trace == nil {
			continue
		}
		fmt.Fprintln(ui)
		if err := trace.Render(ui, "text"); err != nil {
			failures = append(failures, err)
		}
	}
	return errors.Join(failures...)
}
