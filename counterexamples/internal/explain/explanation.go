// Package explain says in words why a run is a counterexample, or why it is none, so that every format says the same.
//
// An Explanation exists only for a run that replay has accepted. Replay has then evaluated every guard and the claim's
// predicates in every configuration, so asking the evaluator for their reasons cannot fail.
package explain

import (
	"fmt"
	"slices"

	"cleck/counterexamples/internal/replay"
	"cleck/counterexamples/internal/shrink"
	"cleck/protocol"
)

// Explanation is a true counterexample in words.
type Explanation struct {
	*Run
	System protocol.System
	Claim  *protocol.Claim
	Trace  *protocol.Counterexample

	ModelName string        // safe to print
	Title     string        // "closure fails: closed Legit"
	Setting   string        // the model, ring, scope, scheduler and fairness
	Abstract  string        // how long the run is, and how it violates the claim
	Fairness  *LoopFairness // nil unless the run is a lasso

	evidence *replay.Evidence
}

// Frame is what there is to say about one configuration of a counterexample.
type Frame struct {
	Config  protocol.Config
	Events  []Event // that led to it
	Enabled []protocol.Move
	Facts   []Fact
	Note    string // such as "round 1 is complete"
}

// Fact is the value of the claim's P or Q in a configuration.
type Fact struct {
	Condition *protocol.Condition
	Why       Summary
	Violating bool // this value is part of the violation
	Essential bool // the violation cannot be told without it
}

// New replays a run, and explains it if it is a counterexample. Otherwise it returns the first flaw.
func New(system protocol.System, claim *protocol.Claim, c *protocol.Counterexample) (*Explanation, *replay.Flaw) {
	evidence, flaw := replay.Check(system, claim, c)
	if flaw != nil {
		return nil, flaw
	}
	e := &Explanation{
		Run:       NewRun(system.Instance, c.Run),
		System:    system,
		Claim:     claim,
		Trace:     c,
		ModelName: printable(system.Model.Name),
		Title:     printable(claim.Name + " fails: " + claim.Statement),
		evidence:  evidence,
	}
	e.Setting = e.describeSetting()
	e.Abstract = e.describeLength() + " " + e.describeViolation(evidence.Witness)
	if e.IsLasso() {
		e.Fairness = e.describeFairness(evidence.Fairness)
	}
	return e, nil
}

// Frame words one configuration.
func (e *Explanation) Frame(config int) Frame {
	return Frame{
		Config:  e.Configs[config],
		Events:  e.EventsInto(config),
		Enabled: e.evidence.Enabled[config],
		Facts:   e.facts(config),
		Note:    e.note(config),
	}
}

func (e *Explanation) note(config int) string {
	round, endsRound := slices.BinarySearch(e.evidence.RoundEnds, config)
	switch {
	case endsRound:
		return fmt.Sprintf("round %d is complete", round+1)
	case e.IsLasso() && config == e.Trace.Loop:
		return "the loop starts here"
	case e.IsLasso() && config == e.Last():
		return fmt.Sprint("back at configuration ", e.Trace.Loop)
	case e.Trace.Kind == protocol.DeadlockKind && config == e.Last():
		return "deadlock"
	}
	return ""
}

// IsLasso reports whether the run ends in a loop.
func (e *Explanation) IsLasso() bool {
	return e.Trace.Kind == protocol.LassoKind
}

// InLoop reports whether a configuration lies on the loop.
func (e *Explanation) InLoop(config int) bool {
	return e.IsLasso() && config >= e.Trace.Loop
}

// IrrelevantValues searches for the values of the first configuration that play no part. It may take a second.
func (e *Explanation) IrrelevantValues() map[protocol.Read]bool {
	return shrink.IrrelevantValues(e.System, e.Claim, e.Trace)
}

// facts explains the claim's predicates in one configuration.
func (e *Explanation) facts(config int) []Fact {
	values := e.Configs[config]
	evaluator := e.Instance.At(values)
	var facts []Fact
	for _, fact := range e.classifyPredicates(config) {
		if isTriviallyTrue(fact.Condition) {
			continue
		}
		reason, _ := evaluator.Why(fact.Condition) // replay has evaluated it
		fact.Why = Summarize(e.Instance, values, reason)
		facts = append(facts, fact)
	}
	return facts
}

// classifyPredicates says what part each of the claim's predicates has in the violation, in one configuration.
func (e *Explanation) classifyPredicates(config int) []Fact {
	evidence := e.evidence
	isWitness := config == evidence.Witness
	inLoop := e.InLoop(config)
	if e.Claim.Q != nil {
		awaitsQ := config >= evidence.Witness || inLoop
		return []Fact{
			{Condition: e.Claim.P, Violating: false, Essential: isWitness},
			{Condition: e.Claim.Q, Violating: awaitsQ, Essential: awaitsQ},
		}
	}
	violating := isWitness || (inLoop && !evidence.P[config])
	aboutToLeaveP := e.Claim.Form == protocol.Closed && config == evidence.Witness-1
	return []Fact{{Condition: e.Claim.P, Violating: violating, Essential: violating || inLoop || aboutToLeaveP}}
}

func isTriviallyTrue(condition *protocol.Condition) bool {
	return condition.Text == "true"
}

// WhyDisabled says what stops a rule in the last configuration, a deadlock, with a line for each group of nodes.
func (e *Explanation) WhyDisabled(rule int) []string {
	config := e.Configs[e.Last()]
	evaluator := e.Instance.At(config)
	s := summarizer{instance: e.Instance, config: config}
	var groups nodeGroups
	for node := range config {
		reason, _ := evaluator.WhyGuard(protocol.Activation{Node: node, Rule: rule}) // replay has evaluated it
		obstacle := s.directSupport(reason)
		if obstacle == "" {
			obstacle = "never enabled there"
		}
		groups.add(obstacle, node)
	}
	return groups.lines()
}

// Flaw says what keeps a run from being a counterexample. Where that is the value of a condition or of a guard, a
// second line says why it has that value.
func Flaw(in *protocol.Instance, flaw *replay.Flaw) string {
	// Replay has evaluated whichever it names.
	var reason *protocol.Reason
	switch {
	case flaw.Condition != nil:
		reason, _ = in.At(flaw.Config).Why(flaw.Condition)
	case flaw.Guard != nil:
		reason, _ = in.At(flaw.Config).WhyGuard(*flaw.Guard)
	default:
		return flaw.Message
	}
	return flaw.Message + "\n  " + Summarize(in, flaw.Config, reason).String()
}
