// Package protocol reads .ring models and gives them their meaning.
//
// [Load] returns a checked [Model], and [Model.On] puts it on a [Ring]. The result, an [Instance], can be run in two
// ways. [Instance.At] returns the [Evaluator] of one configuration, which is the reference semantics.
// [Instance.Lower] makes the IR that every engine and export starts from.
//
// A [System] adds the scope, scheduler and fairness against which a [Claim] is judged, and an [Outcome] is what an
// engine finds. To check claims, pass a System to package invariants.
//
// Variables, rules and nodes are known by number: the index in [Model.Variables], [Model.Rules] and [Ring.IDs].
// A value is known by its digit, which is its number in the variable's [Domain].
//
// Models and Instances never change, so goroutines may share them.
//
// # Stages
//
// The work is done by the packages under protocol/internal:
//
//	text ─ syntax ─ typecheck ─ typed ─┬─ eval
//	                                   └─ lower ─ ir
//
// The evaluator and the lowering share only the typed tree, with the constants that the ring gives it.
// Each is therefore a check on the other. Package lint reads the typed tree too, for [Model.Warnings].
package protocol
