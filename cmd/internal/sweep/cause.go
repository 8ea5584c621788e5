package sweep

import (
	"fmt"
	"slices"

	"cleck/counterexamples"
	"cleck/protocol"
)

// CauseOf says in a few words where a counterexample of the new model first does what the old model could not.
// Traces with the same words are taken to have the same cause.
func CauseOf(old *protocol.Model, trace *counterexamples.Trace) string {
	system := trace.System
	before, err := old.On(system.Ring, system.Settings)
	sameDomain := func(a, b *protocol.Domain) bool { return a.String() == b.String() }
	if err != nil || !slices.Equal(old.Variables, system.Model.Variables) ||
		!slices.EqualFunc(before.Domains, system.Domains, sameDomain) {
		return "the variables have changed"
	}
	runs := []protocol.Run{trace.Run}
	if trace.Origin != nil {
		runs = slices.Insert(runs, 0, *trace.Origin)
	}
	if !system.Scope.All() {
		start, err := before.Start(system.Scope.Start)
		if err != nil || !start.Equal(runs[0].Configs[0]) {
			return "the start has changed"
		}
	}
	for _, run := range runs {
		if cause := firstNewMove(before, system.Model, run); cause != "" {
			return cause
		}
	}
	if cause := firstLostMove(before, trace); cause != "" {
		return cause
	}
	return "a run that was possible before is now judged differently"
}

// firstNewMove describes the first move of a run that the old model cannot make, or returns "".
func firstNewMove(before *protocol.Instance, after *protocol.Model, run protocol.Run) string {
	for i, step := range run.Steps {
		evaluator := before.At(run.Configs[i])
		for _, fired := range step {
			rule := after.Rules[fired.Rule]
			moves, _ := evaluator.Moves(fired.Node) // with a model error, it has no move
			at := slices.IndexFunc(moves, func(move protocol.Move) bool { return before.Model.Rules[move.Rule] == rule })
			if at < 0 {
				return fmt.Sprintf("rule %s fires where it was not enabled", rule)
			}
			if !slices.Equal(moves[at].To, run.Configs[i+1][fired.Node]) {
				return fmt.Sprintf("rule %s has another effect", rule)
			}
		}
	}
	return ""
}

// firstLostMove describes a move that the old model has where a trace ends for want of one, or returns "".
func firstLostMove(before *protocol.Instance, trace *counterexamples.Trace) string {
	var configs []protocol.Config
	switch trace.Kind {
	case protocol.DeadlockKind:
		configs = trace.Configs[len(trace.Steps):]
	case protocol.LassoKind:
		configs = trace.Configs[trace.Loop:]
	case protocol.BoundKind:
		configs = trace.Configs
	}
	after := trace.System.Instance
	for _, config := range configs {
		oldMoves, _ := before.At(config).AllMoves()
		newMoves, _ := after.At(config).AllMoves()
		for _, old := range oldMoves {
			rule := before.Model.Rules[old.Rule]
			isKept := func(move protocol.Move) bool { return move.Node == old.Node && after.Model.Rules[move.Rule] == rule }
			if !slices.ContainsFunc(newMoves, isKept) {
				return fmt.Sprintf("rule %s is no longer enabled where it was", rule)
			}
		}
	}
	return ""
}
