package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"syscall"
	"time"

	"cleck/internal/base/limit"
	"cleck/internal/base/machine"
)

const (
	pollPeriod = 50 * time.Millisecond
	// patience is how long badger may take to open or close, once the store has failed or its context has ended.
	patience = time.Second
	// landmarkName is a file that badger keeps open and never replaces. While it is in its place, so is the store.
	landmarkName = "KEYREGISTRY"
)

var errRemoved = errors.New("its files were removed or replaced during the run")

// storeError is an error whose text already names the store.
type storeError struct{ error }

func (e storeError) Unwrap() error { return e.error }

// Damaged is the error for a store whose contents are not what was written.
func (s *Store) Damaged(cause error) error {
	const format = "the store in %s is damaged (%.200w); it is left as it is, so use another folder"
	return storeError{fmt.Errorf(format, s.dir, cause)}
}

// cannot is the error for a store that may well be whole, but that something keeps from an action.
func cannot(action, dir string, cause error) error {
	if _, named := errors.AsType[storeError](cause); named {
		return cause
	}
	cause = machine.Explain(dir, cause)
	if errors.Is(cause, machine.ErrDiskFull) {
		return storeError{cause}
	}
	return storeError{fmt.Errorf("cannot %s the store in %s: %w", action, dir, cause)}
}

// systemCause returns the system's error behind one of badger's, or else that error itself. Badger keeps only the text
// of the errors that it wraps.
func (s *Store) systemCause(err error) error {
	if _, found := errors.AsType[syscall.Errno](err); found {
		return err
	}
	const maxErrno = 255
	text := strings.ReplaceAll(err.Error(), s.dir, "")
	cause := err
	longest := 0 // one text can be a part of another
	for errno := syscall.Errno(1); errno <= maxErrno; errno++ {
		if len(errno.Error()) > longest && strings.Contains(text, errno.Error()) {
			cause = errno
			longest = len(errno.Error())
		}
	}
	return cause
}

// Err returns the fault that has put the store out of use, or nil. Every read and write returns it too.
func (s *Store) Err() error {
	return context.Cause(s.health)
}

// Context is that of OpenContext, and also ends with a fault of the store. Work that seldom uses the store runs under
// it, so as not to go on for results that cannot be kept.
func (s *Store) Context() context.Context { return s.work }

// fail puts the store out of use. The first fault is the one that counts.
func (s *Store) fail(fault error) {
	s.end.health(fault)
	s.end.work(s.Err())
}

// failTo is fail for an action that went wrong.
func (s *Store) failTo(action string, err error) {
	cause := s.systemCause(err)
	if errors.Is(cause, fs.ErrNotExist) {
		cause = errRemoved
	}
	s.fail(cannot(action, s.dir, cause))
}

// failAfterPanic is fail for a read that panicked. Badger trusts the lengths in its log, and reads it through mapped
// memory, where an error of the disk is a fault.
func (s *Store) failAfterPanic(message string, isMemoryFault bool) {
	if isMemoryFault {
		s.failTo("read", errors.New("the disk failed, or a file was cut short during the run"))
		return
	}
	s.fail(s.Damaged(errors.New(message)))
}

// await returns the result of some work, unless that outlasts the store's Context by more than a moment. The error is
// then the store's fault, or a limit.
func (s *Store) await(result <-chan error) (finished bool, err error) {
	select {
	case err := <-result:
		return true, err
	case <-s.work.Done():
	}
	select {
	case err := <-result:
		return true, err
	case <-time.After(patience):
	}
	if err := s.Err(); err != nil {
		return false, err
	}
	return false, limit.Check(s.work)
}

// watchFolder notices a removal, which reads of the mapped files never would.
func (s *Store) watchFolder() {
	ticks := time.Tick(pollPeriod)
	for {
		select {
		case <-s.closing:
			return
		case <-ticks:
			s.checkFolder()
		}
	}
}

func (s *Store) checkFolder() {
	landmark, err := os.Stat(s.databaseFile(landmarkName))
	if err != nil {
		s.failTo("use", err)
	} else if !os.SameFile(landmark, s.landmark) {
		s.failTo("use", errRemoved)
	}
}

// faultLogger takes badger's log, which is the only place where its goroutines report their errors.
type faultLogger struct{ store *Store }

func (l faultLogger) Errorf(format string, args ...any) {
	switch {
	case strings.HasPrefix(format, "error flushing memtable"):
		l.store.failTo("write to", fmt.Errorf(format, args...))
		// This goroutine would retry for ever, and closing waits for it. It holds no lock here, and what it has not
		// flushed stays in the write-ahead log.
		runtime.Goexit()
	case strings.HasPrefix(format, "Invalid read"):
		// Badger now keeps a lock on the log, for which closing would wait for ever.
		l.store.fail(l.store.Damaged(errors.New("a value has a wrong length")))
	}
}

func (l faultLogger) Warningf(format string, args ...any) {
	// Without compactions, writes would in the end wait for ever.
	if strings.HasPrefix(format, "While running doCompact") {
		l.store.failTo("write to", fmt.Errorf(format, args...))
	}
}

func (faultLogger) Infof(string, ...any)  {}
func (faultLogger) Debugf(string, ...any) {}
