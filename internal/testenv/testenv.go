// Package testenv decides which tests run where: outside programs and slow checks are optional for a
// developer and compulsory under CI.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of an outside program. Without it the test is skipped, or fails under CI.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err == nil {
		return path
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed, and CI must run this test", program)
	}
	t.Skipf("%s is not installed", program)
	return ""
}

// Slow skips a test unless CLECK_SLOW is set.
func Slow(t testing.TB) {
	t.Helper()
	if os.Getenv("CLECK_SLOW") == "" {
		t.Skip("slow: set CLECK_SLOW=1 to run it")
	}
}
