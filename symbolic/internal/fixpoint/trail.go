package fixpoint

import (
	"slices"

	"cleck/internal/logic/bdd"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// trail is a run that is being found from its end, through the layers of a search.
type trail struct {
	*relation
	configs []protocol.Config // last first
	steps   []protocol.Step   // last first
	here    bdd.Set           // the configuration that it has come back to
	mayOwe  map[int]bool      // the flags that may still be set here
}

func (r *relation) trailFrom(ends bdd.Set) *trail {
	config, _ := r.pick(ends)
	return &trail{relation: r, configs: []protocol.Config{config}, here: r.only(current, config)}
}

func (t *trail) run() protocol.Run {
	slices.Reverse(t.configs)
	slices.Reverse(t.steps)
	return protocol.Run{Configs: t.configs, Steps: t.steps}
}

// choices is what a node may have done in the last step, each as the set of points where it could have.
type choices struct {
	stays bdd.Set
	rules []bdd.Set
}

// choicesOf leaves out whatever would keep a duty owed that may not be.
func (t *trail) choicesOf(node int, target bdd.Set, duties []circuit.FairnessConstraint) choices {
	p := t.part(node)
	c := choices{stays: p.stays.Product(target, t.dropPrimed)}
	for _, rule := range p.rules {
		c.rules = append(c.rules, rule.Product(target, t.dropPrimed))
	}
	for _, duty := range duties {
		if duty.Node != node || !t.cannotOwe(duty) {
			continue
		}
		notOwed := t.Literal(t.flag(duty), false)
		c.stays = c.stays.And(notOwed)
		for rule := range c.rules {
			if !slices.Contains(duty.Rules, rule) {
				c.rules[rule] = c.rules[rule].And(notOwed)
			}
		}
	}
	return c
}

// stepBack moves the trail to a predecessor in a layer, if there is one. The layer has flags for the duties.
func (t *trail) stepBack(layer bdd.Set, duties []circuit.FairnessConstraint) bool {
	target, all := t.only(primed, t.configs[len(t.configs)-1]), make([]choices, t.Nodes())
	idle, moved := layer, t.none
	for node := range all {
		all[node] = t.choicesOf(node, target, duties)
		movers := idle
		if t.Scheduler != protocol.Central {
			movers = idle.Or(moved)
		}
		idle, moved = idle.And(all[node].stays), moved.And(all[node].stays)
		for _, rule := range all[node].rules {
			moved = moved.Or(movers.And(rule))
		}
	}
	if moved.Empty() {
		return false
	}
	config, point := t.pick(moved)
	t.here, t.mayOwe = t.only(current, config), map[int]bool{}
	for _, duty := range duties {
		t.mayOwe[t.flag(duty)], point = t.lowest(point, t.flag(duty))
	}
	t.configs, t.steps = append(t.configs, config), append(t.steps, leastStep(point, all))
	return true
}

func (t *trail) mustStepBack(layer bdd.Set, duties []circuit.FairnessConstraint) {
	if !t.stepBack(layer, duties) {
		panic("fixpoint: a layer of a search has no predecessor in the one before")
	}
}

// leastStep moves the nodes that cannot stay at a point or, if all can, the first that can move.
func leastStep(point bdd.Set, all []choices) protocol.Step {
	var needed, possible protocol.Step
	for node, c := range all {
		activation := protocol.Activation{Node: node, Rule: slices.IndexFunc(c.rules, point.Meets)}
		if !point.Meets(c.stays) {
			needed = append(needed, activation)
		} else if activation.Rule >= 0 {
			possible = append(possible, activation)
		}
	}
	if needed == nil {
		return possible[:1]
	}
	return needed
}

// mayOweAll reports whether the trail can afford to owe every duty that is enabled where it is.
func (t *trail) mayOweAll(l *ledger) bool {
	return !slices.ContainsFunc(l.duties, t.cannotOwe)
}

func (t *trail) cannotOwe(duty circuit.FairnessConstraint) bool {
	return !t.mayOwe[t.flag(duty)] && t.here.Meets(t.enabled(duty))
}
