package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"cleck/internal/testkit/testenv"
)

var pagesWithExamples = []string{
	"README.md", "docs/tutorial.md", "docs/commands.md", "docs/simulate.md", "docs/symbolic.md",
}

// manualBlock matches the two kinds of block that are tested. A block after "<!-- file: NAME -->" is that file.
// A console block has commands after "$ ", each followed by its output, in which a line "..." stands for any lines.
var manualBlock = regexp.MustCompile("(?s)(?:<!-- file: (\\S+) -->\n```\\w*|```console)\n(.*?)```")

func TestManualShowsRealOutput(t *testing.T) {
	testenv.Need(t, "sh")
	for _, page := range pagesWithExamples {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			checkPage(t, readFile(t, "../..", page))
		})
	}
}

// checkPage follows a page from top to bottom, in one folder.
func checkPage(t *testing.T, page string) {
	dir := t.TempDir()
	commands := 0
	for _, block := range manualBlock.FindAllStringSubmatch(page, -1) {
		fileName, body := block[1], block[2]
		if fileName != "" {
			writeFile(t, filepath.Join(dir, fileName), body)
			continue
		}
		examples := strings.Split("\n"+body, "\n$ ")[1:]
		for _, example := range examples {
			line, want, _ := strings.Cut(example, "\n")
			checkExample(t, dir, line, want)
			commands++
		}
	}
	if commands == 0 {
		t.Error("the page has no commands")
	}
}

func checkExample(t *testing.T, dir, line, want string) {
	shell := exec.Command("sh", "-c", strings.Replace(line, "go run ./cmd/cleck", "cleck", 1))
	shell.Dir = dir
	got, _ := shell.CombinedOutput() // the output tells
	if !matchesWithEllipses(string(got), want) {
		t.Errorf("$ %s\n%s\nbut the page has\n%s", line, got, want)
	}
}

func matchesWithEllipses(got, want string) bool {
	// A newline before each text makes its first line like the others.
	got = "\n" + strings.TrimSpace(got)
	want = "\n" + strings.TrimSpace(want)
	pattern := strings.ReplaceAll(regexp.QuoteMeta(want), regexp.QuoteMeta("\n..."), `(?s:.*)`)
	return regexp.MustCompile("^" + pattern + "$").MatchString(got)
}

func TestCommandReferenceHasEveryFlag(t *testing.T) {
	pages := readFile(t, "../../docs/commands.md") + readFile(t, "../../docs/simulate.md")
	for _, c := range commands() {
		flags, _ := c.newFlagSet()
		words := append(flagNames(flags), "cleck "+c.name)
		for _, word := range words {
			if !strings.Contains(pages, word) {
				t.Errorf("the manual never mentions %s", word)
			}
		}
	}
}
