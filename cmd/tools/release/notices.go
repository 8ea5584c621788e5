package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var noticeFileName = regexp.MustCompile(`(?i)^(licen[cs]e|notice|copying|patents)`)

// dependency is a package of someone else's that is linked into cleck.
type dependency struct {
	module     string // its path and version
	moduleDir  string
	packageDir string
}

// thirdPartyNotices joins the licences of Go and of every package that is linked in.
func thirdPartyNotices(t target) ([]byte, error) {
	dependencies, err := listDependencies(t)
	if err != nil {
		return nil, err
	}
	var notices []byte
	included := map[string]bool{}
	for _, d := range dependencies {
		paths, err := d.noticeFiles()
		if err != nil {
			return nil, err
		}
		if len(paths) == 0 {
			return nil, fmt.Errorf("%s has no licence file", d.module)
		}
		for _, path := range paths {
			if included[path] {
				continue
			}
			included[path] = true
			text, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			pathInModule := strings.TrimPrefix(path, d.moduleDir+string(filepath.Separator))
			notices = fmt.Appendf(notices, "======== %s, %s\n\n%s\n", d.module, pathInModule, text)
		}
	}
	return notices, nil
}

// listDependencies gives Go itself, which stands for the whole standard library, and then the other modules' packages.
func listDependencies(t target) ([]dependency, error) {
	goRoot, err := t.runGo("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	dependencies := []dependency{{module: "Go", moduleDir: goRoot, packageDir: goRoot}}

	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	listing, err := t.runGo("list", "-deps", "-f", format, "./cmd/cleck")
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(listing) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		dependencies = append(dependencies, dependency{module: fields[0], moduleDir: fields[1], packageDir: fields[2]})
	}
	return dependencies, nil
}

// noticeFiles looks in each folder from the package's up to the module's, since a package may have its own licence.
func (d dependency) noticeFiles() ([]string, error) {
	var paths []string
	for dir := d.packageDir; strings.HasPrefix(dir, d.moduleDir); dir = filepath.Dir(dir) {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if !entry.IsDir() && noticeFileName.MatchString(entry.Name()) {
				paths = append(paths, filepath.Join(dir, entry.Name()))
			}
		}
	}
	return paths, nil
}
