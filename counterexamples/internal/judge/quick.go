package judge

import (
	"encoding/binary"
	"errors"

	"cleck/protocol"
	"cleck/protocol/ir"
)

// maxViews bounds the memory of the cache of moves, to some tens of megabytes.
const maxViews = 1 << 17

var errFault = errors.New("a rule or a predicate cannot be evaluated")

// Quick returns a Judge for thousands of similar runs. It evaluates the IR, and remembers the moves of each
// neighbourhood. What it accepts still has to be replayed.
func Quick(system protocol.System, claim *protocol.Claim) *Judge {
	j := New(system, claim)
	if program, err := system.Lower(protocol.Conditions([]*protocol.Claim{claim})...); err == nil {
		j.oracle = &lowered{ring: system.Ring, p: claim.P, program: program, machine: ir.NewMachine(program), views: map[string]view{}}
	}
	return j
}

type lowered struct {
	ring    protocol.Ring
	p       *protocol.Condition // the program's first condition; the other is Q
	program *ir.Program
	machine *ir.Machine
	views   map[string]view
	key     []byte
}

type view struct {
	moves []protocol.Move
	fault bool
}

func (l *lowered) load(config protocol.Config) {
	for node, digits := range config {
		copy(l.machine.Digits[l.program.Slot(node, 0):], digits)
	}
	l.machine.Reset()
}

func (l *lowered) holds(config protocol.Config, c *protocol.Condition) (bool, error) {
	condition := l.program.Conditions[0]
	if c != l.p {
		condition = l.program.Conditions[1]
	}
	if l.load(config); l.machine.Holds(condition.Fault) {
		return false, errFault
	}
	return l.machine.Holds(condition.Value), nil
}

func (l *lowered) moves(config protocol.Config) ([]protocol.Move, error) {
	if len(l.views) > maxViews {
		clear(l.views)
	}
	l.load(config)
	moves := make([]protocol.Move, 0, len(config))
	for node := range config {
		l.key = binary.AppendUvarint(l.key[:0], uint64(node))
		for _, seen := range [...]int{l.ring.Left(node), node, l.ring.Right(node)} {
			for _, digit := range config[seen] {
				l.key = binary.AppendUvarint(l.key, uint64(digit))
			}
		}
		v, known := l.views[string(l.key)]
		if !known {
			v = l.evaluate(node)
			l.views[string(l.key)] = v
		}
		if v.fault {
			return nil, errFault
		}
		moves = append(moves, v.moves...)
	}
	return moves, nil
}

func (l *lowered) evaluate(node int) view {
	v := view{fault: l.machine.Holds(l.program.Faults[node])}
	for rule, move := range l.program.Moves[node] {
		if v.fault || !l.machine.Holds(move.Guard) {
			continue
		}
		to := make([]int, len(move.Next))
		for i, next := range move.Next {
			to[i] = int(l.machine.Value(next))
		}
		v.moves = append(v.moves, protocol.Move{Activation: protocol.Activation{Node: node, Rule: rule}, To: to})
	}
	return v
}
