package arena

import (
	"fmt"
	"math"
	"os"
	"strings"
	"syscall"
	"testing"
)

func TestArraysLeaveAddressSpaceToTheHeap(t *testing.T) {
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		t.Fatal(err)
	}
	var mappedPages int
	if _, err := fmt.Sscan(string(statm), &mappedPages); err != nil {
		t.Fatal(err)
	}
	var usual syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &usual); err != nil {
		t.Fatal(err)
	}
	lowered := syscall.Rlimit{Cur: uint64(mappedPages*os.Getpagesize() + 1000<<20), Max: usual.Max}
	if err := syscall.Setrlimit(syscall.RLIMIT_AS, &lowered); err != nil {
		t.Fatal(err)
	}
	defer syscall.Setrlimit(syscall.RLIMIT_AS, &usual)

	a := New(math.MaxInt64, "")
	defer a.Close()
	if _, err := Make[byte](a, 500<<20); err != nil {
		t.Fatal(err)
	}
	_, err = Make[byte](a, 450<<20)
	if err == nil || !strings.Contains(err.Error(), "ulimit -v") {
		t.Errorf("got %v", err)
	}
}
