// Package circuit turns the IR of a model into gates, and the questions about its runs into formulas.
//
// A configuration is a row of bits: node after node, and within a node the digit of each variable in binary. Some
// rows are no configuration, since a domain's size need not be a power of two. Gates mean something only on Valid
// rows, and a step from a valid row without a Fault leads to a valid row.
package circuit

import (
	"context"

	"cleck/internal/logic/aig"
	"cleck/internal/logic/blast"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// Ring is a program as gates. The inputs of its Graph are the bits of one configuration.
type Ring struct {
	Gates   *aig.Graph
	Bits    []aig.Lit
	Valid   aig.Lit
	Moves   [][]Move  // by node, then rule
	Enabled []aig.Lit // by node
	Fault   aig.Lit   // some rule is a model error
	Terms   []aig.Lit // the conditions that New was asked for

	offsets []int // where each variable starts within a node, and then the bits of a node
}

// Move is one rule at one node.
type Move struct {
	Guard aig.Lit
	Next  aig.Word // the node's bits after the move
}

// New translates the moves of a program, and some of its conditions. It may call limit.Stop.
func New(ctx context.Context, memory int64, program *ir.Program, terms ...ir.Ref) *Ring {
	r := &Ring{Gates: aig.New(ctx, memory), Valid: aig.True, offsets: []int{0}}
	for variable, size := range program.Sizes {
		r.offsets = append(r.offsets, r.offsets[variable]+blast.WidthOf(int64(size-1)))
	}
	r.Bits = r.Gates.Inputs(len(program.Moves) * r.NodeBits())
	var digits []aig.Word
	for node := range program.Moves {
		for variable, size := range program.Sizes {
			digit := r.Digit(r.Bits, node, variable)
			digits, r.Valid = append(digits, digit), r.Gates.And(r.Valid, r.Gates.Less(aig.Number(int64(size-1), len(digit)), digit).Not())
		}
	}
	b := blast.New(r.Gates, program, digits)
	for node, rules := range program.Moves {
		moves, enabled := make([]Move, len(rules)), aig.False
		for rule, m := range rules {
			moves[rule].Guard = b.Holds(m.Guard)
			for variable, next := range m.Next {
				moves[rule].Next = append(moves[rule].Next, b.Word(next, 0, len(digits[variable]))...)
			}
			enabled = r.Gates.Or(enabled, moves[rule].Guard)
		}
		r.Moves, r.Enabled = append(r.Moves, moves), append(r.Enabled, enabled)
		r.Fault = r.Gates.Or(r.Fault, b.Holds(program.Faults[node]))
	}
	for _, term := range terms {
		r.Terms = append(r.Terms, b.Holds(term))
	}
	return r
}

// Nodes is the size of the ring.
func (r *Ring) Nodes() int { return len(r.Moves) }

// Variables is the number of variables of a node.
func (r *Ring) Variables() int { return len(r.offsets) - 1 }

// NodeBits is the number of bits of a node.
func (r *Ring) NodeBits() int { return r.offsets[r.Variables()] }

// Span gives the positions, in a row, of the bits of a node's variable.
func (r *Ring) Span(node, variable int) (first, end int) {
	return node*r.NodeBits() + r.offsets[variable], node*r.NodeBits() + r.offsets[variable+1]
}

// Digit is the part of a row that holds a node's variable.
func (r *Ring) Digit(row []aig.Lit, node, variable int) aig.Word {
	first, end := r.Span(node, variable)
	return row[first:end:end]
}

// Encode returns the constant row of a configuration.
func (r *Ring) Encode(config protocol.Config) []aig.Lit {
	var row []aig.Lit
	for node, digits := range config {
		for variable, digit := range digits {
			first, end := r.Span(node, variable)
			row = append(row, aig.Number(int64(digit), end-first)...)
		}
	}
	return row
}

// Decode returns the configuration that has the given bit at each position.
func (r *Ring) Decode(bit func(position int) bool) protocol.Config {
	config := make(protocol.Config, r.Nodes())
	for node := range config {
		config[node] = make([]int, r.Variables())
		for variable := range config[node] {
			first, end := r.Span(node, variable)
			for position := first; position < end; position++ {
				if bit(position) {
					config[node][variable] |= 1 << (position - first)
				}
			}
		}
	}
	return config
}

// Claim is a protocol.Claim in the gates of a Ring.
type Claim struct {
	Form  protocol.ClaimForm
	P, Q  aig.Lit // Q is False unless the claim has a leadsto
	Bound int
}

// Waits reports whether the claim has a leadsto.
func (c Claim) Waits() bool { return c.Form == protocol.LeadsTo || c.Bounded() }

// Bounded reports whether the claim has a "within".
func (c Claim) Bounded() bool {
	return c.Form == protocol.WithinSteps || c.Form == protocol.WithinRounds
}

// Safety reports whether one configuration or one step decides the claim.
func (c Claim) Safety() bool { return c.Form == protocol.Closed || c.Form == protocol.Always }

// System is a Ring with its scheduler and its fairness.
type System struct {
	*Ring
	Scheduler protocol.Scheduler
	Fairness  protocol.Fairness
}

// FairnessConstraint is what weak fairness may not put off for ever: some rules of one node, of which one must fire.
type FairnessConstraint struct {
	Node    int
	Rules   []int
	Enabled aig.Lit
}

// FairnessConstraints lists what a kind of fairness demands. Those of node fairness also define a round.
func (r *Ring) FairnessConstraints(fairness protocol.Fairness) []FairnessConstraint {
	var duties []FairnessConstraint
	for node, moves := range r.Moves {
		whole := FairnessConstraint{Node: node, Enabled: r.Enabled[node]}
		for rule, move := range moves {
			if whole.Rules = append(whole.Rules, rule); fairness == protocol.RuleFairness && move.Guard != aig.False {
				duties = append(duties, FairnessConstraint{node, []int{rule}, move.Guard})
			}
		}
		if fairness == protocol.NodeFairness {
			duties = append(duties, whole)
		}
	}
	return duties
}
