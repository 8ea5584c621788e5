package simulate

import (
	"fmt"
	"slices"

	"cleck/protocol"
	"cleck/protocol/ir"
)

// compiled is what the runs on one ring share. The target has a circuit of its own, so that a step can be tried on it.
type compiled struct {
	target                     *protocol.Condition
	goal                       ir.Condition
	sizes                      []int
	rules                      [][]ir.Move
	faults                     []ir.Ref
	ruleCircuit, targetCircuit *circuit
}

func compile(in *protocol.Instance, target *protocol.Condition) (*compiled, error) {
	p, err := in.Lower(target)
	if err != nil {
		return nil, fmt.Errorf("with the target %s: %w", target.Text, err)
	}
	roots, goal := slices.Clone(p.Faults), p.Conditions[0]
	for _, m := range slices.Concat(p.Moves...) {
		roots = append(append(roots, m.Guard), m.Next...)
	}
	return &compiled{target, goal, p.Sizes, p.Moves, p.Faults, newCircuit(p, roots...), newCircuit(p, goal.Value, goal.Fault)}, nil
}

// ring is a configuration with its enabled rules, its target and its count of rounds, all kept current at a cost that
// depends on the nodes that move, and not on the size of the ring.
type ring struct {
	*compiled
	roster
	ruleValues, targetValues *monitor

	enabledRules [][]int // by node
	faultyRule   bool

	spent      Effort // its Rounds are those begun
	completed  int64  // rounds
	roundStart int64  // in steps
}

func newRing(c *compiled) *ring {
	return &ring{compiled: c, ruleValues: newMonitor(c.ruleCircuit), targetValues: newMonitor(c.targetCircuit), enabledRules: make([][]int, len(c.rules))}
}

func (r *ring) satisfied() bool { return r.targetValues.isTrue(r.goal.Value) }

// faulty reports a model error in this configuration.
func (r *ring) faulty() bool { return r.faultyRule || r.targetValues.isTrue(r.goal.Fault) }

func (r *ring) config() protocol.Config {
	return slices.Collect(slices.Chunk(slices.Clone(r.ruleValues.digits), len(r.sizes)))
}

// load starts counting afresh, from a configuration.
func (r *ring) load(config protocol.Config) {
	for slot, digit := range slices.Concat(config...) {
		r.ruleValues.set(slot, digit)
		r.targetValues.set(slot, digit)
	}
	r.ruleValues.update()
	r.targetValues.update()
	r.roster, r.spent, r.completed, r.roundStart = newRoster(len(config)), Effort{}, 0, 0
	for node := range config {
		r.refresh(node)
	}
	r.startRound()
}

// show has a monitor see the configuration after a step.
func (r *ring) show(step protocol.Step, m *monitor) {
	for _, a := range step {
		for variable, next := range r.rules[a.Node][a.Rule].Next {
			m.set(a.Node*len(r.sizes)+variable, int(r.ruleValues.value(next)))
		}
	}
	m.update()
}

// wouldSatisfy tries a step on the target alone. The target's value is stale until the next step is taken.
func (r *ring) wouldSatisfy(step protocol.Step) bool {
	r.show(step, r.targetValues)
	for _, a := range step {
		for slot := a.Node * len(r.sizes); slot < (a.Node+1)*len(r.sizes); slot++ {
			r.targetValues.set(slot, r.ruleValues.digits[slot])
		}
	}
	return r.satisfied()
}

func (r *ring) take(step protocol.Step) {
	r.show(step, r.targetValues)
	r.show(step, r.ruleValues)
	n := len(r.rules)
	for _, a := range step {
		r.release(a.Node)
		r.refresh((a.Node + n - 1) % n)
		r.refresh(a.Node)
		r.refresh((a.Node + 1) % n)
	}
	r.spent = Effort{Rounds: r.completed + 1, Steps: r.spent.Steps + 1, Moves: r.spent.Moves + int64(len(step))}
	if r.owed == 0 {
		r.completed, r.roundStart = r.completed+1, r.spent.Steps
		r.startRound()
	}
}

func (r *ring) refresh(node int) {
	enabled := r.enabledRules[node][:0]
	for rule := range r.rules[node] {
		if r.ruleValues.isTrue(r.rules[node][rule].Guard) {
			enabled = append(enabled, rule)
		}
	}
	r.enabledRules[node], r.faultyRule = enabled, r.faultyRule || r.ruleValues.isTrue(r.faults[node])
	r.setEnabled(node, len(enabled) > 0)
}
