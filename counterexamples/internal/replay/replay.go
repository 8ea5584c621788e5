// Package replay decides whether a run is a counterexample to a claim. Every "fails" rests on it.
//
// It follows docs/semantics.md, a function for each definition. A counterexample is
//
//  1. well formed: its numbers name nodes, rules and values (run.go);
//  2. a path of the system: it starts where the scope does, and the scheduler may take each step (run.go);
//  3. of the kind that it states: a deadlock has no move, and a loop closes and is fair (kind.go, fairness.go);
//  4. a violation of the claim (claim.go).
//
// Check learns what the model means from the reference evaluator alone: this package imports neither the IR nor an
// engine. It accepts any run, however malformed, and reports the first flaw in the order above.
//
// Configurations count from 0 and steps from 1, so step i leads to configuration i.
package replay

import "cleck/protocol"

// Check returns the evidence that a run is a counterexample, or else its first flaw. It has the final word.
func Check(system protocol.System, claim *protocol.Claim, c *protocol.Counterexample) (*Evidence, *Flaw) {
	return check(Reference(system.Instance), system, claim, c)
}

// Screen is Check with another evaluator, for a search among many candidates. It proves nothing: a candidate that
// passes must still pass Check before it is shown as a counterexample.
func Screen(evaluator Evaluator, system protocol.System, claim *protocol.Claim, c *protocol.Counterexample) bool {
	_, flaw := check(evaluator, system, claim, c)
	return flaw == nil
}

// Evidence is what replay found in a true counterexample.
type Evidence struct {
	Enabled [][]protocol.Move // by configuration
	P, Q    []bool            // by configuration; Q is nil unless the claim has a leadsto
	// Witness is the configuration that the violation turns on. For a leadsto, P holds there and the wait for Q
	// begins. For any other claim, P is false there.
	Witness int
	// RoundEnds lists the steps that complete a round, counted from Witness, where a bound in rounds has run out.
	RoundEnds []int
	// Fairness says how the loop of a lasso meets each of its fairness constraints.
	Fairness []MetConstraint
}

// replayer is the state of one check. Each stage relies on those before it, and adds to the evidence.
type replayer struct {
	system   protocol.System
	claim    *protocol.Claim
	trace    *protocol.Counterexample
	last     int // the last configuration, which is also the number of steps
	evidence Evidence
}

func check(
	evaluator Evaluator, system protocol.System, claim *protocol.Claim, c *protocol.Counterexample,
) (*Evidence, *Flaw) {
	enabled, flaw := checkPath(evaluator, system, c.Run)
	if flaw != nil {
		return nil, flaw
	}
	r := &replayer{system: system, claim: claim, trace: c, last: len(c.Steps), evidence: Evidence{Enabled: enabled}}
	if flaw := r.checkKind(); flaw != nil {
		return nil, flaw
	}
	if flaw := r.evaluatePredicates(evaluator); flaw != nil {
		return nil, flaw
	}
	if flaw := r.checkViolation(); flaw != nil {
		return nil, flaw
	}
	return &r.evidence, nil
}

// Evaluator gives a model its meaning in one configuration. An error is a model error.
type Evaluator interface {
	// Enabled lists the enabled moves, by node and then by rule.
	Enabled(protocol.Config) ([]protocol.Move, error)
	// Holds evaluates the claim's P or Q.
	Holds(protocol.Config, *protocol.Condition) (bool, error)
}

// Reference returns the reference evaluator, which walks the model's typed tree.
func Reference(in *protocol.Instance) Evaluator {
	return reference{in}
}

type reference struct{ instance *protocol.Instance }

func (r reference) Enabled(config protocol.Config) ([]protocol.Move, error) {
	return r.instance.At(config).AllMoves()
}

func (r reference) Holds(config protocol.Config, condition *protocol.Condition) (bool, error) {
	return r.instance.At(config).Holds(condition)
}
