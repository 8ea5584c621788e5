package protocol

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"cleck/protocol/internal/lint"
	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
)

// Warning is about a word of a model that is valid, and yet probably not what its author meant.
type Warning struct {
	// Kind is "unused", "case" or "negative-divisor". There may be more in future.
	Kind       string `json:"kind"`
	File       string `json:"file"`
	Line       int    `json:"line"`       // from 1
	Column     int    `json:"column"`     // from 1, in characters
	EndColumn  int    `json:"end_column"` // just after the word
	Message    string `json:"message"`
	Suggestion string `json:"suggestion,omitempty"` // what should probably stand in place of the word
}

// String gives "file:line:column: warning: message".
func (w Warning) String() string {
	return fmt.Sprintf("%s:%d:%d: warning: %s", w.File, w.Line, w.Column, w.Message)
}

// Warnings is [Instance.Warnings] on the smallest ring, with no parameter overridden. If the model cannot be put on
// that ring, it leaves out the warnings that depend on one.
func (m *Model) Warnings() []Warning {
	return m.warnings(func() *typed.Instance {
		in, err := m.On(NewRing(MinNodes), nil)
		if err != nil {
			return nil
		}
		return in.tree
	})
}

// Warnings lists the probable slips in the model, in the order of its text. The text of a bundled model has none.
func (in *Instance) Warnings() []Warning {
	return in.Model.warnings(func() *typed.Instance { return in.tree })
}

func (m *Model) warnings(instance func() *typed.Instance) []Warning {
	model := lint.Model{Tree: m.tree, Files: m.files, Exempt: map[*syntax.File]bool{}}
	bundled := Bundled()
	for _, file := range m.files {
		model.Exempt[file] = slices.ContainsFunc(bundled, func(source Source) bool {
			withoutHints, _, _ := strings.Cut(source.Text, bundledHints)
			return file.Text == source.Text || file.Text == withoutHints
		})
	}
	var warnings []Warning
	for _, found := range lint.Check(model, instance) {
		column := found.Pos.Column()
		warnings = append(warnings, Warning{
			Kind:       string(found.Kind),
			File:       found.Pos.File.Name,
			Line:       found.Pos.Line(),
			Column:     column,
			EndColumn:  column + utf8.RuneCountInString(found.Word),
			Message:    found.Message,
			Suggestion: found.Suggestion,
		})
	}
	return warnings
}
