package step

import (
	"fmt"
	"slices"

	"cleck/encode"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// maxSteps bounds the successors of one configuration, which are all held at once.
const maxSteps = 1 << 22

// ErrTooManySteps means that the scheduler has too many choices to list.
var ErrTooManySteps = fmt.Errorf("a configuration has more than %d steps", maxSteps)

// Stepper looks at one configuration at a time, for one goroutine.
// It lists steps in a fixed order, and what it returns is valid until its next call of the same method.
type Stepper struct {
	*Views
	width   int
	machine *ir.Machine
	memo    labelMemo

	key     encode.Key
	codes   []uint64
	views   []*view
	enabled []int // nodes
	steps   int
	faulty  bool

	successors, masks []uint64
	changes           [][]uint64
	digits            []int
	text              []byte
}

// NewStepper returns a Stepper with nothing loaded.
func (v *Views) NewStepper() *Stepper {
	n := len(v.nodes)
	return &Stepper{
		Views: v, width: v.codec.Words(), machine: ir.NewMachine(v.program), key: make(encode.Key, v.codec.Words()),
		codes: make([]uint64, n), views: make([]*view, n), digits: make([]int, len(v.program.Sizes)),
	}
}

// Load makes a key the current configuration.
func (s *Stepper) Load(key encode.Key) error {
	copy(s.key, key)
	codes := s.codes
	s.codec.Codes(key, codes)
	enabled, faulty := s.enabled[:0], false
	sum, some, all := 0, 1, 1
	left := codes[len(codes)-1]
	for node, own := range codes {
		right := codes[0]
		if node+1 < len(codes) {
			right = codes[node+1]
		}
		v := s.views[node]
		if v == nil || (v.left^left)|(v.own^own)|(v.right^right) != 0 {
			if v, _ = probe(*s.nodes[node].slots.Load(), left, own, right); v == nil {
				v = s.evaluate(node, left, own, right)
			}
			s.views[node] = v
		}
		if moves := len(v.rules); moves > 0 {
			enabled = append(enabled, node)
			sum, some, all = sum+moves, min(some*(moves+1), 2*maxSteps), min(all*moves, 2*maxSteps)
		}
		faulty, left = faulty || v.faulty, own
	}
	s.enabled, s.faulty = enabled, faulty
	switch scheduler := s.system.Scheduler; {
	case scheduler == protocol.Distributed || sum == 0:
		s.steps = some - 1
	case scheduler == protocol.Central:
		s.steps = sum
	default:
		s.steps = all
	}
	if s.steps > maxSteps {
		return ErrTooManySteps
	}
	return nil
}

// Faulty reports whether a rule is a model error here. The steps are then meaningless.
func (s *Stepper) Faulty() bool { return s.faulty }

// Steps is the number of choices that the scheduler has; 0 is a deadlock.
func (s *Stepper) Steps() int { return s.steps }

// Successors lists the key after each step.
func (s *Stepper) Successors() []uint64 {
	s.changes = s.changes[:0]
	for _, node := range s.enabled {
		s.changes = append(s.changes, s.views[node].changes)
	}
	return s.combine(&s.successors, s.key, s.changes)
}

// combine adds to base, for each step, the changes of the moves in it. Each node doubles the list made so far,
// so a step costs one addition a word however many nodes move in it.
func (s *Stepper) combine(buffer *[]uint64, base []uint64, changes [][]uint64) []uint64 {
	width := len(base)
	out := slices.Grow((*buffer)[:0], (s.steps+1)*width)[:(s.steps+1)*width]
	*buffer = out
	copy(out, base)
	made := width
	switch s.system.Scheduler {
	case protocol.Distributed:
		for _, moves := range changes {
			for without := out[:made]; len(moves) > 0; moves = moves[width:] {
				addToEach(out[made:], without, moves[:width])
				made += len(without)
			}
		}
	case protocol.Central:
		for _, moves := range changes {
			addToEach(out[made:], moves, base)
			made += len(moves)
		}
	case protocol.Synchronous:
		for _, moves := range changes {
			for at := len(moves)/width - 1; at >= 0; at-- { // the first move goes last, since it overwrites the list
				addToEach(out[at*made:], out[:made], moves[at*width:(at+1)*width])
			}
			made *= len(moves) / width
		}
		return out[:s.steps*width]
	}
	return out[width:]
}

func addToEach(out, keys, change []uint64) {
	out = out[:len(keys)]
	if len(change) == 1 {
		difference := change[0]
		for i, key := range keys {
			out[i] = key + difference
		}
		return
	}
	for word, difference := range change {
		for i := word; i < len(keys); i += len(change) {
			out[i] = keys[i] + difference
		}
	}
}

// Step says which rules fire in the step at a position of Successors.
func (s *Stepper) Step(position int) (step protocol.Step) {
	if s.system.Scheduler == protocol.Distributed {
		position++
	}
	for _, node := range s.enabled {
		rules := s.views[node].rules
		var choice int
		switch s.system.Scheduler {
		case protocol.Distributed:
			choice, position = position%(len(rules)+1)-1, position/(len(rules)+1)
		case protocol.Central:
			choice, position = position, position-len(rules)
		case protocol.Synchronous:
			choice, position = position%len(rules), position/len(rules)
		}
		if 0 <= choice && choice < len(rules) {
			step = append(step, protocol.Activation{Node: node, Rule: rules[choice]})
		}
	}
	return step
}

// MayReach is a quick test that every step to a key passes: each node that differs there is enabled.
func (s *Stepper) MayReach(target encode.Key) bool {
	s.codec.Codes(target, s.codes)
	for node, v := range s.views {
		if v.own != s.codes[node] && len(v.rules) == 0 {
			return false
		}
	}
	return true
}
