package replay

import (
	"cmp"
	"slices"

	"cleck/protocol"
)

// CheckWellFormed checks that every number in a run, and in its origin, names a node, a rule or a value.
func CheckWellFormed(in *protocol.Instance, run protocol.Run) *Flaw {
	if run.Origin != nil {
		if flaw := CheckWellFormed(in, *run.Origin); flaw != nil {
			return flaw.inOrigin()
		}
	}
	if len(run.Configs) != len(run.Steps)+1 {
		return flawf("%d steps need %d configurations, not %d", len(run.Steps), len(run.Steps)+1, len(run.Configs))
	}
	for i, config := range run.Configs {
		if !isConfiguration(in, config) {
			return flawAt(i, "configuration %d is not one of this ring", i)
		}
		if i == 0 {
			continue
		}
		for _, activation := range run.Steps[i-1] {
			if activation.Node < 0 || activation.Node >= in.Ring.Size() {
				return flawAt(i, "there is no node %d: the nodes are 0 to %d", activation.Node, in.Ring.Size()-1)
			}
			if activation.Rule < 0 || activation.Rule >= len(in.Model.Rules) {
				return flawAt(i, "there is no rule number %d", activation.Rule)
			}
		}
	}
	return nil
}

// isConfiguration reports whether each variable of each node has a value from its domain.
func isConfiguration(in *protocol.Instance, config protocol.Config) bool {
	if len(config) != in.Ring.Size() {
		return false
	}
	for _, digits := range config {
		if len(digits) != len(in.Domains) {
			return false
		}
		for variable, digit := range digits {
			if digit < 0 || digit >= in.Domains[variable].Size() {
				return false
			}
		}
	}
	return true
}

// CheckPath checks, with the reference evaluator, that a run is well formed, that it starts where the scope does, and
// that the scheduler may take each of its steps.
func CheckPath(system protocol.System, run protocol.Run) *Flaw {
	_, flaw := checkPath(Reference(system.Instance), system, run)
	return flaw
}

// checkPath also returns the enabled moves of each configuration.
func checkPath(evaluator Evaluator, system protocol.System, run protocol.Run) ([][]protocol.Move, *Flaw) {
	if flaw := CheckWellFormed(system.Instance, run); flaw != nil {
		return nil, flaw
	}
	if err := system.Validate(); err != nil {
		return nil, flawf("%v", err)
	}
	if flaw := checkStart(evaluator, system, run); flaw != nil {
		return nil, flaw
	}
	return checkSteps(evaluator, system, run)
}

// checkStart checks that a run starts where the traces of the scope do.
func checkStart(evaluator Evaluator, system protocol.System, run protocol.Run) *Flaw {
	scope := system.Scope
	switch {
	case scope.Faults == 0 && run.Origin != nil:
		return flawf("the trace has an origin, but scope %s has no faults", scope)
	case scope.All():
		return nil
	case scope.Faults == 0:
		return checkNamedStart(system, run.Configs[0])
	default:
		return checkCorruptedStart(evaluator, system, run)
	}
}

// checkNamedStart checks that a configuration is the start that the scope names.
func checkNamedStart(system protocol.System, config protocol.Config) *Flaw {
	start, err := system.Start(system.Scope.Start)
	if err != nil {
		return flawf("%v", err)
	}
	if !config.Equal(start) {
		difference := firstDifference(system.Instance, config, start)
		return flawf("configuration 0 is not the start %q: %s", system.Scope.Start, difference)
	}
	return nil
}

// checkCorruptedStart checks the start of a run in scope NAME+faults:K. Its origin is a path from the start NAME, and
// its first configuration differs from the end of that path in at most K variables.
func checkCorruptedStart(evaluator Evaluator, system protocol.System, run protocol.Run) *Flaw {
	scope := system.Scope
	if run.Origin == nil {
		return flawf("scope %s needs an origin: the path to the configuration that the faults hit", scope)
	}
	if flaw := checkNamedStart(system, run.Origin.Configs[0]); flaw != nil {
		return flaw.inOrigin()
	}
	if _, flaw := checkSteps(evaluator, system, *run.Origin); flaw != nil {
		return flaw.inOrigin()
	}
	if faults := len(Faults(run)); faults > scope.Faults {
		return flawf("configuration 0 differs from the end of the origin in %d variables, more than scope %s allows",
			faults, scope)
	}
	return nil
}

// Faults lists the variables that were corrupted between the origin of a run and its first configuration.
func Faults(run protocol.Run) []protocol.Read {
	if run.Origin == nil {
		return nil
	}
	beforeFaults := run.Origin.Configs[len(run.Origin.Steps)]
	return differences(beforeFaults, run.Configs[0])
}

// differences lists the variables in which two configurations differ.
func differences(a, b protocol.Config) []protocol.Read {
	var places []protocol.Read
	for node := range a {
		for variable := range a[node] {
			if a[node][variable] != b[node][variable] {
				places = append(places, protocol.Read{Node: node, Variable: variable})
			}
		}
	}
	return places
}

// checkSteps checks each step of a run, and returns the enabled moves of each configuration.
func checkSteps(evaluator Evaluator, system protocol.System, run protocol.Run) ([][]protocol.Move, *Flaw) {
	enabled := make([][]protocol.Move, len(run.Configs))
	for i, config := range run.Configs {
		moves, err := evaluator.Enabled(config)
		if err != nil {
			return nil, modelError(i, err)
		}
		enabled[i] = moves
		if i == len(run.Steps) {
			break
		}
		if flaw := checkStep(system, run, i+1, moves); flaw != nil {
			return nil, flaw
		}
	}
	return enabled, nil
}

// checkStep checks the definition of a step: the scheduler picks some enabled nodes, and one enabled rule for each.
// Those nodes take the values that their rules compute from the configuration before, and no other node changes.
func checkStep(system protocol.System, run protocol.Run, number int, enabled []protocol.Move) *Flaw {
	step := run.Steps[number-1]
	if len(step) == 0 {
		return flawAt(number, "no node moves")
	}
	before := run.Configs[number-1]
	successor := slices.Clone(before)
	moved := make([]bool, len(before))
	for _, activation := range step {
		node := activation.Node
		move := FindMove(enabled, activation)
		if move == nil {
			flaw := flawAt(number, "rule %s is not enabled at node %d", system.Model.Rules[activation.Rule], node)
			return flaw.withGuard(activation, before)
		}
		if moved[node] {
			return flawAt(number, "node %d moves twice", node)
		}
		moved[node] = true
		successor[node] = move.To
	}

	switch system.Scheduler {
	case protocol.Distributed: // any non-empty set of enabled nodes
	case protocol.Central:
		if len(step) > 1 {
			return flawAt(number, "%d nodes move, but the central scheduler moves one", len(step))
		}
	case protocol.Synchronous:
		for _, move := range enabled {
			if !moved[move.Node] {
				return flawAt(number, "node %d is enabled and stays, but the synchronous scheduler moves all", move.Node)
			}
		}
	default:
		return flawf("replay does not know the %s scheduler", system.Scheduler)
	}

	if after := run.Configs[number]; !after.Equal(successor) {
		difference := firstDifference(system.Instance, after, successor)
		return flawAt(number, "it does not lead to configuration %d, where %s", number, difference)
	}
	return nil
}

// FindMove returns the move of an activation, or nil if it is not among the enabled ones. Those go by node.
func FindMove(enabled []protocol.Move, activation protocol.Activation) *protocol.Move {
	byNode := func(move protocol.Move, node int) int { return cmp.Compare(move.Node, node) }
	first, _ := slices.BinarySearchFunc(enabled, activation.Node, byNode)
	for i := first; i < len(enabled) && enabled[i].Node == activation.Node; i++ {
		if enabled[i].Activation == activation {
			return &enabled[i]
		}
	}
	return nil
}
