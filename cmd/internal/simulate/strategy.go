package simulate

import (
	"cmp"
	"slices"

	"cleck/protocol"
)

// Strategy is how a run picks among the steps that its scheduler allows.
type Strategy string

// The strategies. The last two are adversaries: they end every round within 2n steps, so they are fair to nodes.
const (
	Random Strategy = "random" // any step; fair with probability 1
	Lazy   Strategy = "lazy"   // moves only the nodes that the round waits for, so that a round does little
	Starve Strategy = "starve" // moves the others first, for up to n steps a round
)

// Strategies names them all.
var Strategies = []string{string(Random), string(Lazy), string(Starve)}

// attempts is how many steps an adversary draws in search of one that leaves the target false.
const attempts = 4

// choose sets the next step. Some node must be enabled.
func (r *runner) choose() {
	if r.strategy == Random {
		r.drawAny()
		return
	}
	for range attempts - 1 {
		if r.drawHostile(); !r.wouldSatisfy(r.step) {
			return
		}
	}
	r.drawHostile()
}

func (r *runner) drawAny() {
	r.step = r.step[:0]
	if r.system.Scheduler == protocol.Central {
		r.add(r.members[r.random.IntN(r.enabled())])
	}
	for len(r.step) == 0 {
		var coins uint64
		for i, node := range r.members[:r.enabled()] {
			if i%64 == 0 {
				coins = r.random.Uint64()
			}
			if coins>>(i%64)&1 == 1 || r.system.Scheduler == protocol.Synchronous {
				r.add(node)
			}
		}
	}
}

func (r *runner) drawHostile() {
	if r.system.Scheduler == protocol.Synchronous {
		r.drawAny()
		return
	}
	from, to := 0, r.owed
	if r.strategy == Starve && r.enabled() > r.owed && r.spent.Steps-r.roundStart < int64(len(r.members)) {
		from, to = r.owed, r.enabled()
	}
	// Only neighbours can tell moving together from moving in turn, so a step is an arc of the ring.
	r.step = r.step[:0]
	for node := r.members[from+r.random.IntN(to-from)]; ; {
		r.add(node)
		node = r.system.Ring.Right(node)
		if at := r.position[node]; r.system.Scheduler == protocol.Central || at < from || at >= to || len(r.step) == to-from || r.random.IntN(2) == 0 {
			return
		}
	}
}

// add puts one of a node's moves in the step. Under rule fairness, in every other round, an adversary must take the
// rule that has rested longest: one that stays enabled then fires within twice as many rounds as there are rules.
func (r *runner) add(node int) {
	rules := r.enabledRules[node]
	rule := rules[0]
	switch {
	case len(rules) == 1:
	case r.strategy != Random && r.system.Fairness == protocol.RuleFairness && r.completed%2 == 1:
		rule = slices.MinFunc(rules, func(a, b int) int {
			return cmp.Compare(r.lastFired[r.ruleSlot(node, a)], r.lastFired[r.ruleSlot(node, b)])
		})
	default:
		rule = rules[r.random.IntN(len(rules))]
	}
	r.step = append(r.step, protocol.Activation{Node: node, Rule: rule})
}

func (r *runner) ruleSlot(node, rule int) int { return node*len(r.system.Model.Rules) + rule }
