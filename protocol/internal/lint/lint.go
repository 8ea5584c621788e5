// Package lint finds what is valid in a model, and yet probably not what its author meant.
//
// It runs on every load, so each check is cheap, and gives up where a model would make it costly. A warning changes
// nothing about the model, and to miss one does no harm to a verdict.
package lint

import (
	"cmp"
	"slices"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

// maxWarnings bounds the warnings of each check. To find the line of each takes a pass over the text.
const maxWarnings = 100

// Kind names a check.
type Kind string

// The kinds of warning.
const (
	Unused          Kind = "unused"
	Case            Kind = "case"
	NegativeDivisor Kind = "negative-divisor"
)

// Warning is about one word of a model: the name of a declaration, or an operator.
type Warning struct {
	Kind       Kind
	Pos        syntax.Pos
	Word       string
	Message    string
	Suggestion string // what should probably stand in place of the word; may be empty
}

// Model is a checked model, with the files that it came from.
type Model struct {
	Tree   *typed.Model
	Files  []*syntax.File        // each extends the one before it
	Exempt map[*syntax.File]bool // those that are not the user's to mend
}

// Check lists the warnings in the order of the text. What a divisor can be depends on the ring, so it asks for an
// instance, but only if the model has a divisor that is in doubt. Where it gets nil, it does not judge divisors.
func Check(model Model, instance func() *typed.Instance) []Warning {
	warnings := slices.Concat(checkNames(model), checkDivisors(model, instance))
	slices.SortFunc(warnings, func(a, b Warning) int {
		return cmp.Or(
			cmp.Compare(slices.Index(model.Files, a.Pos.File), slices.Index(model.Files, b.Pos.File)),
			cmp.Compare(a.Pos.Offset, b.Pos.Offset),
		)
	})
	return warnings
}
