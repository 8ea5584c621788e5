//go:build unix

package main

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"testing"
)

// SAT proves the first claim at once. Its worst case, and the second claim, take far longer.
func TestAVerdictIsShownBeforeTheTable(t *testing.T) {
	args := []string{"check", "cle", "-n", "6", "--claim", "cf_attracts,tef_attracts", "--timeout", "10m"}
	cmd := exec.CommandContext(t.Context(), "cleck", args...)
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	stderr, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(stderr).ReadString('\n')
	if want := "so far: tef_attracts  holds    from all\n"; line != want {
		t.Errorf("got %q, want %q", line, want)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait() // the table tells
	if !regexp.MustCompile(`\ntef_attracts .* holds .*\ncf_attracts .* unknown `).Match(stdout.Bytes()) {
		t.Errorf("the table is\n%s", &stdout)
	}
}
