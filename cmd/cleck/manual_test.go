package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"cleck/internal/testkit/testenv"
)

// A block after "<!-- file: NAME -->" is that file. A console block has commands after "$ ", each followed by its
// output, in which a line "..." stands for any lines.
var manualBlock = regexp.MustCompile("(?s)(?:<!-- file: (\\S+) -->\n```\\w*|```console)\n(.*?)```")

func TestManualShowsRealOutput(t *testing.T) {
	testenv.Need(t, "sh")
	for _, page := range []string{"README.md", "docs/tutorial.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			dir, commands := t.TempDir(), 0
			for _, block := range manualBlock.FindAllStringSubmatch(read(t, "../..", page), -1) {
				if block[1] != "" {
					write(t, filepath.Join(dir, block[1]), block[2])
					continue
				}
				for _, example := range strings.Split("\n"+block[2], "\n$ ")[1:] {
					line, want, _ := strings.Cut(example, "\n")
					shell := exec.Command("sh", "-c", strings.Replace(line, "go run ./cmd/cleck", "cleck", 1))
					shell.Dir = dir
					got, _ := shell.CombinedOutput() // the output tells
					pattern := strings.ReplaceAll(regexp.QuoteMeta("\n"+strings.TrimSpace(want)), "\n"+`\.\.\.`, `(?s:.*)`)
					if commands++; !regexp.MustCompile("^" + pattern + "$").MatchString("\n" + strings.TrimSpace(string(got))) {
						t.Errorf("$ %s\n%s\nbut the page has\n%s", line, got, want)
					}
				}
			}
			if commands == 0 {
				t.Error("the page has no commands")
			}
		})
	}
}

func TestCommandReferenceHasEveryFlag(t *testing.T) {
	pages := read(t, "../../docs/commands.md") + read(t, "../../docs/simulate.md")
	for _, c := range commands() {
		flags, _ := c.flags()
		for _, word := range append(flagNames(flags), "cleck "+c.name) {
			if !strings.Contains(pages, word) {
				t.Errorf("the manual never mentions %s", word)
			}
		}
	}
}
