package counterexamples

import (
	"context"
	"slices"

	"cleck/counterexamples/internal/judge"
	"cleck/protocol"
)

// everyValue is how many of a domain's plainest values are all tried. Beyond them, shrinking bisects.
const everyValue = 4096

// Shrink returns a trace of the same length and kind from which no activation can be dropped, and in which no value
// can be made plainer. It is deterministic. Once ctx ends it returns what it has, which is still a counterexample.
// A trace that is no counterexample comes back as it is.
func (t *Trace) Shrink(ctx context.Context) *Trace {
	if ctx.Err() != nil {
		return t
	}
	s := &shrinker{ctx: ctx, judge: judge.Quick(t.System, t.Claim), best: t.Counterexample}
	if _, flaw := s.judge.Check(&s.best); flaw != nil {
		return t
	}
	if t.System.Scope.All() || t.Origin != nil {
		for _, d := range t.System.Domains {
			s.plainness = append(s.plainness, d.ByPlainness())
		}
	}
	for s.improved = true; s.improved && ctx.Err() == nil; {
		s.improved = false
		s.dropActivations()
		switch {
		case t.System.Scope.All():
			s.simplifyValues()
		case t.Origin != nil:
			s.simplifyFaults()
		}
	}
	// The judge's cache shares digits between configurations, and callers may change theirs.
	shrunk := &Trace{t.System, t.Claim, s.best}
	shrunk.Run = cloneRun(shrunk.Run)
	return shrunk
}

func cloneRun(run protocol.Run) protocol.Run {
	clone := protocol.Run{Steps: slices.Clone(run.Steps)}
	for _, config := range run.Configs {
		clone.Configs = append(clone.Configs, config.Clone())
	}
	if run.Origin != nil {
		clone.Origin = new(cloneRun(*run.Origin))
	}
	return clone
}

// shrinker ends because each change that it keeps lowers the number of activations or of faults, or the rank of a
// value, and raises none of these that comes earlier in this list.
type shrinker struct {
	ctx       context.Context
	judge     *judge.Judge
	plainness [][]int // by variable: its digits, the plainest first
	best      protocol.Counterexample
	improved  bool
}

// try keeps the run from a configuration along some steps, if it is a counterexample.
func (s *shrinker) try(origin *protocol.Run, first protocol.Config, steps []protocol.Step) bool {
	if s.ctx.Err() != nil {
		return false
	}
	candidate, ok := s.judge.Retake(s.best, origin, first, steps)
	if ok {
		s.best, s.improved = candidate, true
	}
	return ok
}

// without returns steps that lack a node's activations in steps from..to-1. It reports false where there are none.
func without(steps []protocol.Step, node, from, to int) ([]protocol.Step, bool) {
	moves := func(a protocol.Activation) bool { return a.Node == node }
	fewer, dropped := slices.Clone(steps), false
	for i := from; i < to; i++ {
		if len(steps[i]) > 1 && slices.ContainsFunc(steps[i], moves) {
			fewer[i], dropped = slices.DeleteFunc(slices.Clone(steps[i]), moves), true
		}
	}
	return fewer, dropped
}

// dropActivations first tries all of a node's moves at once, since in a loop they often undo one another.
func (s *shrinker) dropActivations() {
	drop := func(from, to int) {
		for node := range s.best.Configs[0] {
			if steps, ok := without(s.best.Steps, node, from, to); ok {
				s.try(s.best.Origin, s.best.Configs[0], steps)
			}
		}
	}
	drop(0, len(s.best.Steps))
	for i := range slices.Backward(s.best.Steps) {
		drop(i, i+1)
	}
}

// simplifyValues first changes equal values of a variable together, since rules often compare neighbours.
func (s *shrinker) simplifyValues() {
	for variable := range s.plainness {
		holders := map[int][]int{}
		for node, digits := range s.best.Configs[0] {
			holders[digits[variable]] = append(holders[digits[variable]], node)
		}
		for node, digits := range s.best.Configs[0] {
			if nodes := holders[digits[variable]]; len(nodes) > 1 && nodes[0] == node {
				s.simplify(variable, nodes...)
			}
		}
		for node := range s.best.Configs[0] {
			s.simplify(variable, node)
		}
	}
}

// simplify gives a variable, which is equal at some nodes of the first configuration, the plainest value that will do.
func (s *shrinker) simplify(variable int, nodes ...int) {
	digits := s.plainness[variable]
	rank := slices.Index(digits, s.best.Configs[0][nodes[0]][variable])
	if slices.ContainsFunc(digits[:min(rank, everyValue)], func(digit int) bool { return s.tryValue(variable, digit, nodes...) }) {
		return
	}
	for low := everyValue; low < rank; {
		if middle := (low + rank) / 2; s.tryValue(variable, digits[middle], nodes...) {
			rank = middle
		} else {
			low = middle + 1
		}
	}
}

func (s *shrinker) tryValue(variable, digit int, nodes ...int) bool {
	first := s.best.Configs[0].Clone()
	for _, node := range nodes {
		first[node][variable] = digit
	}
	return s.try(s.best.Origin, first, s.best.Steps)
}

// simplifyFaults undoes faults or makes them plainer, and drops activations from the origin.
func (s *shrinker) simplifyFaults() {
	length := len(s.best.Origin.Steps)
	for _, at := range judge.Faults(s.best.Run) {
		if !s.tryValue(at.Variable, s.best.Origin.Configs[length][at.Node][at.Variable], at.Node) {
			s.simplify(at.Variable, at.Node)
		}
	}
	for i := length - 1; i >= 0; i-- {
		for node := range s.best.Configs[0] {
			if steps, ok := without(s.best.Origin.Steps, node, i, i+1); ok {
				s.tryOrigin(steps)
			}
		}
	}
}

// tryOrigin lets the same faults hit the end of another origin.
func (s *shrinker) tryOrigin(steps []protocol.Step) {
	origin, ok := s.judge.Simulate(s.best.Origin.Configs[0], steps)
	if !ok {
		return
	}
	first := origin.Configs[len(steps)].Clone()
	for _, at := range judge.Faults(s.best.Run) {
		first[at.Node][at.Variable] = s.best.Configs[0][at.Node][at.Variable]
	}
	s.try(&origin, first, s.best.Steps)
}
