package main

import (
	"fmt"
	"slices"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/cmd/internal/sweep"
	"cleck/invariants"
	"cleck/protocol"
)

// printEdit lists the declarations that were edited, and those that use them.
func printEdit(ui *console, edit invariants.Edit) {
	edited := slices.Concat(edit.Changed, edit.Added, edit.Removed)
	if len(edited) == 0 {
		fmt.Fprintln(ui, "no declaration changed")
	}
	printList(ui, "changed:", namesWithKinds(edit.Changed))
	printList(ui, "added:", namesWithKinds(edit.Added))
	printList(ui, "removed:", namesWithKinds(edit.Removed))

	affectedRules := namesOfKind(edit.Affected, "rule")
	printList(ui, "in rules:", affectedRules)
	printList(ui, "in starts:", namesOfKind(edit.Affected, "start"))
	printList(ui, "in predicates:", namesOfKind(edit.Affected, "predicate"))

	claims := namesOfKind(edit.Affected, "claim")
	editedRules := namesOfKind(edited, "rule")
	if len(editedRules) > 0 || len(affectedRules) > 0 {
		claims = append(claims, "every claim through the rules")
	}
	printList(ui, "in claims:", claims)
}

// namesWithKinds writes each name as in "def Token".
func namesWithKinds(names []protocol.Name) []string {
	var texts []string
	for _, name := range names {
		texts = append(texts, name.String())
	}
	return texts
}

func namesOfKind(names []protocol.Name, kind string) []string {
	var texts []string
	for _, name := range names {
		if name.Kind == kind {
			texts = append(texts, name.Name)
		}
	}
	return texts
}

// printDifference prints the results of one size. A claim's trace is shown only the first time that it regresses,
// which in a range is on the smallest ring. The claims so shown are added to explained.
func printDifference(ui *console, diff *sweep.Difference, explained map[string]bool) error {
	fmt.Fprintf(ui, "\n%s, from %s\n\n", diff.After.Summary.Title(), diff.After.Summary.From)
	printComparison(ui, diff.Instance, diff.Comparison)
	printChanges(ui, diff.Changes)
	for _, change := range diff.Changes {
		trace := regressionTrace(diff, change)
		if trace == nil || explained[change.Name] {
			continue
		}
		explained[change.Name] = true
		fmt.Fprintln(ui)
		if err := trace.Render(ui, "text"); err != nil {
			return err
		}
	}
	return nil
}

func printComparison(ui *console, instance *protocol.Instance, comparison *invariants.Comparison) {
	if !comparison.Comparable {
		fmt.Fprint(ui, "The variables or their domains differ, so conditions are not compared.\n\n")
	}
	if len(comparison.Relations) > 0 {
		fmt.Fprintf(ui, "Over all configurations of ids %s:\n", summary.JoinIDs(instance.Ring.IDs))
	}
	for _, relation := range comparison.Relations {
		printRelation(ui, instance, relation)
	}
	if slices.ContainsFunc(comparison.Relations, hasWitness) {
		fmt.Fprintln(ui, "  plain values:", describePlainValues(instance))
	}
	if comparison.SameBehaviour {
		fmt.Fprintln(ui, "same behaviour: the edit is a mere rewrite, so the new model needs no search")
	}
	if comparison.SameBehaviour || len(comparison.Relations) > 0 {
		fmt.Fprintln(ui)
	}
}

func hasWitness(relation invariants.Relation) bool {
	return relation.OnlyOld != nil || relation.OnlyNew != nil
}

func printRelation(ui *console, instance *protocol.Instance, relation invariants.Relation) {
	subject := relation.Name.String()
	if relation.Name.Kind == "rule" {
		subject = "the guard of " + relation.Name.Name
	}
	fmt.Fprintf(ui, "  %s is %s\n", subject, relation.Strength)
	if relation.OnlyOld != nil {
		fmt.Fprintf(ui, "    only the old one holds %s\n", describeWitness(instance, relation.OnlyOld))
	}
	if relation.OnlyNew != nil {
		fmt.Fprintf(ui, "    only the new one holds %s\n", describeWitness(instance, relation.OnlyNew))
	}
}

// plainDigit is the value of a variable that a witness leaves unsaid: the first of its domain by plainness.
func plainDigit(instance *protocol.Instance, variable int) int {
	return instance.Domains[variable].ByPlainness()[0]
}

// describeValue writes a variable with a value, as in "x=2".
func describeValue(instance *protocol.Instance, variable, digit int) string {
	return instance.Model.Variables[variable] + "=" + instance.Domains[variable].Format(digit)
}

func describePlainValues(instance *protocol.Instance) string {
	var values []string
	for variable := range instance.Model.Variables {
		values = append(values, describeValue(instance, variable, plainDigit(instance, variable)))
	}
	return strings.Join(values, " ")
}

// describeWitness names the values that are not plain.
func describeWitness(instance *protocol.Instance, witness *invariants.Witness) string {
	var nodes []string
	for node, digits := range witness.Config {
		var values []string
		for variable, digit := range digits {
			if digit != plainDigit(instance, variable) {
				values = append(values, describeValue(instance, variable, digit))
			}
		}
		if len(values) > 0 {
			nodes = append(nodes, fmt.Sprintf("node %d has %s", node, strings.Join(values, " ")))
		}
	}
	text := "where every value is plain"
	if len(nodes) > 0 {
		text = "where " + strings.Join(nodes, "; ")
	}
	if !witness.Smallest {
		text += " (maybe not the smallest)"
	}
	if witness.Node >= 0 {
		text = fmt.Sprintf("at node %d %s", witness.Node, text)
	}
	return text
}
