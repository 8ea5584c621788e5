package protocol

import (
	"path/filepath"
	"slices"

	"cleck/internal/base/spell"
	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typecheck"
	"cleck/protocol/internal/typed"
)

// Model is a protocol that has been parsed and type-checked. Its lists are in order of declaration.
// Treat its fields as read-only.
type Model struct {
	Name       string
	Fairness   Fairness // the default for a System
	Variables  []string
	Rules      []string
	Starts     []string
	Predicates []*Condition
	Claims     []*Claim
	Sources    []Source // the model's text: the file that extends no other comes first

	// Rotates reports that nothing in the model can tell a ring from its rotations: it never reads an index.
	Rotates bool
	// Mirrors reports that nothing can tell a ring from its mirror image either: it never reads left or right.
	Mirrors bool

	tree  *typed.Model
	files []*syntax.File // those of Sources

	withLateHints func() (*Model, error) // the same model, with the hints that were set aside; nil if none were
}

// Condition is a predicate on configurations: a named one, or one side of a claim.
type Condition struct {
	Text string // its name, or the expression as written

	fn *typed.Function
}

// ClaimForm is the shape of a claim.
type ClaimForm uint8

// The shapes of a claim. docs/semantics.md says when each holds.
const (
	Closed           ClaimForm = iota // closed P
	Always                            // always P
	LeadsTo                           // P leadsto Q
	WithinSteps                       // P leadsto Q within K steps
	WithinRounds                      // P leadsto Q within K rounds
	EventuallyAlways                  // eventually always P
)

// Claim is a statement about every configuration in a scope. [Instance.Bound] gives its K.
type Claim struct {
	Name      string
	Statement string // such as "true leadsto Legit"
	Form      ClaimForm
	P         *Condition
	Q         *Condition // nil unless the claim has a leadsto

	bound *typed.Function // nil unless the claim has a within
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

// newModel checks some files, each of which extends the one before it.
func newModel(files []*syntax.File) (*Model, error) {
	tree, err := typecheck.Check(files)
	if err != nil {
		return nil, err
	}
	m := &Model{
		Name:     tree.Name,
		Fairness: Fairness(tree.Fairness),
		Rules:    namesOf(tree.Rules),
		Starts:   namesOf(tree.Starts),
		Rotates:  !tree.ReadsIndex,
		Mirrors:  !tree.ReadsIndex && !tree.ReadsSides,
		tree:     tree,
		files:    files,
	}
	for _, file := range files {
		m.Sources = append(m.Sources, Source{filepath.Base(file.Name), file.Text})
	}
	for _, variable := range tree.Variables {
		m.Variables = append(m.Variables, variable.Decl.Name)
	}
	conditions := conditionsByFunction{}
	for _, predicate := range tree.Predicates {
		m.Predicates = append(m.Predicates, conditions.get(predicate))
	}
	for _, claim := range tree.Claims {
		m.Claims = append(m.Claims, newClaim(claim, conditions))
	}
	return m, nil
}

func namesOf(functions []*typed.Function) []string {
	var names []string
	for _, fn := range functions {
		names = append(names, fn.Decl.Name)
	}
	return names
}

// conditionsByFunction gives a predicate one Condition, which all the claims that name it share.
type conditionsByFunction map[*typed.Function]*Condition

func (known conditionsByFunction) get(fn *typed.Function) *Condition {
	if known[fn] == nil {
		known[fn] = &Condition{Text: fn.Decl.Name, fn: fn}
	}
	return known[fn]
}

func newClaim(tree *typed.Claim, conditions conditionsByFunction) *Claim {
	claim := &Claim{Name: tree.Decl.Name, P: conditions.get(tree.P), bound: tree.Bound}
	written := tree.Decl.Claim
	switch written.Keyword {
	case syntax.Closed:
		claim.Form = Closed
		claim.Statement = "closed " + claim.P.Text
	case syntax.Always:
		claim.Form = Always
		claim.Statement = "always " + claim.P.Text
	case syntax.Eventually:
		claim.Form = EventuallyAlways
		claim.Statement = "eventually always " + claim.P.Text
	case syntax.LeadsTo:
		claim.Form = LeadsTo
		claim.Q = conditions.get(tree.Q)
		claim.Statement = claim.P.Text + " leadsto " + claim.Q.Text
	}
	if written.Bound != nil {
		claim.Form = WithinRounds
		if written.Unit == syntax.Steps {
			claim.Form = WithinSteps
		}
		claim.Statement += " within " + written.Bound.String() + " " + string(written.Unit)
	}
	return claim
}
