package explain

import (
	"strings"

	"cleck/protocol"
)

// Run is a run in words, apart from any claim. It words a step only when asked, so a long run takes no more memory.
type Run struct {
	Instance *protocol.Instance
	Configs  []protocol.Config
	// Origin leads to the configuration in which the Faults struck, where the scope has faults.
	Origin *Run
	Faults []Event

	steps []protocol.Step
}

// Event is what happened to one node: a move, or a fault.
type Event struct {
	Node    int
	IsFault bool
	Name    string  // that of the rule, or "fault"
	Changes string  // "x: 0→1, up: true→false"
	Why     Summary // why the rule was enabled
}

// NewRun puts a well-formed run into words. Its last configuration may be a model error.
func NewRun(in *protocol.Instance, run protocol.Run) *Run {
	r := &Run{Instance: in, Configs: run.Configs, steps: run.Steps}
	if run.Origin == nil {
		return r
	}
	r.Origin = NewRun(in, *run.Origin)
	beforeFaults := run.Origin.Configs[len(run.Origin.Steps)]
	for node := range run.Configs[0] {
		if changes := describeChanges(in, beforeFaults, run.Configs[0], node); changes != "" {
			r.Faults = append(r.Faults, Event{Node: node, IsFault: true, Name: "fault", Changes: changes})
		}
	}
	return r
}

// Last is the number of the last configuration, which is also the number of steps.
func (r *Run) Last() int {
	return len(r.steps)
}

// EventsInto gives what led to a configuration: a step, or for the first one the faults.
func (r *Run) EventsInto(config int) []Event {
	if config == 0 {
		return r.Faults
	}
	return describeStep(r.Instance, r.Configs[config-1], r.steps[config-1], r.Configs[config])
}

// Value writes a variable of a configuration.
func (r *Run) Value(config protocol.Config, node, variable int) string {
	return formatValue(r.Instance, config, protocol.Read{Node: node, Variable: variable})
}

func describeStep(in *protocol.Instance, before protocol.Config, step protocol.Step, after protocol.Config) []Event {
	evaluator := in.At(before)
	var moves []Event
	for _, activation := range step {
		move := Event{
			Node:    activation.Node,
			Name:    in.Model.Rules[activation.Rule],
			Changes: describeChanges(in, before, after, activation.Node),
		}
		if move.Changes == "" {
			move.Changes = "changes nothing"
		}
		// A run that nobody has replayed may have a guard that is a model error. Its move goes without a reason.
		if reason, err := evaluator.WhyGuard(activation); err == nil {
			move.Why = Summarize(in, before, reason)
		}
		moves = append(moves, move)
	}
	return moves
}

// describeChanges lists the variables of a node that differ between two configurations.
func describeChanges(in *protocol.Instance, before, after protocol.Config, node int) string {
	var changes []string
	for variable, name := range in.Model.Variables {
		if before[node][variable] == after[node][variable] {
			continue
		}
		at := protocol.Read{Node: node, Variable: variable}
		changes = append(changes, name+": "+formatValue(in, before, at)+"→"+formatValue(in, after, at))
	}
	return strings.Join(changes, ", ")
}
