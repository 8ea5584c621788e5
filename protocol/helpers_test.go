package protocol_test

import (
	"slices"
	"testing"

	"cleck/protocol"
	"cleck/protocol/ir"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// instanceOf parses a model, named "m", and puts it on a ring.
func instanceOf(t testing.TB, text string, ring protocol.Ring) *protocol.Instance {
	t.Helper()
	model, err := protocol.Parse("m", text)
	check(t, err)
	in, err := model.On(ring, nil)
	check(t, err)
	return in
}

// compareLowering checks the IR against the reference evaluator: moves, predicates, errors and the bounds of terms.
func compareLowering(t *testing.T, in *protocol.Instance, configs []protocol.Config) {
	t.Helper()
	program, err := in.Lower(in.Model.Predicates...)
	check(t, err)
	checkNextDigitsFitDomains(t, program)
	used := program.Reachable(program.Roots()...)
	machine := ir.NewMachine(program)
	for _, config := range configs {
		machine.Digits = slices.Concat(config...)
		machine.Reset()
		for _, r := range used {
			term := program.Term(r)
			if value := machine.Value(r); value < term.Lo || value > term.Hi {
				t.Fatalf("%v: term %+v has the value %d", config, term, value)
			}
		}
		c := comparison{in: in, config: config, program: program, machine: machine}
		for node := range config {
			c.compareMoves(t, node)
		}
		// A fault in a rule is a model error already, and the IR does not repeat it in enabled(v).
		if _, err := in.At(config).AllMoves(); err != nil {
			continue
		}
		for number := range in.Model.Predicates {
			c.comparePredicate(t, number)
		}
	}
}

func checkNextDigitsFitDomains(t *testing.T, program *ir.Program) {
	t.Helper()
	for _, move := range slices.Concat(program.Moves...) {
		for variable, digit := range move.Next {
			size := program.Sizes[variable]
			if term := program.Term(digit); term.Lo < 0 || term.Hi >= int64(size) {
				t.Fatalf("a next digit has the bounds %d..%d in a domain of %d", term.Lo, term.Hi, size)
			}
		}
	}
}

// comparison is one configuration, as the evaluator takes it and as a machine holds it.
type comparison struct {
	in      *protocol.Instance
	config  protocol.Config
	program *ir.Program
	machine *ir.Machine
}

func (c comparison) compareMoves(t *testing.T, node int) {
	t.Helper()
	want, err := c.in.At(c.config).Moves(node)
	if c.machine.Holds(c.program.Faults[node]) != (err != nil) {
		t.Fatalf("%v: the IR disagrees on whether node %d is at fault: %v", c.config, node, err)
	}
	var got []protocol.Move
	for rule, lowered := range c.program.Moves[node] {
		if err != nil || !c.machine.Holds(lowered.Guard) {
			continue
		}
		move := protocol.Move{Activation: protocol.Activation{Node: node, Rule: rule}}
		for _, digit := range lowered.Next {
			move.To = append(move.To, int(c.machine.Value(digit)))
		}
		got = append(got, move)
	}
	if !slices.EqualFunc(got, want, sameMove) {
		t.Fatalf("%v: the IR moves %v, the evaluator %v", c.config, got, want)
	}
}

func sameMove(a, b protocol.Move) bool {
	return a.Activation == b.Activation && slices.Equal(a.To, b.To)
}

// comparePredicate also checks that the explanation agrees with the value.
func (c comparison) comparePredicate(t *testing.T, number int) {
	t.Helper()
	predicate := c.in.Model.Predicates[number]
	lowered := c.program.Conditions[number]
	want, err := c.in.At(c.config).Holds(predicate)
	why, whyErr := c.in.At(c.config).Why(predicate)
	faulty := err != nil
	if c.machine.Holds(lowered.Fault) != faulty {
		t.Fatalf("%v: the IR disagrees on whether %s is at fault: %v", c.config, predicate.Text, err)
	}
	if (whyErr != nil) != faulty {
		t.Fatalf("%v: %s has the error %v, and its explanation %v", c.config, predicate.Text, err, whyErr)
	}
	if faulty {
		return
	}
	if c.machine.Holds(lowered.Value) != want {
		t.Fatalf("%v: the IR disagrees that %s is %v", c.config, predicate.Text, want)
	}
	if (why.Value == "true") != want {
		t.Fatalf("%v: %s is %v, but its explanation is %+v", c.config, predicate.Text, want, why)
	}
}
