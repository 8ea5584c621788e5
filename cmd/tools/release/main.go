// Command release builds an archive for each system into dist/, with the manual and the third-party notices.
//
//	go run ./cmd/tools/release VERSION [OS/ARCH…]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var defaultTargets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

func main() {
	if err := release(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(2)
	}
}

func release(args []string) error {
	if len(args) == 0 || !regexp.MustCompile(`^[\w.+-]+$`).MatchString(args[0]) {
		return errors.New("usage: go run ./cmd/tools/release VERSION [OS/ARCH…]")
	}
	version, targets := args[0], args[1:]
	if len(targets) == 0 {
		targets = defaultTargets
	}
	if err := os.MkdirAll("dist", 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		name, archive, err := build(version, target)
		if err == nil {
			err = os.WriteFile(filepath.Join("dist", name), archive, 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join("dist", name))
	}
	return os.WriteFile("dist/SHA256SUMS", sums, 0o666)
}

func build(version, target string) (name string, archive []byte, err error) {
	system, arch, _ := strings.Cut(target, "/")
	goCommand := func(args ...string) (string, error) {
		cmd := exec.Command("go", args...)
		cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), os.Stderr
		out, err := cmd.Output()
		return strings.TrimSpace(string(out)), err
	}
	stage, err := os.MkdirTemp("", "cleck-release-")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	name = fmt.Sprintf("cleck-%s-%s-%s", version, system, arch)
	dir := filepath.Join(stage, name)
	if err := os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("docs")); err != nil {
		return "", nil, err
	}
	if _, err := goCommand("build", "-trimpath", "-ldflags=-s -w -X main.version="+version, "-o", dir, "./cmd/cleck"); err != nil {
		return "", nil, err
	}
	text, err := notices(goCommand)
	err = errors.Join(err, os.WriteFile(filepath.Join(dir, "THIRD-PARTY-NOTICES.txt"), text, 0o666))
	for _, page := range []string{"README.md", "RESULTS.md"} {
		text, readErr := os.ReadFile(page)
		err = errors.Join(err, readErr, os.WriteFile(filepath.Join(dir, page), text, 0o666))
	}
	if err != nil {
		return "", nil, err
	}
	ending, archive, err := pack(os.DirFS(stage), system == "windows")
	return name + ending, archive, err
}

func pack(files fs.FS, forWindows bool) (ending string, archive []byte, err error) {
	var out bytes.Buffer
	if forWindows {
		w := zip.NewWriter(&out)
		err = errors.Join(w.AddFS(files), w.Close())
		return ".zip", out.Bytes(), err
	}
	compressed := gzip.NewWriter(&out)
	w := tar.NewWriter(compressed)
	err = errors.Join(w.AddFS(files), w.Close(), compressed.Close())
	return ".tar.gz", out.Bytes(), err
}

var noticeFile = regexp.MustCompile(`(?i)^(licen[cs]e|notice|copying|patents)`)

// notices gathers the licences of Go and of every package that is linked in. Some lie below a module's root.
func notices(goCommand func(...string) (string, error)) ([]byte, error) {
	root, rootErr := goCommand("env", "GOROOT")
	packages, err := goCommand("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}", "./cmd/cleck")
	if err = errors.Join(rootErr, err); err != nil {
		return nil, err
	}
	var text []byte
	var seen []string
	for line := range strings.Lines("Go\t" + root + "\t" + root + "\n" + packages) {
		fields, found := strings.Split(strings.TrimSpace(line), "\t"), false
		for dir := fields[2]; strings.HasPrefix(dir, fields[1]); dir = filepath.Dir(dir) {
			entries, _ := os.ReadDir(dir)
			for _, entry := range entries {
				path := filepath.Join(dir, entry.Name())
				if !noticeFile.MatchString(entry.Name()) || entry.IsDir() {
					continue
				}
				if found = true; !slices.Contains(seen, path) {
					notice, err := os.ReadFile(path)
					if err != nil {
						return nil, err
					}
					seen, text = append(seen, path), fmt.Appendf(text, "======== %s, %s\n\n%s\n", fields[0], path[len(fields[1])+1:], notice)
				}
			}
		}
		if !found {
			return nil, fmt.Errorf("%s has no licence file", fields[0])
		}
	}
	return text, nil
}
