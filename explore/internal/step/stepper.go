package step

import (
	"fmt"
	"slices"

	"cleck/encode"
	"cleck/protocol"
)

// maxSteps bounds the successors of one configuration, which are all held at once.
const maxSteps = 1 << 22

// ErrTooManySteps means that the scheduler has too many choices to list.
var ErrTooManySteps = fmt.Errorf("a configuration has more than %d steps", maxSteps)

// scheduler is protocol.Scheduler as a number, since it is looked at for every state.
type scheduler uint8

const (
	distributed scheduler = iota
	central
	synchronous
)

var schedulers = map[protocol.Scheduler]scheduler{protocol.Distributed: distributed, protocol.Central: central, protocol.Synchronous: synchronous}

// tally counts the choices of each scheduler, up to a little over maxSteps.
type tally struct{ one, some, all int }

var noMoves = tally{0, 1, 1}

// with adds a node that has some moves.
func (t tally) with(moves int) tally {
	return tally{t.one + moves, min(t.some*(moves+1), 2*maxSteps), min(t.all*moves, 2*maxSteps)}
}

func (t tally) steps(s scheduler) int {
	switch {
	case s == distributed || t.one == 0:
		return t.some - 1
	case s == central:
		return t.one
	}
	return t.all
}

// Stepper looks at one configuration at a time, for one goroutine.
// It lists steps in a fixed order, and what it returns is valid until its next call of the same method.
type Stepper struct {
	*Circuits
	cache
	findings  Findings
	scheduler scheduler
	width     int

	key     encode.Key
	codes   []uint64
	views   []view
	enabled []int // nodes
	steps   int
	faulty  bool

	successors, masks []uint64
	changes           [][]uint64
}

// NewStepper returns a Stepper with nothing loaded.
func (c *Circuits) NewStepper() *Stepper {
	n, width := len(c.nodes), c.codec.Words()
	s := &Stepper{Circuits: c, scheduler: schedulers[c.system.Scheduler], width: width}
	s.key, s.codes, s.views, s.enabled = unshared[uint64](width), unshared[uint64](n), unshared[view](n), unshared[int](n)
	s.changes, s.queues, s.places = unshared[[]uint64](n), unshared[[]view](n), unshared[*set](n)
	return s
}

// unshared makes a slice that has its cache lines to itself. Go packs the small slices of all workers together otherwise.
func unshared[T any](length int) []T {
	const margin = 8
	return make([]T, margin+length+margin)[margin : margin+length]
}

// Load makes a key the current configuration.
func (s *Stepper) Load(key encode.Key) error {
	s.tidy()
	copy(s.key, key)
	s.locate(key)
	enabled, choices := s.enabled[:0], noMoves
	s.faulty = false
	for node, place := range s.places {
		v := place.find(&s.views[node])
		if v == nil {
			s.enqueue(node)
			s.evaluate(node)
			v = &place[0]
		}
		s.views[node] = *v
		if v.moves > 0 {
			enabled, choices = append(enabled, node), choices.with(int(v.moves))
		} else if v.status == faulty {
			s.faulty = true
		}
	}
	if s.enabled, s.steps = enabled, choices.steps(s.scheduler); s.steps > maxSteps {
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
		s.changes = append(s.changes, s.changesOf(node))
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
	switch s.scheduler {
	case distributed:
		for _, moves := range changes {
			for without := out[:made]; len(moves) > 0; moves = moves[width:] {
				addToEach(out[made:], without, moves[:width])
				made += len(without)
			}
		}
	case central:
		for _, moves := range changes {
			addToEach(out[made:], moves, base)
			made += len(moves)
		}
	case synchronous:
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
	if s.scheduler == distributed {
		position++
	}
	for _, node := range s.enabled {
		rules := s.rulesOf(node)
		var choice int
		switch s.scheduler {
		case distributed:
			choice, position = position%(len(rules)+1)-1, position/(len(rules)+1)
		case central:
			choice, position = position, position-len(rules)
		case synchronous:
			choice, position = position%len(rules), position/len(rules)
		}
		if 0 <= choice && choice < len(rules) {
			step = append(step, protocol.Activation{Node: node, Rule: int(rules[choice])})
		}
	}
	return step
}

// MayReach is a quick test that every step to a key passes: each node that differs there is enabled.
func (s *Stepper) MayReach(target encode.Key) bool {
	s.codec.Codes(target, s.codes)
	for node, v := range s.views {
		if v.own != s.codes[node] && v.moves == 0 {
			return false
		}
	}
	return true
}
