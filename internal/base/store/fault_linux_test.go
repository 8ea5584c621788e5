package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"cleck/internal/base/limit"
)

// fillMemTable writes small values until badger flushes them, or a write fails.
func fillMemTable(s *Store) error {
	const valueBytes = valueThreshold - 100
	for i := range memTableBytes/valueBytes + 1 {
		if err := s.Put(fmt.Sprint("filler", i), make([]byte, valueBytes)); err != nil {
			return err
		}
	}
	return nil
}

func awaitFault(t *testing.T, s *Store) error {
	t.Helper()
	select {
	case <-s.Context().Done():
	case <-time.After(time.Minute):
		t.Fatal("the store has not noticed")
	}
	return context.Cause(s.Context())
}

func TestRemovalEndsTheContextOfAnIdleStore(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	must(t, s.Put("small", []byte("verdict")))
	must(t, os.RemoveAll(dir))
	expectError(t, awaitFault(t, s), "removed")
	_, err := s.Get("small")
	expectError(t, err, "removed")
	expectError(t, s.Close(), "removed")
}

func TestClosingARemovedStoreSparesItsSuccessor(t *testing.T) {
	dir := t.TempDir()
	removed := open(t, dir)
	must(t, removed.Put("small", []byte("old")))
	must(t, os.RemoveAll(dir))
	must(t, open(t, dir).Close())
	before := snapshot(t, dir)
	expectError(t, removed.Close(), "removed")
	if !maps.Equal(snapshot(t, dir), before) {
		t.Error("the new store changed")
	}
}

func TestFailedFlushLosesNothing(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	must(t, s.Put("large", bytes.Clone(largeValue)))
	must(t, os.WriteFile(s.databaseFile("000001.sst"), []byte("in the way"), 0o666))
	_ = fillMemTable(s) // it may end before the flush fails
	expectError(t, awaitFault(t, s), "file exists")
	expectError(t, s.Close(), "file exists")
	expectValue(t, open(t, dir), "large", largeValue)
}

func TestLogCutShortDuringARun(t *testing.T) {
	uses := map[string]func(*Store) error{
		"read":  func(s *Store) error { return s.Peek("large", func([]byte) {}) },
		"write": func(s *Store) error { return s.Put("more", bytes.Clone(largeValue)) },
	}
	for name, use := range uses {
		t.Run(name, func(t *testing.T) {
			s := open(t, t.TempDir())
			must(t, s.Put("large", bytes.Clone(largeValue)))
			must(t, os.Truncate(s.databaseFile(s.valueLog.name()), 100))
			expectError(t, use(s), "cut short during the run")
		})
	}
}

func TestWrongLengthInAnOlderLogDoesNotHangClose(t *testing.T) {
	t.Parallel()
	dir := closedStore(t)
	must(t, open(t, dir).Close())
	alter(t, filepath.Join(dir, "badger/*.vlog"), func(log []byte) []byte {
		log[valueLogHeaderBytes+2] = 100 // the length of the first key
		return log
	})
	s := open(t, dir)
	_, err := s.Get("large")
	expectError(t, err, "damaged")
	expectError(t, s.Close(), "damaged")
}

func TestCloseGivesUpOnceTheContextEnds(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	s, err := OpenContext(ctx, dir)
	must(t, err)
	must(t, s.Put("small", []byte("verdict")))
	s.writing.Lock() // as a write to a slow disk would
	cancel()
	must(t, s.Close())
	s.writing.Unlock()
	expectValue(t, reopen(t, dir), "small", []byte("verdict"))
}

func TestOpenGivesUpOnceTheContextEnds(t *testing.T) {
	t.Parallel()
	dir := closedStore(t)
	seal := filepath.Join(dir, sealName)
	text, err := os.ReadFile(seal)
	must(t, err)
	unseal(t, dir)
	must(t, syscall.Mkfifo(seal, 0o666)) // a disk that is as slow as the test likes
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := OpenContext(ctx, dir); !limit.Reached(err) {
		t.Errorf("got %v, want a limit", err)
	}
	must(t, os.WriteFile(seal, text, 0o666))
	expectValue(t, reopen(t, dir), "large", largeValue)
}

// reopen waits for a goroutine to close a store.
func reopen(t *testing.T, dir string) *Store {
	t.Helper()
	for range 100 {
		if lock, err := lockFolder(dir); err == nil {
			must(t, lock.Close())
			break
		}
	}
	return open(t, dir)
}

func TestAllocationFollowsTheWriteAheadLog(t *testing.T) {
	s := open(t, t.TempDir())
	first := s.writeAheadLog.number
	must(t, fillMemTable(s))
	if s.writeAheadLog.number != first+1 || s.writeAheadLog.allocated == 0 {
		t.Errorf("the store follows %+v", s.writeAheadLog)
	}
}

func TestLimitsOfTheProcessAreNoDamage(t *testing.T) {
	statm, err := os.ReadFile("/proc/self/statm")
	must(t, err)
	var mappedPages int
	_, err = fmt.Sscan(string(statm), &mappedPages)
	must(t, err)
	cases := []struct {
		resource int
		limit    int
		want     string
	}{
		{resource: syscall.RLIMIT_FSIZE, limit: 100 << 20, want: "ulimit -f"},
		{resource: syscall.RLIMIT_AS, limit: mappedPages*os.Getpagesize() + 400<<20, want: "ulimit -v"},
	}
	dir := closedStore(t)
	for _, c := range cases {
		var usual syscall.Rlimit
		must(t, syscall.Getrlimit(c.resource, &usual))
		t.Run(c.want, func(t *testing.T) {
			must(t, syscall.Setrlimit(c.resource, &syscall.Rlimit{Cur: uint64(c.limit), Max: usual.Max}))
			defer func() { must(t, syscall.Setrlimit(c.resource, &usual)) }()
			expectRefusal(t, dir, c.want)
		})
	}
	expectValue(t, open(t, dir), "large", largeValue)
}

func TestSystemErrorIsFoundInBadgersText(t *testing.T) {
	s := &Store{dir: "/permission denied"}
	full := errors.New("while opening /permission denied/1.mem err: no space left on device")
	expectError(t, cannot("open", s.dir, s.systemCause(full)), "about to fill")
	expectError(t, s.damagedUnlessSystem(errors.New("/permission denied/MANIFEST has bad magic")), "damaged")
}
