package engine

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic/internal/circuit"
	"cleck/symbolic/internal/cycle"
)

// supposition words the cycle that a proof of a claim supposes.
func supposition(c *claim) string {
	return fmt.Sprintf("Suppose that a fair cycle breaks %q.", c.declared.Statement)
}

func outlineOfProof(c *claim, proof *cycle.Proof) *protocol.Outline {
	lines := []string{"No deadlock breaks it. " + supposition(c)}
	for i, hint := range proof.Proved {
		if i == 0 || hint.Name != proof.Proved[i-1].Name {
			lines = append(lines, "  "+hint.Name+": "+statementOf(hint))
		}
	}
	for _, hint := range proof.Failed {
		lines = append(lines, "  "+nameOf(hint)+" could not be proved, and was not needed")
	}
	if len(proof.Proved) == 0 {
		lines = append(lines, "  Its rules, guards and variables can change only in ways that they cannot undo.")
	}
	lines = append(lines, fmt.Sprintf("No step is left for it, after %d lemmas in %d cases.", proof.Lemmas, proof.Cases))
	return &protocol.Outline{Lines: lines}
}

func statementOf(hint *circuit.Hint) string {
	switch hint.Form {
	case ir.Potential:
		return "constant: " + hint.Text
	case ir.Never:
		return "never: " + hint.Text
	default:
		return "by BDDs: " + hint.Text
	}
}

func nameOf(hint *circuit.Hint) string {
	if hint.With == "" {
		return hint.Name
	}
	return hint.Name + "(" + hint.With + ")"
}

func outlineOfHelper(helper *claim) *protocol.Outline {
	lines := []string{fmt.Sprintf("It follows from the helper claim %s: %s.", helper.declared.Name, helper.declared.Statement)}
	if helper.outcome.Outline != nil {
		lines = append(lines, helper.outcome.Outline.Lines...)
	}
	return &protocol.Outline{Lines: lines}
}

// failedAttempt returns the claim whose surviving case says most about why a claim is unknown, or nil. That is the claim
// itself, or else a helper that would have proved it.
func (c *claim) failedAttempt() *claim {
	if c.survivor != nil {
		return c
	}
	return c.helperSurvivor
}

// whereProofStopped is a few words for the reason of an unknown verdict.
func whereProofStopped(survivor *cycle.Survivor) string {
	if survivor.Hint == nil {
		return "the hints leave a case open"
	}
	return "the hint " + survivor.Hint.Name + " fails"
}

func (e *engine) outlineOfSurvivor(c *claim) *protocol.Outline {
	survivor := c.survivor
	hint := survivor.Hint
	lines := []string{supposition(c)}
	if len(e.problem.IgnoredHints) > 0 {
		lines = append(lines, "These hints do not fit the model, and were ignored: "+strings.Join(e.problem.IgnoredHints, ", "))
	}
	if hint != nil {
		lines = append(lines, fmt.Sprintf("The hint %s fails. It says %s", nameOf(hint), statementOf(hint)))
	}
	if survivor.Step.Configs == nil {
		return &protocol.Outline{Lines: append(lines, "The BDDs find a cycle outside its goal, or run out of memory.")}
	}

	model := e.system.Model
	lines = append(lines,
		"This case is left. It is that of a real cycle, or needs another hint.",
		"  may fire:   "+listByNode(model.Rules, survivor.Happens, func(o cycle.Origin) int { return o.Rule }),
		"  may change: "+listByNode(model.Variables, survivor.Happens, func(o cycle.Origin) int { return o.Variable }))
	switch {
	case hint == nil:
		lines = append(lines, "One of its steps:")
	case hint.Form == ir.Potential:
		lines = append(lines, "One of its steps raises the potential:")
	default:
		lines = append(lines, "One of its steps begins or ends where the condition holds:")
	}
	return &protocol.Outline{Lines: lines, Step: &survivor.Step}
}

// listByNode writes some rules or variables with their nodes, as in "Copy at 1, 2; Bump at 0".
func listByNode(names []string, origins []cycle.Origin, numberOf func(cycle.Origin) int) string {
	nodes := make([][]string, len(names))
	for _, origin := range origins {
		if number := numberOf(origin); number >= 0 {
			nodes[number] = append(nodes[number], strconv.Itoa(origin.Node))
		}
	}
	var parts []string
	for number, name := range names {
		if len(nodes[number]) > 0 {
			parts = append(parts, name+" at "+strings.Join(slices.Compact(nodes[number]), ", "))
		}
	}
	if parts == nil {
		return "none"
	}
	return strings.Join(parts, "; ")
}
