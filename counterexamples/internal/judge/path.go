package judge

import (
	"fmt"
	"slices"

	"cleck/protocol"
)

// Shape checks that every number in a run, and in its origin, names a node, a rule or a value.
func (j *Judge) Shape(run protocol.Run) *Flaw {
	if run.Origin != nil {
		if flaw := j.Shape(*run.Origin); flaw != nil {
			return inOrigin(flaw)
		}
	}
	if len(run.Configs) != len(run.Steps)+1 {
		return flawf(0, "%d steps need %d configurations, not %d", len(run.Steps), len(run.Steps)+1, len(run.Configs))
	}
	n := j.system.Ring.Size()
	inside := func(digit int, d *protocol.Domain) bool { return 0 <= digit && digit < d.Size() }
	malformed := func(digits []int) bool { return !slices.EqualFunc(digits, j.system.Domains, inside) }
	for i, config := range run.Configs {
		if len(config) != n || slices.ContainsFunc(config, malformed) {
			return flawf(i, "configuration %d is not one of this ring", i)
		}
		if i == 0 {
			continue
		}
		for _, a := range run.Steps[i-1] {
			if a.Node < 0 || a.Node >= n {
				return flawf(i, "there is no node %d: the nodes are 0 to %d", a.Node, n-1)
			}
			if a.Rule < 0 || a.Rule >= len(j.system.Model.Rules) {
				return flawf(i, "there is no rule number %d", a.Rule)
			}
		}
	}
	return nil
}

func inOrigin(flaw *Flaw) *Flaw {
	where := "origin: "
	if flaw.Step > 0 {
		where += fmt.Sprintf("step %d: ", flaw.Step)
	}
	return &Flaw{reason: where + flaw.reason, detail: flaw.detail}
}

// Path checks that a run starts where the scope does, and that the scheduler may take each of its steps.
func (j *Judge) Path(run protocol.Run) *Flaw {
	_, flaw := j.path(run)
	return flaw
}

func (j *Judge) path(run protocol.Run) ([][]protocol.Move, *Flaw) {
	if flaw := j.Shape(run); flaw != nil {
		return nil, flaw
	}
	if flaw := j.start(run); flaw != nil {
		return nil, flaw
	}
	return j.steps(run)
}

func (j *Judge) start(run protocol.Run) *Flaw {
	scope := j.system.Scope
	if err := j.system.Validate(); err != nil {
		return flawf(0, "%v", err)
	}
	switch {
	case scope.Faults == 0 && run.Origin != nil:
		return flawf(0, "the trace has an origin, but scope %s has no faults", scope)
	case scope.All():
		return nil
	case scope.Faults == 0:
		return j.namedStart(run.Configs[0])
	case run.Origin == nil:
		return flawf(0, "scope %s needs an origin: the path to the configuration that the faults hit", scope)
	}
	flaw := j.namedStart(run.Origin.Configs[0])
	if flaw == nil {
		_, flaw = j.steps(*run.Origin)
	}
	if flaw != nil {
		return inOrigin(flaw)
	}
	if faults := len(Faults(run)); faults > scope.Faults {
		return flawf(0, "configuration 0 differs from the end of the origin in %d variables, more than scope %s allows", faults, scope)
	}
	return nil
}

func (j *Judge) namedStart(config protocol.Config) *Flaw {
	start, _ := j.system.Start(j.system.Scope.Start) // Validate has built it
	if !config.Equal(start) {
		return flawf(0, "configuration 0 is not the start %q: %s", j.system.Scope.Start, j.contrast(config, start))
	}
	return nil
}

// Faults lists the variables that were corrupted between the origin of a run and its first configuration.
func Faults(run protocol.Run) []protocol.Read {
	if run.Origin == nil {
		return nil
	}
	return Differences(run.Origin.Configs[len(run.Origin.Steps)], run.Configs[0])
}

// Differences lists the variables in which two configurations differ.
func Differences(a, b protocol.Config) []protocol.Read {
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

// contrast describes the first difference between two configurations.
func (j *Judge) contrast(found, expected protocol.Config) string {
	at := Differences(found, expected)[0]
	d := j.system.Domains[at.Variable]
	return fmt.Sprintf("node %d has %s=%s, not %s", at.Node, j.system.Model.Variables[at.Variable],
		d.Format(found[at.Node][at.Variable]), d.Format(expected[at.Node][at.Variable]))
}

// steps returns the moves of each configuration.
func (j *Judge) steps(run protocol.Run) ([][]protocol.Move, *Flaw) {
	moves := make([][]protocol.Move, len(run.Configs))
	for i, config := range run.Configs {
		var err error
		if moves[i], err = j.oracle.moves(config); err != nil {
			return nil, modelError(i, err)
		}
		if i < len(run.Steps) {
			if flaw := j.step(i+1, run, moves[i]); flaw != nil {
				return nil, flaw
			}
		}
	}
	return moves, nil
}

func (j *Judge) step(number int, run protocol.Run, moves []protocol.Move) *Flaw {
	before, step, after := run.Configs[number-1], run.Steps[number-1], run.Configs[number]
	if len(step) == 0 {
		return flawf(number, "no node moves")
	}
	next, moved := slices.Clone(before), make([]bool, len(before))
	for _, a := range step {
		move := find(moves, a)
		if move == nil {
			return j.withGuard(flawf(number, "rule %s is not enabled at node %d", j.system.Model.Rules[a.Rule], a.Node), before, a)
		}
		if moved[a.Node] {
			return flawf(number, "node %d moves twice", a.Node)
		}
		next[a.Node], moved[a.Node] = move.To, true
	}
	if j.system.Scheduler == protocol.Central && len(step) > 1 {
		return flawf(number, "%d nodes move, but the central scheduler moves one", len(step))
	}
	for _, move := range moves {
		if j.system.Scheduler == protocol.Synchronous && !moved[move.Node] {
			return flawf(number, "node %d is enabled and stays, but the synchronous scheduler moves all", move.Node)
		}
	}
	if !after.Equal(next) {
		return flawf(number, "it does not lead to configuration %d, where %s", number, j.contrast(after, next))
	}
	return nil
}
