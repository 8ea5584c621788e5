// Package protocol reads .ring models and gives them their meaning.
//
// Load returns a checked Model, and Model.On puts it on a ring. An Instance can then be run in two ways that share
// only the typed tree: the plain Evaluator, which is the reference, and Lower, which makes the IR that every engine
// and export starts from. Models and Instances never change, so goroutines may share them.
package protocol

import (
	"slices"

	"cleck/internal/base/spell"
	"cleck/protocol/internal/syntax"
)

// Model is a protocol that has been parsed and type-checked. Treat its fields as read-only.
type Model struct {
	Name       string
	Fairness   Fairness // the default for a System
	Variables  []string
	Rules      []string
	Starts     []string
	Predicates []*Condition
	Claims     []*Claim
	Sources    []Source // the model's text: the file that extends no other comes first

	// Rotates and Mirrors report that nothing in the model can tell a ring from its rotations, or from its mirror image.
	Rotates, Mirrors bool

	decls          []*syntax.Decl
	uses           map[*syntax.Decl][]*syntax.Decl
	conditions     map[*syntax.Decl][]*function // the definitions that give a condition, as they are called
	symbols        []string                     // enumeration values
	variables      []variable
	params         []*function
	rules, starts  []*function
	arrows, badges []*function
}

// Condition is a predicate on configurations: a named one, or one side of a claim.
type Condition struct {
	Text string // its name, or the expression as written
	fn   *function
}

// ClaimForm is the shape of a claim.
type ClaimForm uint8

// The shapes of a claim.
const (
	Closed           ClaimForm = iota // closed P
	Always                            // always P
	LeadsTo                           // P leadsto Q
	WithinSteps                       // P leadsto Q within K steps
	WithinRounds                      // P leadsto Q within K rounds
	EventuallyAlways                  // eventually always P
)

// Claim is a statement about every configuration in a scope. Instance.Bound gives its K.
type Claim struct {
	Name      string
	Statement string
	Form      ClaimForm
	P, Q      *Condition // Q is nil unless the claim has a leadsto
	bound     *function
}

// Claim finds a claim by name.
func (m *Model) Claim(name string) (*Claim, error) {
	var names []string
	for _, c := range m.Claims {
		if c.Name == name {
			return c, nil
		}
		names = append(names, c.Name)
	}
	return nil, spell.Unknown("claim", name, names)
}

// Conditions lists the P and Q of some claims. A named predicate appears once.
func Conditions(claims []*Claim) []*Condition {
	var conditions []*Condition
	for _, claim := range claims {
		for _, c := range []*Condition{claim.P, claim.Q} {
			if c != nil && !slices.Contains(conditions, c) {
				conditions = append(conditions, c)
			}
		}
	}
	return conditions
}
