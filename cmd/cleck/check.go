package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/counterexamples"
	"cleck/invariants"
)

var checkCommand = command{
	name:     "check",
	operands: "MODEL",
	summary:  "Decide the claims of a bundled model or a .ring file",
	examples: []string{
		"cleck check cle -n 8 --from start",
		"cleck check cle-paper -n 4 --claim tef_closed --explain",
		"cleck check cle -n 5 --from start --ids all --ports all",
		"cleck check my.ring -n 4 --traces out --report report.html",
		"cleck check my.ring -n 4 --against known.json",
	},
	define: defineCheck,
}

type checkFlags struct {
	system   systemFlags
	search   searchFlags
	json     bool
	explain  bool
	certify  bool
	traces   string
	report   string
	coverage bool
	save     string
	against  string
	shard    string
}

func defineCheck(flags *pflag.FlagSet) action {
	f := &checkFlags{}
	f.system.define(flags)
	f.search.define(flags)
	f.search.defineStore(flags)
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	flags.BoolVar(&f.explain, "explain", false, "print each counterexample")
	flags.BoolVar(&f.certify, "certify", false,
		"check the proof of every unsatisfiable SAT query, and say what each verdict rests on")
	flags.StringVar(&f.traces, "traces", "", "write each counterexample to `DIR`/CLAIM.json")
	flags.StringVar(&f.report, "report", "", "write the verdicts and all their traces to one HTML `FILE`")
	flags.BoolVar(&f.coverage, "coverage", false,
		"list the rules that never fire, and the definitions that never vary, in scope")
	flags.StringVar(&f.save, "save", "", "record the results in `FILE`")
	flags.StringVar(&f.against, "against", "", "compare with the results in `FILE`, and exit 1 only for a regression")
	flags.StringVar(&f.shard, "shard", "", "check only share `I/N` of a sweep, I counting from 0")
	return f.run
}

func (f *checkFlags) run(ctx context.Context, ui *console, operands []string) (status, error) {
	modelName := operands[0]
	plan, err := f.system.loadPlan(ui, modelName)
	if err != nil {
		return statusError, err
	}
	opts, err := f.search.options(ui)
	if err != nil {
		return statusError, err
	}
	opts.Certify = f.certify
	plan.Shard, err = parseShard(f.shard)
	if err != nil {
		return statusError, err
	}
	if f.coverage && plan.Sweeps() {
		return statusError, errors.New("--coverage takes one ring, not a sweep")
	}
	header, err := plan.Header(opts)
	if err != nil {
		return statusError, err
	}

	// Whatever can be wrong with the files is found before the search, which may take hours.
	baseline, err := f.readBaseline(header)
	if err != nil {
		return statusError, err
	}
	if err := f.prepareOutputs(modelName); err != nil {
		return statusError, err
	}

	search := func(ctx context.Context, opts invariants.Options) (status, error) {
		results, err := f.decide(ctx, ui, plan, header, opts)
		if err != nil {
			return statusError, err
		}
		return f.finish(ctx, ui, results, baseline)
	}
	return f.search.withTimeoutAndStore(ctx, opts, search)
}

// readBaseline loads the results that --against names, for the claims being checked. It returns nil without that flag.
func (f *checkFlags) readBaseline(header *summary.Summary) (*summary.Summary, error) {
	if f.against == "" {
		return nil, nil
	}
	baseline, err := summary.Read(f.against)
	if err != nil {
		return nil, err
	}
	if mismatch := baseline.Question.Mismatch(header.Question); mismatch != "" {
		return nil, fmt.Errorf("%s answers another question: %s", f.against, mismatch)
	}
	if !sameShard(baseline.Shard, header.Shard) {
		return nil, fmt.Errorf("%s answers another question: its --shard differs", f.against)
	}
	if len(f.search.claims) > 0 {
		// A claim that --claim leaves out must not count as lost.
		baseline.Claims = slices.DeleteFunc(baseline.Claims, func(claim summary.Claim) bool {
			return !slices.Contains(f.search.claims, claim.Name)
		})
	}
	return baseline, nil
}

func sameShard(a, b *summary.Shard) bool {
	if a == nil || b == nil {
		return a == b
	}
	return *a == *b
}

func (f *checkFlags) prepareOutputs(modelName string) error {
	if f.traces != "" {
		if err := os.MkdirAll(f.traces, 0o777); err != nil {
			return err
		}
	}
	return checkOutputs(modelName, f.save, f.report)
}

// decide runs the check, and prints the table of verdicts. It writes each trace as soon as it is final.
func (f *checkFlags) decide(
	ctx context.Context, ui *console, plan sweep.Plan, header *summary.Summary, opts invariants.Options,
) (*sweep.Results, error) {
	table := newVerdictTable(ui, header)
	// A script that reads JSON may have merged the two streams.
	early := newEarlyVerdicts(table, !f.json || ui.interactive)
	var traceErr error // the first failure to write a trace, which does not stop the search
	saveTrace := func(claim string, trace *counterexamples.Trace) {
		if err := f.saveTrace(claim, trace); traceErr == nil {
			traceErr = err
		}
	}
	fromStore := 0
	opts.OnVerdict = early.add
	opts.OnResult = func(result invariants.Result) {
		saveTrace(result.Claim.Name, result.Trace)
		early.add(result)
		if result.Cached {
			fromStore++
		}
	}

	results, err := sweep.Run(ctx, plan, opts)
	early.stop()
	if err != nil {
		return nil, err
	}
	claims := results.Summary.Claims
	for _, claim := range claims {
		f.nameTraceFile(claim)
		if plan.Sweeps() { // a sweep has no verdict before its last ring, so it never calls OnResult
			saveTrace(claim.Name, results.Traces[claim.Name])
		}
	}
	if !f.json {
		table.print(results.Summary)
	}
	if fromStore > 0 {
		ui.note(fmt.Sprintf("%d of %s came from the store", fromStore, summary.Count(int64(len(claims)), "verdict")))
	}
	if traceErr != nil {
		return nil, traceErr
	}
	if f.coverage {
		results.Summary.Coverage, err = measureCoverage(ctx, plan, opts)
	}
	return results, err
}

// saveTrace writes a claim's trace, if it has one and --traces asks for it.
func (f *checkFlags) saveTrace(claim string, trace *counterexamples.Trace) error {
	if f.traces == "" || trace == nil {
		return nil
	}
	return writeTrace(tracePath(f.traces, claim), trace)
}

// nameTraceFile records in a claim's counterexample where saveTrace puts it.
func (f *checkFlags) nameTraceFile(claim summary.Claim) {
	if f.traces != "" && claim.Counterexample != nil {
		claim.Counterexample.File = tracePath(f.traces, claim.Name)
	}
}

func measureCoverage(ctx context.Context, plan sweep.Plan, opts invariants.Options) (*invariants.Coverage, error) {
	system, err := plan.System(plan.Ring)
	if err != nil {
		return nil, err
	}
	return invariants.Cover(ctx, system, opts)
}
