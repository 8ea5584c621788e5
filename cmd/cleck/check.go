package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/counterexamples"
	"cleck/internal/base/textfile"
	"cleck/invariants"
	"cleck/protocol"
)

var checkCommand = command{
	name: "check", operands: "MODEL", summary: "Decide the claims of a bundled model or a .ring file",
	examples: []string{
		"cleck check cle -n 8 --from start",
		"cleck check cle-paper -n 4 --claim tef_closed --explain",
		"cleck check cle -n 5 --from start --ids all --ports all",
		"cleck check my.ring -n 4 --traces out --report report.html",
		"cleck check my.ring -n 4 --against known.json",
	},
	define: func(flags *pflag.FlagSet) action {
		c := &checkFlags{}
		c.systemFlags.define(flags)
		c.runFlags.define(flags)
		c.defineStore(flags)
		flags.BoolVar(&c.json, "json", false, "print one JSON object")
		flags.BoolVar(&c.explain, "explain", false, "print each counterexample")
		flags.StringVar(&c.traces, "traces", "", "write each counterexample to `DIR`/CLAIM.json")
		flags.StringVar(&c.report, "report", "", "write the verdicts and all their traces to one HTML `FILE`")
		flags.BoolVar(&c.coverage, "coverage", false, "list the rules that never fire, and the definitions that never vary, in scope")
		flags.StringVar(&c.save, "save", "", "record the results in `FILE`")
		flags.StringVar(&c.against, "against", "", "compare with the results in `FILE`, and exit 1 only for a regression")
		flags.StringVar(&c.shard, "shard", "", "check only share `I/N` of a sweep, I counting from 0")
		return c.run
	},
}

type checkFlags struct {
	systemFlags
	runFlags
	json, explain, coverage              bool
	traces, report, save, against, shard string
}

func parseShard(text string) (*summary.Shard, error) {
	var s summary.Shard
	if text == "" {
		return nil, nil
	}
	if _, err := fmt.Sscanf(text+"\n", "%d/%d\n", &s.Index, &s.Count); err != nil || s.Index < 0 || s.Index >= s.Count {
		return nil, fmt.Errorf("--shard %q: write I/N, with I from 0 to N-1", text)
	}
	return &s, nil
}

func (c *checkFlags) run(ctx context.Context, ui *console, operands []string) (status, error) {
	plan, err := c.plan(operands[0])
	opts, optsErr := c.options(ui)
	shard, shardErr := parseShard(c.shard)
	if err := cmp.Or(err, optsErr, shardErr); err != nil {
		return statusError, err
	}
	if plan.Shard = shard; c.coverage && plan.Sweeps() {
		return statusError, errors.New("--coverage takes one ring, not a sweep")
	}
	header, err := plan.Header(opts)
	if err != nil {
		return statusError, err
	}
	// Whatever can be wrong with the files is found before the search, which may take hours.
	known, err := c.readKnown(header)
	if err == nil && c.traces != "" {
		err = os.MkdirAll(c.traces, 0o777)
	}
	if err := cmp.Or(err, keepInput(operands[0], c.save, c.report), textfile.CheckWritable(c.save), textfile.CheckWritable(c.report)); err != nil {
		return statusError, err
	}
	return c.within(ctx, opts, func(ctx context.Context, opts invariants.Options) (status, error) {
		results, err := c.decide(ctx, ui, plan, header, opts)
		if err != nil {
			return statusError, err
		}
		return c.conclude(ctx, ui, results, known)
	})
}

func (c *checkFlags) readKnown(header *summary.Summary) (*summary.Summary, error) {
	if c.against == "" {
		return nil, nil
	}
	known, err := summary.Read(c.against)
	if err != nil {
		return nil, err
	}
	if mismatch := known.Question.Mismatch(header.Question); mismatch != "" {
		return nil, fmt.Errorf("%s answers another question: %s", c.against, mismatch)
	}
	if fmt.Sprint(known.Shard) != fmt.Sprint(header.Shard) {
		return nil, fmt.Errorf("%s answers another question: its --shard differs", c.against)
	}
	known.Claims = slices.DeleteFunc(known.Claims, func(k summary.Claim) bool { return len(c.claims) > 0 && !slices.Contains(c.claims, k.Name) })
	return known, nil
}

func traceFile(dir, claim string) string {
	if dir == "" {
		return ""
	}
	return filepath.Join(dir, claim+".json")
}

func writeTrace(path string, trace *counterexamples.Trace) error {
	if path == "" || trace == nil {
		return nil
	}
	text, err := trace.MarshalJSON()
	if err != nil {
		return err
	}
	return textfile.Write(path, text)
}

// decide runs the check, and prints and writes each verdict as soon as it is known.
func (c *checkFlags) decide(ctx context.Context, ui *console, plan sweep.Plan, header *summary.Summary, opts invariants.Options) (*sweep.Results, error) {
	table := newVerdictTable(ui, header)
	var writeErr error
	publish := func(claim summary.Claim, trace *counterexamples.Trace) {
		if writeErr = cmp.Or(writeErr, writeTrace(traceFile(c.traces, claim.Name), trace)); trace != nil {
			claim.Counterexample.File = traceFile(c.traces, claim.Name)
		}
		if !c.json {
			table.print(claim)
		}
	}
	cached := 0
	opts.OnResult = func(r invariants.Result) {
		if publish(summary.ClaimOf(r), r.Trace); r.Cached {
			cached++
		}
	}
	results, err := sweep.Run(ctx, plan, opts)
	if err != nil {
		return nil, err
	}
	for _, claim := range results.Claims {
		if plan.Sweeps() {
			publish(claim, results.Traces[claim.Name])
		} else if claim.Counterexample != nil {
			claim.Counterexample.File = traceFile(c.traces, claim.Name)
		}
	}
	if !c.json {
		table.close(results.Summary)
	}
	if cached > 0 {
		ui.note(fmt.Sprintf("%d of %s came from the store", cached, summary.Count(int64(len(results.Claims)), "verdict")))
	}
	if c.coverage {
		system, _ := plan.System(plan.Ring) // it has just been checked
		results.Coverage, err = invariants.Cover(ctx, system, opts)
	}
	return results, cmp.Or(writeErr, err)
}

func (c *checkFlags) conclude(ctx context.Context, ui *console, results *sweep.Results, known *summary.Summary) (status, error) {
	var err error
	if c.save != "" && context.Cause(ctx) == errInterrupted {
		ui.note("interrupted, so " + c.save + " is not written")
	} else if c.save != "" {
		err = textfile.Write(c.save, results.JSON())
	}
	if c.report != "" {
		err = errors.Join(err, ui.writeOutput(c.report, func(w io.Writer) error { return writeReport(w, results) }))
	}
	code := statusOf(results.Summary)
	if known != nil {
		results.Changes = summary.Changes(known, results.Summary)
		code = statusOfChanges(results.Changes)
	}
	if c.json {
		printJSON(ui, results.Summary)
		return code, err
	}
	if results.Coverage != nil {
		printCoverage(ui, results.From, results.Coverage)
	}
	if known != nil {
		fmt.Fprintf(ui, "\nAgainst %s:\n", c.against)
		printChanges(ui, slices.DeleteFunc(slices.Clone(results.Changes), func(c summary.Change) bool { return c.Effect == summary.Same }))
		printRegressionCount(ui, results.Changes)
	}
	for _, claim := range results.Claims {
		if trace := results.Traces[claim.Name]; trace != nil && c.explain {
			fmt.Fprintln(ui)
			err = errors.Join(err, trace.Render(ui, "text"))
		}
	}
	if len(results.Traces) > 0 && !c.explain && c.traces == "" && c.report == "" && ui.columns > 0 {
		ui.note("Add --explain to read the counterexamples, or --report FILE.html to step through them.")
	}
	return code, err
}

func writeReport(w io.Writer, results *sweep.Results) error {
	var rows []counterexamples.ReportRow
	for _, c := range results.Claims {
		rows = append(rows, counterexamples.ReportRow{
			Claim: c.Name, Statement: c.Statement, Verdict: string(c.Verdict), Scope: results.From, Detail: c.Detail(), Trace: results.Traces[c.Name],
		})
	}
	return counterexamples.WriteReport(w, results.Title(), rows)
}

func statusOf(s *summary.Summary) status {
	switch s.Verdict() {
	case protocol.Holds:
		return statusOK
	case protocol.Fails:
		return statusFails
	}
	return statusUndecided
}
