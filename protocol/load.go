package protocol

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cleck/internal/base/spell"
	"cleck/internal/base/textfile"
	"cleck/protocol/internal/syntax"
)

const (
	maxFileBytes = 2 << 20 // a hundred times the largest bundled model
	maxExtends   = 64      // files in one chain of extends
)

//go:embed models/*.ring
var bundled embed.FS

// Source is the text of one file of a model.
type Source struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Bundled lists the models that come with cleck.
func Bundled() []Source {
	entries, _ := bundled.ReadDir("models") // embedded, so it cannot fail
	sources := make([]Source, len(entries))
	for i, entry := range entries {
		text, _ := bundled.ReadFile("models/" + entry.Name())
		sources[i] = Source{strings.TrimSuffix(entry.Name(), ".ring"), string(text)}
	}
	slices.SortFunc(sources, func(a, b Source) int { return strings.Compare(a.Name, b.Name) })
	return sources
}

// Load reads a bundled model by name, or else a file, with everything that it extends.
func Load(model string) (*Model, error) {
	source, err := locate(model, ".")
	if err != nil {
		return nil, err
	}
	return Parse(source.Name, source.Text)
}

// Parse reads a model from text. The name appears in errors, and a relative extends starts from its folder.
func Parse(name, text string) (*Model, error) {
	var files []*syntax.File
	for source := (Source{name, text}); ; {
		file, err := parseSource(source)
		if err != nil {
			return nil, err
		}
		files = slices.Insert(files, 0, file)
		at := slices.IndexFunc(file.Decls, func(d *syntax.Decl) bool { return d.Kind == "extends" })
		if at < 0 {
			return check(files)
		}
		extends := file.Decls[at]
		if source, err = locate(extends.Name, filepath.Dir(file.Name)); err != nil {
			return nil, syntax.Errorf(extends.Pos, "%v", err)
		}
		if slices.ContainsFunc(files, func(f *syntax.File) bool { return f.Text == source.Text && sameFile(f.Name, source.Name) }) {
			return nil, syntax.Errorf(extends.Pos, "a cycle of extends: %s extends itself", source.Name)
		}
		if len(files) == maxExtends {
			return nil, syntax.Errorf(extends.Pos, "more than %d files extend one another", maxExtends)
		}
	}
}

// FromSources rebuilds a model from its Sources. It reads no file: each source extends the one before it.
func FromSources(sources []Source) (*Model, error) {
	if len(sources) == 0 || len(sources) > maxExtends {
		return nil, fmt.Errorf("a model has 1 to %d source files, not %d", maxExtends, len(sources))
	}
	files := make([]*syntax.File, len(sources))
	for i, source := range sources {
		var err error
		if files[i], err = parseSource(source); err != nil {
			return nil, err
		}
	}
	return check(files)
}

func parseSource(source Source) (*syntax.File, error) {
	text, err := textfile.ReadFrom(strings.NewReader(source.Text), source.Name, 3*maxFileBytes) // decoding may triple a file
	if err != nil {
		return nil, err
	}
	return syntax.Parse(source.Name, text)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return a == b || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func locate(model, dir string) (Source, error) {
	var names []string
	for _, source := range Bundled() {
		if source.Name == model {
			return source, nil
		}
		names = append(names, source.Name)
	}
	path := model
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	text, err := textfile.Read(path, maxFileBytes)
	if !errors.Is(err, fs.ErrNotExist) {
		return Source{path, text}, err
	}
	hint := spell.Hint(model, names)
	if entries, _ := os.ReadDir(filepath.Dir(path)); hint == "" {
		var neighbours []string
		for _, entry := range entries {
			neighbours = append(neighbours, entry.Name())
		}
		if hint = spell.Hint(filepath.Base(path), neighbours); slices.Contains(neighbours, filepath.Base(path)+".ring") {
			hint = fmt.Sprintf("; did you mean %q?", model+".ring")
		}
	}
	if hint == "" {
		hint = " (" + strings.Join(names, ", ") + ")"
	}
	return Source{}, fmt.Errorf("no file %q, and no bundled model of that name%s", path, hint)
}
