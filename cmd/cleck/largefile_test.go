//go:build linux

package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Each file has 300,000 nodes in 4 MB. Decoded in one piece, it takes over 150 MB.
func TestLargeFilesTakeMemoryInProportion(t *testing.T) {
	const (
		n        = 150
		maxBytes = 100 << 20
	)
	files := map[string]string{
		"spin.ring":    spinModel,
		"configs.json": jsonList(2000, `{"nodes":`+blankConfig(n)+`}`),
		"trace.json":   standingTrace(spinModel, n),
	}
	for _, command := range []string{"eval spin.ring configs.json --json", "trace trace.json --format itf"} {
		s := newScene(t, files, 0)
		s.start(phase{command: command, stdout: "pipe"})
		fills("pipe")(s) // by then it has read everything
		// The peak that wait reports would include that of the test, from before the exec.
		report := readFile(t, fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))
		s.must(s.cmd.Process.Kill())
		_, rest, _ := strings.Cut(report, "VmHWM:")
		kibibytes, err := strconv.Atoi(regexp.MustCompile(`\d+`).FindString(rest))
		if err != nil || kibibytes<<10 > maxBytes {
			t.Errorf("%s takes %d KiB (%v)", command, kibibytes, err)
		}
	}
}
