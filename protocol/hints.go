package protocol

import (
	"context"
	"slices"
	"strings"
	"sync"

	"cleck/protocol/internal/lower"
	"cleck/protocol/internal/syntax"
	"cleck/protocol/ir"
)

// bundledHints begins the last part of a bundled model, which has nothing but its hints.
const bundledHints = "\n# ---- Hints"

// setHintsAside splits that part off a bundled model, unless a file that extends it has hints that may use it.
//
// Most runs need no hints, and should not wait for them to load. And traces, stores and results identify a model by
// its Sources, so a better proof must not make it another model.
func setHintsAside(text string, extending []*syntax.File) (rest, hints string) {
	isBundled := slices.ContainsFunc(Bundled(), func(s Source) bool { return s.Text == text })
	mayUseThem := slices.ContainsFunc(extending, func(file *syntax.File) bool { return len(file.Hints) > 0 })
	at := strings.Index(text, bundledHints)
	if !isBundled || mayUseThem || at < 0 {
		return text, ""
	}
	return text[:at], text[at:]
}

// newModelWithLateHints is newModel, where some hints of the first file are loaded only once they are needed.
func newModelWithLateHints(files []*syntax.File, hints string) (*Model, error) {
	m, err := newModel(files)
	if err != nil || hints == "" {
		return m, err
	}
	sources := slices.Clone(m.Sources)
	sources[0].Text += hints
	m.withLateHints = sync.OnceValues(func() (*Model, error) { return FromSources(sources) })
	return m, nil
}

// HasHints reports whether the model has hints for a proof of convergence.
func (m *Model) HasHints() bool {
	return m.withLateHints != nil || len(m.tree.Hints) > 0
}

// LowerHints turns the model's hints into IR, in a program of their own. It fails as [Instance.LowerContext] does.
// It also names the inherited hints that are ignored because they do not fit the model.
func (in *Instance) LowerHints(ctx context.Context) (program *ir.Program, hints []ir.Hint, ignored []string, err error) {
	if in.Model.withLateHints != nil {
		model, err := in.Model.withLateHints()
		if err != nil {
			return nil, nil, nil, err
		}
		whole, err := model.On(in.Ring, in.Settings)
		if err != nil {
			return nil, nil, nil, err
		}
		return whole.LowerHints(ctx)
	}
	program, hints, err = lower.Hints(ctx, in.tree)
	return program, hints, in.tree.Model.IgnoredHints, err
}
