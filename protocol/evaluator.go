package protocol

import (
	"slices"

	"cleck/protocol/internal/syntax"
)

// Evaluator is the reference semantics: it walks the model's tree in one configuration. It is for one goroutine.
// After a model error every method returns that error.
type Evaluator struct {
	in     *Instance
	config Config
	known  map[knownCall]value
	work   int
	err    error
}

// knownCall is a call whose only argument, if any, is a node.
type knownCall struct {
	fn   *function
	node int64
}

// Move is an enabled rule and the digits that its node would have after it.
type Move struct {
	Activation
	To []int
}

// Mark is an arrow or a badge that the model asks pictures to draw at a node.
type Mark struct {
	Name   string
	Node   int
	Target int // where an arrow points
}

// At returns the Evaluator of a configuration, which must not change while it is in use.
func (in *Instance) At(config Config) *Evaluator {
	return &Evaluator{in: in, config: config, known: map[knownCall]value{}}
}

// Holds evaluates a condition.
func (e *Evaluator) Holds(c *Condition) (bool, error) {
	holds := e.call(c.fn, nil).isTrue()
	return holds && e.err == nil, e.err
}

// Moves lists the enabled rules of a node, in order.
func (e *Evaluator) Moves(node int) ([]Move, error) {
	var moves []Move
	for rule, fn := range e.in.Model.rules {
		if e.enabled(fn, node) {
			move := Move{Activation{node, rule}, slices.Clone(e.config[node])}
			e.run(fn.stmts, nodeFrame(fn, node), node, move.To)
			moves = append(moves, move)
		}
	}
	if e.err != nil {
		return nil, e.err
	}
	return moves, nil
}

// AllMoves lists the enabled rules of every node.
func (e *Evaluator) AllMoves() ([]Move, error) {
	var all []Move
	for node := range e.config {
		moves, err := e.Moves(node)
		if err != nil {
			return nil, err
		}
		all = append(all, moves...)
	}
	return all, nil
}

// Marks lists what to draw. A model that declares no arrow gets one for each pointer.
func (e *Evaluator) Marks() (arrows, badges []Mark, err error) {
	m := e.in.Model
	for node := range e.config {
		arrow := func(name string, target value) {
			if target.presence == present {
				arrows = append(arrows, Mark{name, node, int(target.number)})
			}
		}
		for _, fn := range m.arrows {
			arrow(fn.decl.Name, e.call(fn, []value{integer(node)}))
		}
		for i, v := range m.variables {
			if len(m.arrows) == 0 && v.typ.kind == nodeKind {
				arrow(v.decl.Name, e.read(node, i))
			}
		}
		for _, fn := range m.badges {
			if e.call(fn, []value{integer(node)}).isTrue() {
				badges = append(badges, Mark{fn.decl.Name, node, node})
			}
		}
	}
	return arrows, badges, e.err
}

func (e *Evaluator) fail(pos syntax.Pos, format string, args ...any) value {
	if e.err == nil {
		e.err = syntax.Errorf(pos, format, args...)
	}
	return missingValue
}

func newFrame(fn *function, args []value) []value {
	frame := make([]value, fn.slots)
	copy(frame, args)
	return frame
}

func nodeFrame(fn *function, node int) []value { return newFrame(fn, []value{integer(node)}) }

func (e *Evaluator) call(fn *function, args []value) value {
	return e.eval(fn.body, newFrame(fn, args))
}

// keyOfCall reports whether a call is one whose result is worth remembering.
func keyOfCall(x *expr, args []value) (knownCall, bool) {
	if len(args) == 0 {
		return knownCall{fn: x.callee}, true
	}
	return knownCall{x.callee, args[0].number}, len(args) == 1 && x.args[0].typ.kind == nodeKind && args[0].presence == present
}

func (e *Evaluator) callOnce(x *expr, args []value) value {
	key, remember := keyOfCall(x, args)
	if result, known := e.known[key]; remember && known {
		return result
	}
	result := e.call(x.callee, args)
	if remember {
		e.known[key] = result
	}
	return result
}

// param is lazy only while Model.On runs, which evaluates them all.
func (e *Evaluator) param(slot int) value {
	if e.in.params[slot] == nil {
		e.in.params[slot] = &value{number: e.constant(e.in.Model.params[slot])}
	}
	return *e.in.params[slot]
}

func (e *Evaluator) constant(fn *function) int64 {
	result := e.call(fn, nil)
	if result.presence != present {
		e.fail(fn.decl.Pos, "this has no value")
	}
	return result.number
}

func (e *Evaluator) enabled(rule *function, node int) bool {
	frame, enabled := nodeFrame(rule, node), false
	for _, line := range rule.stmts {
		enabled = e.eval(line.cond, frame).isTrue() || enabled
	}
	return enabled
}

func (e *Evaluator) read(node, variable int) value {
	d := e.in.Domains[variable]
	switch parts := d.components(e.config[node][variable]); {
	case len(parts) == 0:
		return noValue
	case d.kind == tupleKind:
		return value{list: parts}
	case d.kind == nodeKind:
		return integer(e.in.Ring.Neighbour(node, int(parts[0])))
	default:
		return value{number: parts[0]}
	}
}

// run carries out statements at a node, and writes their results to next.
func (e *Evaluator) run(stmts []*stmt, frame []value, node int, next []int) {
	for _, s := range stmts {
		switch {
		case s.cond != nil && e.eval(s.cond, frame).isTrue():
			e.run(s.then, frame, node, next)
		case s.cond != nil:
			e.run(s.otherwise, frame, node, next)
		case s.targets == nil:
			command := s.value.callee
			e.run(command.stmts, newFrame(command, e.evalAll(s.value.args, frame)), node, next)
		default:
			result := e.eval(s.value, frame)
			for i, target := range s.targets {
				assigned := result
				if len(s.targets) > 1 {
					assigned = result.component(i)
				}
				next[target] = e.digitOf(assigned, s.pos, node, target)
			}
		}
	}
}

func (v value) component(i int) value {
	if v.presence != present {
		return missingValue
	}
	return value{number: v.list[i]}
}

func (e *Evaluator) digitOf(v value, pos syntax.Pos, node, variable int) int {
	d, name := e.in.Domains[variable], e.in.Model.Variables[variable]
	if v.presence == present && d.kind == nodeKind {
		port := e.port(node, int(v.number))
		if port.presence != present {
			e.fail(pos, "node %d points %s at node %d, which is not its neighbour", node, name, v.number)
		}
		v = port
	}
	var parts []int64
	switch {
	case v.presence == missing:
		e.fail(pos, "node %d assigns a missing value to %s; give a default with ??", node, name)
		return 0
	case v.presence == present && d.kind == tupleKind:
		parts = v.list
	case v.presence == present:
		parts = []int64{v.number}
	}
	digit, inside := d.digit(parts)
	if !inside {
		e.fail(pos, "node %d assigns %s to %s, outside its domain %s", node, formatParts(d.kind, parts, d.symbols), name, d)
	}
	return digit
}

func (e *Evaluator) port(node, neighbour int) value {
	for port := range 2 {
		if e.in.Ring.Neighbour(node, port) == neighbour {
			return integer(port)
		}
	}
	return missingValue
}
