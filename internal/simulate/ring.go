package simulate

import (
	"slices"

	"cleck/protocol"
	"cleck/protocol/ir"
)

// move is an enabled rule, and the state that it leads to.
type move struct {
	node, rule int32
	to         state
}

// ring is a configuration with its enabled moves, its target and its count of rounds, all kept current at a cost that
// depends on the nodes that move, and not on the size of the ring.
type ring struct {
	*compiled
	roster
	machine *ir.Machine
	monitor *monitor
	views   *viewCache

	states []state
	moves  [][]move
	faulty bool // some rule is a model error here

	spent      Effort // its Rounds are those begun
	completed  int64  // rounds
	roundStart int64  // in steps

	stale   []int
	isStale []bool
	digits  []int
}

func newRing(program *compiled) *ring {
	n, machine := len(program.Moves), ir.NewMachine(program.Program)
	return &ring{
		compiled: program, machine: machine, monitor: newMonitor(program.circuit, machine), views: newViewCache(n, len(program.Sizes)),
		states: make([]state, n), moves: make([][]move, n), isStale: make([]bool, n), digits: make([]int, len(program.Sizes)),
	}
}

func (r *ring) left(node int) int {
	if node == 0 {
		return len(r.states) - 1
	}
	return node - 1
}

func (r *ring) right(node int) int {
	if node == len(r.states)-1 {
		return 0
	}
	return node + 1
}

func (r *ring) digitsAt(node int) []int { return r.machine.Digits[r.Slot(node, 0):r.Slot(node+1, 0)] }

func (r *ring) config() protocol.Config {
	config := make(protocol.Config, len(r.states))
	for node := range config {
		config[node] = slices.Clone(r.digitsAt(node))
	}
	return config
}

// load starts counting afresh, from a configuration.
func (r *ring) load(config protocol.Config) {
	for node, digits := range config {
		copy(r.digitsAt(node), digits)
	}
	r.roster, r.spent, r.completed, r.roundStart = newRoster(len(config)), Effort{}, 0, 0
	r.machine.Reset()
	r.monitor.evaluateAll()
	r.renumber()
	r.startRound()
}

// renumber empties the cache, and finds every node's state and moves again.
func (r *ring) renumber() {
	r.views.reset()
	for node := range r.states {
		r.states[node] = r.views.intern(r.digitsAt(node))
	}
	for node := range r.states {
		r.refresh(node)
	}
}

// write changes the digits that the machine and the monitor see.
func (r *ring) write(node int, to state) {
	first, digits := r.Slot(node, 0), r.machine.Digits
	for variable, digit := range r.views.digitsOf(to) {
		if digits[first+variable] != digit {
			digits[first+variable] = digit
			r.monitor.touch(first + variable)
		}
	}
}

func (r *ring) writeStep(step []move) {
	for _, m := range step {
		r.write(int(m.node), m.to)
	}
	r.machine.Reset()
	r.monitor.update()
}

// wouldSatisfy tries a step on the target alone, and takes it back.
func (r *ring) wouldSatisfy(step []move) bool {
	r.writeStep(step)
	satisfied := r.monitor.satisfied()
	for _, m := range step {
		r.write(int(m.node), r.states[m.node])
	}
	return satisfied // the monitor catches up with the next step
}

func (r *ring) take(step []move) {
	r.writeStep(step)
	for _, m := range step {
		node := int(m.node)
		r.release(node)
		r.states[node] = m.to
		for _, near := range [...]int{r.left(node), node, r.right(node)} {
			if !r.isStale[near] {
				r.isStale[near], r.stale = true, append(r.stale, near)
			}
		}
	}
	for _, node := range r.stale {
		r.isStale[node] = false
		r.refresh(node)
	}
	r.stale = r.stale[:0]
	r.spent = Effort{Rounds: r.completed + 1, Steps: r.spent.Steps + 1, Moves: r.spent.Moves + int64(len(step))}
	if r.owed == 0 {
		r.completed, r.roundStart = r.completed+1, r.spent.Steps
		r.startRound()
	}
	if r.views.full() {
		r.renumber()
	}
}

func (r *ring) refresh(node int) {
	seen := view{int32(node), r.states[r.left(node)], r.states[node], r.states[r.right(node)]}
	moves, known := r.views.recall(seen, r.moves[node][:0])
	if !known {
		moves = r.evaluate(node, moves)
		r.views.remember(seen, moves)
	}
	r.moves[node] = moves
	r.setEnabled(node, len(moves) > 0)
}

func (r *ring) evaluate(node int, moves []move) []move {
	if r.machine.Holds(r.Faults[node]) {
		r.faulty = true
		return moves
	}
	for rule, m := range r.Moves[node] {
		if r.machine.Holds(m.Guard) {
			for variable, next := range m.Next {
				r.digits[variable] = int(r.machine.Value(next))
			}
			moves = append(moves, move{int32(node), int32(rule), r.views.intern(r.digits)})
		}
	}
	return moves
}
