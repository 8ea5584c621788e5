package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/invariants"
	"cleck/protocol"
)

var diffCommand = command{
	name: "diff", operands: "OLD NEW", summary: "Show what an edit changed, and exit 1 if a claim that held no longer does",
	examples: []string{"cleck diff cle edit.ring -n 3..6 --from start", "cleck diff cle-paper cle-errata -n 3 --from reset --json"},
	define: func(flags *pflag.FlagSet) action {
		d := &diffFlags{}
		d.systemFlags.define(flags)
		flags.Lookup("nodes").Usage = "the size `N` of the ring, or a range such as 3..6 (default 3, or as many as --ids)"
		d.runFlags.define(flags)
		d.defineStore(flags)
		flags.BoolVar(&d.json, "json", false, "print one JSON object")
		flags.StringVar(&d.traces, "traces", "", "write each regression's counterexample to `DIR`/CLAIM.json, or for a range to DIR/nN/CLAIM.json")
		return d.run
	},
}

type diffFlags struct {
	systemFlags
	runFlags
	json   bool
	traces string
}

type diffJSON struct {
	Format int    `json:"format"`
	Old    string `json:"old"`
	New    string `json:"new"`
	From   string `json:"from"`
	invariants.Edit
	SameBehaviour bool             `json:"same_behaviour"` // on every ring asked for
	Relations     []relationJSON   `json:"relations"`
	Claims        []summary.Change `json:"claims"`
}

type relationJSON struct {
	protocol.Name
	N        int                 `json:"n"`
	Relation invariants.Strength `json:"relation"`
	OnlyOld  *witnessJSON        `json:"only_old,omitempty"`
	OnlyNew  *witnessJSON        `json:"only_new,omitempty"`
}

// witnessJSON is a configuration as eval reads it.
type witnessJSON struct {
	summary.Ring
	Nodes    []protocol.NodeJSON `json:"nodes"`
	Smallest bool                `json:"smallest"`
	Node     *int                `json:"node,omitempty"`
}

func (d *diffFlags) run(ctx context.Context, ui *console, operands []string) (status, error) {
	old, oldErr := protocol.Load(operands[0])
	current, newErr := protocol.Load(operands[1])
	opts, optsErr := d.options(ui)
	plans, plansErr := d.plans(current)
	if err := cmp.Or(oldErr, newErr, optsErr, plansErr); err != nil {
		return statusError, err
	}
	out := diffJSON{
		Format: summary.Format, Old: old.Name, New: current.Name, From: plans[0].Scope.String(), Edit: invariants.EditOf(old, current),
		SameBehaviour: true, Relations: []relationJSON{}, Claims: []summary.Change{},
	}
	return d.within(ctx, opts, func(ctx context.Context, opts invariants.Options) (status, error) {
		var shown []string
		for i, plan := range plans {
			diff, err := sweep.Diff(ctx, old, plan, opts)
			if err == nil {
				err = d.writeTraces(diff, len(plans) > 1)
			}
			if err != nil {
				return statusError, err
			}
			if out.add(diff); d.json {
				continue
			}
			if i == 0 {
				printEdit(ui, out.Edit)
			}
			if err := printDiff(ui, diff, &shown); err != nil {
				return statusError, err
			}
		}
		if d.json {
			printJSON(ui, out)
		} else {
			fmt.Fprintln(ui)
			printRegressionCount(ui, out.Claims)
		}
		return statusOfChanges(out.Claims), nil
	})
}

func (d *diffFlags) writeTraces(diff *sweep.Difference, ranged bool) error {
	dir := d.traces
	if ranged {
		dir = filepath.Join(dir, fmt.Sprint("n", diff.After.N))
	}
	for _, change := range diff.Changes {
		if trace := diff.After.Traces[change.Name]; d.traces != "" && change.Effect == summary.Regression && trace != nil {
			change.After.Counterexample.File = traceFile(dir, change.Name)
			if err := cmp.Or(os.MkdirAll(dir, 0o777), writeTrace(traceFile(dir, change.Name), trace)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (out *diffJSON) add(diff *sweep.Difference) {
	in := diff.Instance
	witness := func(w *invariants.Witness) *witnessJSON {
		if w == nil {
			return nil
		}
		converted := &witnessJSON{Ring: summary.Ring(in.Ring), Nodes: in.ConfigJSON(w.Config), Smallest: w.Smallest}
		if w.Node >= 0 {
			converted.Node = &w.Node
		}
		return converted
	}
	for _, r := range diff.Relations {
		out.Relations = append(out.Relations, relationJSON{r.Name, in.Ring.Size(), r.Strength, witness(r.OnlyOld), witness(r.OnlyNew)})
	}
	out.SameBehaviour, out.Claims = out.SameBehaviour && diff.SameBehaviour, append(out.Claims, diff.Changes...)
}

func printEdit(ui *console, edit invariants.Edit) {
	names := func(list []protocol.Name, kind string) (texts []string) {
		for _, name := range list {
			if kind == "" {
				texts = append(texts, name.String())
			} else if name.Kind == kind {
				texts = append(texts, name.Name)
			}
		}
		return texts
	}
	edited := slices.Concat(edit.Changed, edit.Added, edit.Removed)
	if len(edited) == 0 {
		fmt.Fprintln(ui, "no declaration changed")
	}
	printList(ui, "changed:", names(edit.Changed, ""))
	printList(ui, "added:", names(edit.Added, ""))
	printList(ui, "removed:", names(edit.Removed, ""))
	printList(ui, "in rules:", names(edit.Affected, "rule"))
	printList(ui, "in starts:", names(edit.Affected, "start"))
	printList(ui, "in predicates:", names(edit.Affected, "predicate"))
	claims := names(edit.Affected, "claim")
	if len(names(slices.Concat(edited, edit.Affected), "rule")) > 0 {
		claims = append(claims, "every claim through the rules")
	}
	printList(ui, "in claims:", claims)
}

// printDiff shows a claim's trace only the first time that it regresses, which is on the smallest ring.
func printDiff(ui *console, diff *sweep.Difference, shown *[]string) error {
	fmt.Fprintf(ui, "\n%s, from %s\n\n", diff.After.Title(), diff.After.From)
	printRelations(ui, diff)
	printChanges(ui, diff.Changes)
	for _, change := range diff.Changes {
		if trace := diff.After.Traces[change.Name]; change.Effect == summary.Regression && trace != nil && !slices.Contains(*shown, change.Name) {
			*shown = append(*shown, change.Name)
			fmt.Fprintln(ui)
			if err := trace.Render(ui, "text"); err != nil {
				return err
			}
		}
	}
	return nil
}

func printRelations(ui *console, diff *sweep.Difference) {
	if !diff.Comparable {
		fmt.Fprint(ui, "The variables or their domains differ, so conditions are not compared.\n\n")
	}
	if len(diff.Relations) > 0 {
		fmt.Fprintf(ui, "Over all configurations of ids %s:\n", summary.JoinIDs(diff.Instance.Ring.IDs))
	}
	for _, r := range diff.Relations {
		subject := r.Name.String()
		if r.Name.Kind == "rule" {
			subject = "the guard of " + r.Name.Name
		}
		fmt.Fprintf(ui, "  %s is %s\n", subject, r.Strength)
		for i, w := range []*invariants.Witness{r.OnlyOld, r.OnlyNew} {
			if w != nil {
				fmt.Fprintf(ui, "    only the %s one holds %s\n", []string{"old", "new"}[i], describeWitness(diff.Instance, w))
			}
		}
	}
	if slices.ContainsFunc(diff.Relations, func(r invariants.Relation) bool { return r.OnlyOld != nil || r.OnlyNew != nil }) {
		var plain []string
		for i, name := range diff.Instance.Model.Variables {
			plain = append(plain, name+"="+diff.Instance.Domains[i].Format(diff.Instance.Domains[i].ByPlainness()[0]))
		}
		fmt.Fprintln(ui, "  plain values:", strings.Join(plain, " "))
	}
	if diff.SameBehaviour {
		fmt.Fprintln(ui, "same behaviour: the edit is a mere rewrite, so the new model needs no search")
	}
	if diff.SameBehaviour || len(diff.Relations) > 0 {
		fmt.Fprintln(ui)
	}
}

// describeWitness names the values that are not the plainest of their domain.
func describeWitness(in *protocol.Instance, w *invariants.Witness) string {
	var nodes []string
	for node, digits := range w.Config {
		var values []string
		for i, digit := range digits {
			if digit != in.Domains[i].ByPlainness()[0] {
				values = append(values, in.Model.Variables[i]+"="+in.Domains[i].Format(digit))
			}
		}
		if values != nil {
			nodes = append(nodes, fmt.Sprintf("node %d has %s", node, strings.Join(values, " ")))
		}
	}
	where := "where " + cmp.Or(strings.Join(nodes, "; "), "every value is plain")
	if !w.Smallest {
		where += " (maybe not the smallest)"
	}
	if w.Node >= 0 {
		return fmt.Sprintf("at node %d %s", w.Node, where)
	}
	return where
}
